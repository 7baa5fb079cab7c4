#include "checker/lift/solo.h"

#include <algorithm>

#include "checker/lift/state_space.h"

namespace fenceline::model {

Solo::Solo(LinkedCode& code, World world, int owner, const Effort& effort)
    : code_(code),
      world_(std::move(world)),
      space_(*world_.subject.space),
      owner_(owner),
      effort_(effort) {
  world_.heap.forget_comparisons();
}

void Solo::for_each_layout(LinkedCode& code, const World& world, int owner, const Effort& effort,
                           const std::function<void(Solo&)>& run) {
  constexpr size_t kMostLayouts = 512;
  std::vector<Layout> layouts = {world.layout};
  for (size_t next = 0; next < layouts.size(); ++next) {
    if (layouts.size() > kMostLayouts) throw Unknown{Reason::kAddressBits};
    Solo solo(code, {world.subject, world.memory, world.heap, layouts[next]}, owner, effort);
    try {
      run(solo);
    } catch (const Question& question) {
      for_each_answer(question.datum, [&](uint64_t flips) {
        layouts.emplace_back(solo.world_.layout).decide(question.datum, flips);
      });
    }
  }
}

std::vector<Datum> Solo::call(int64_t function, Culprit::Role role, size_t results) {
  constexpr long kInstructionsBetweenClocks = 1 << 12;
  const Convention& convention = code_.table().convention;
  const Subject& subject = world_.subject;
  const auto pointer = [&](int64_t address) { return space_.datum_of({address}); };
  const int64_t stack = kStacks.start(owner_);
  culprit_ = {role, subject.test->racing_threads()};
  registers_.clear();
  written_.erase(region_of(stack));
  reg(convention.arguments[0]) = space_.datum_of({0, "state"});
  reg(convention.arguments[1]) = pointer(stack + LinkedCode::kResultsAboveStack);
  reg(convention.stack) = pointer(stack);
  reg(code_.thread_pointer()) = pointer(kThreadLocals.start(kAfterThreads));
  if (!convention.entry.empty()) reg(convention.entry) = pointer(function);
  long count = 0;
  for (std::optional<int64_t> address = function; address;) {
    if (++count % kInstructionsBetweenClocks == 0) effort_.require_time();
    const std::string import = code_.library().import_at(*address);
    if (LinkedCode::is_memory_function(import)) run_memory_function(import);
    address = run(code_.at(*address, true));
  }
  if (const std::optional<Unknown> reuse = world_.heap.find_reuse(nullptr)) throw Failure(*reuse);
  std::vector<Datum> values = {reg(convention.result)};
  for (int64_t at = stack + LinkedCode::kResultsAboveStack; values.size() < results; at += 8)
    values.push_back(read(pointer(at), 8));
  values.resize(results);
  return values;
}

std::optional<int64_t> Solo::run(const LinkedCode::Piece& piece) {
  if (piece.where.line != 0) culprit_.where = piece.where;
  for (auto step = piece.steps.begin(); step != piece.steps.end(); ++step) {
    if (const auto* stop = step->as<step::Stop>()) {
      const auto may_catch = [&](int64_t site) { return code_.may_catch(site); };
      const bool is_caught = stop->why == Halt(Finding::Cause::kException) &&
                             std::ranges::any_of(call_sites_, may_catch);
      halt(is_caught ? Reason::kException : stop->why, {}, stop->object);
    }
    const std::optional<int> label = step->target();
    const bool is_jump = step->is<step::Jump>();
    if (is_jump || (label && known(compute(Op::kNe, input(*step, 0), {})) != 0)) {
      if (label == Decoder::kToAddress)
        return is_jump ? jump(piece, input(*step, 2)) : input(*step, 2).value;
      step = std::find_if(step, piece.steps.end(), [&](const Step& each) {
        return each.is<step::Label>() && each.get<step::Label>().number == label;
      });
    } else if (step->result != kNoRegister) {
      const Datum result = result_of(*step, piece.is_for_flags[step - piece.steps.begin()]);
      reg(step->result) = result;
    }
  }
  return piece.next;
}

std::optional<int64_t> Solo::jump(const LinkedCode::Piece& piece, const Datum& target) {
  if (piece.is_return && call_sites_.empty()) return std::nullopt;
  if (piece.is_return) call_sites_.pop_back();
  if (piece.is_call) call_sites_.push_back(piece.address);
  if (piece.passes_to) return piece.passes_to;
  if (const std::optional<Halt> why = check_pointer(target)) halt(*why, target);
  if (!code_.is_code(target.value)) halt(Reason::kJumpTarget, target);
  return target.value;
}

Datum Solo::take(const Layout::Result& result) {
  if (result.question) throw Question{*result.question};
  if (!result.datum) halt(Finding::Cause::kDivision);
  return *result.datum;
}

int64_t Solo::known(const Datum& datum) {
  const Datum decided = take(world_.layout.resolve(datum));
  if (!decided.is_known()) halt(halt_for(decided));
  return decided.value;
}

Datum Solo::compute(Op op, const Datum& left, const Datum& right) {
  if (tests_equality(op)) {
    if (const std::optional<Halt> why = world_.heap.compare(left, right, culprit_)) halt(*why);
  }
  return take(world_.layout.apply(op, left, is_division(op) ? Datum{known(right)} : right));
}

// Most flags are never read, so no bit of an address is decided for them until one is.
Datum Solo::result_of(const Step& step, bool is_for_flags) {
  const Datum first = input(step, 0);
  if (const Op* op = step.as<Op>())
    return is_for_flags && !tests_equality(*op) ? *apply(*op, first, input(step, 1))
                                                : compute(*op, first, input(step, 1));
  if (const auto* narrow = step.as<step::Narrow>()) return first.as(narrow->type);
  if (step.is<step::Select>())
    return select(take(world_.layout.resolve(first)), input(step, 1), input(step, 2));
  if (step.is<step::Undefined>()) return Datum::unknown(Ignorance::kUndefined);
  if (step.is<step::Allocate>()) return allocate(step);
  if (step.is<step::Either>()) return {};  // with no other thread, both ways lead to the same
  return step.access() ? access(step) : first;
}

Datum Solo::allocate(const Step& step) {
  const auto block =
      world_.heap.allocate(input(step, 0), input(step, 1), step.get<step::Allocate>().fill, owner_,
                           ++allocations_, space_.address_bits(), {culprit_, -1});
  if (const Halt* why = std::get_if<Halt>(&block)) halt(*why);
  return std::get<Datum>(block);
}

void Solo::free(const Datum& address) {
  if (address == Datum{}) return;
  if (const std::optional<Halt> why = check_free(address)) halt(*why);
  const bool was_freed = world_.heap.free_of(address.value) != nullptr;
  world_.heap.free(address.value, {culprit_, -1});
  if (was_freed) throw Failure(world_.heap.find_double_free().value());
}

Datum Solo::access(const Step& step) {
  const auto& access = step.get<step::Access>();
  const Datum address = input(step, 0);
  const int bytes = access.type.bytes;
  if (access.fill == Fill::kFreed) free(address);
  if (access.operation == Operation::kFence || access.fill != Fill::kNone) return {};
  if (access.operation == Operation::kStore) {
    write(address, bytes, input(step, 1));
    return {};
  }
  const Datum old = read(address, bytes);
  if (access.operation == Operation::kCas) {
    if (known(compute(Op::kEq, old, input(step, 1).part(0, bytes))) != 0)
      write(address, bytes, input(step, 2));
  } else if (access.operation != Operation::kLoad) {
    write(address, bytes, updated(access.operation, access.type, old, input(step, 1)));
  }
  return old.as(access.type);
}

void Solo::run_memory_function(const std::string& name) {
  const Convention& convention = code_.table().convention;
  const Datum to = reg(convention.arguments[0]);
  const Datum from = reg(convention.arguments[1]);
  const int64_t bytes = known(reg(convention.arguments[2]));
  if (bytes < 0 || bytes > kMostObjectBytes) halt(Finding::Cause::kOutOfBounds);
  const auto at = [](const Datum& start, int64_t offset) {
    return *apply(Op::kAdd, start, {offset});
  };
  // All is read before any is written, as memmove has it.
  std::vector<Datum> words;
  for (int64_t done = 0; done < bytes; done += 8) {
    words.push_back(name == "memset" ? *apply(Op::kMul, from.part(0, 1), {0x0101'0101'0101'0101})
                                     : read(at(from, done), std::min<int>(bytes - done, 8)));
  }
  for (int64_t done = 0; done < bytes; done += 8)
    write(at(to, done), std::min<int>(bytes - done, 8), words[done / 8]);
  reg(convention.result) = to;
}

void Solo::check_access(const Datum& address, int bytes) {
  if (const std::optional<Halt> why = check_pointer(address)) halt(*why, address);
  const int64_t at = address.value;
  if (kBlocks.holds(at)) {
    if (const auto finding = world_.heap.check_bounds(at, bytes, culprit_)) throw Failure(*finding);
    if (const Heap::Free* freed = world_.heap.free_of(at))
      throw Failure(Heap::use_after(*freed, at, culprit_));
  } else if (kLocations.holds(at)) {
    if (at < object_at(at) ||
        at + bytes > object_at(at) + world_.subject.test->locations[kStateLocation].bytes())
      halt(Finding::Cause::kOutOfBounds);
  } else if (kThreadLocals.holds(at) && kThreadLocals.number_at(at) != kAfterThreads) {
    halt(Reason::kThreadLocal);
  } else if (kStacks.holds(at) && kStacks.number_at(at) != owner_) {
    halt(Finding::Cause::kUseAfterReturn);
  }
}

Datum Solo::read(const Datum& address, int bytes) {
  check_access(address, bytes);
  const int64_t start = address.value;
  if (kImage.holds(start)) {
    const std::optional<Datum> constant = space_.constant(start, bytes);
    if (!constant) halt(Reason::kGlobal, address);
    return *constant;
  }
  return written_[region_of(start)].read(start, bytes, [&](int64_t at, int size) {
    if (kThreadLocals.holds(at)) return unwritten(Ignorance::kUndefined, at, size);
    const Heap::Block* block = kBlocks.holds(at) ? world_.heap.block_at(at) : nullptr;
    // The constructor's blocks are the last, and may fill several owners' heaps.
    const int owner = std::min(kBlocks.number_at(at) / kBlocksPerOwner, kBeforeThreads);
    if (!kStacks.holds(at) && (block == nullptr || owner != owner_)) return world_.memory(at, size);
    return block != nullptr && block->fill == Fill::kZeros
               ? Datum{}
               : unwritten(Ignorance::kUnwritten, at, size);
  });
}

void Solo::write(const Datum& address, int bytes, const Datum& value) {
  check_access(address, bytes);
  if (kImage.holds(address.value)) halt(Reason::kGlobal, address);
  written_[region_of(address.value)].write(address.value, bytes, {value});
}

Datum& Solo::reg(int number) {
  while (number >= std::ssize(registers_))
    registers_.push_back(Datum::unknown(Ignorance::kUndefined, ~registers_.size()));
  return registers_[number];
}

Datum Solo::input(const Step& step, size_t index) {
  const Operand& operand = step.in[index];
  return operand.is_register() ? reg(operand.reg) : space_.datum_of(operand.constant);
}

void Solo::halt(const Halt& why, const Datum& operand, const std::string& object) const {
  throw space_.failure_of(why, culprit_, object, operand);
}

}  // namespace fenceline::model
