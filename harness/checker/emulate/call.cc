#include "checker/emulate/call.h"

#include "base/limits.h"
#include "checker/values/floats.h"
#include "codegen/instrument/known_calls.h"
#include "ir/instrumented.h"

namespace fenceline::emulate {

using namespace model;

const Description* description_of(const std::string& symbol) {
  static const Descriptions all = [] {
    Descriptions made;
    for (const auto describe : {describe_memory, describe_strings, describe_atomics, describe_locks,
                                describe_threads, describe_system})
      describe(made);
    return made;
  }();
  if (symbol.empty()) return nullptr;
  auto found = all.find(symbol);
  if (const auto known = found == all.end() ? instrument::known_call(symbol) : std::nullopt) {
    std::string name = known->symbol;
    remove_prefix(name, kHookPrefix);
    found = all.find(known->kind == instrument::KnownCall::Kind::kOutput ? "output" : name);
  }
  // Each of these has several forms, which differ only in arguments that do not matter here.
  for (const char* family : {"_ZdlPv", "_ZdaPv", "_ZNSt8ios_base4Init"}) {
    if (symbol.starts_with(family)) found = all.find(family);
  }
  return found == all.end() ? nullptr : &found->second;
}

// Only x86 runs out of registers here, and has the rest above the return address.
Word Call::argument(size_t index) {
  const std::vector<int>& registers = process().registers.arguments;
  if (index < registers.size()) return cpu_.reg(registers[index]);
  return load(plus(stack_pointer(), 8 * static_cast<int64_t>(index - registers.size() + 1)), 8);
}

Call::Address Call::address(size_t index) {
  const Word word = argument(index);
  cpu_.use(word);
  if (const std::optional<Halt> why = check_pointer(word)) cpu_.halt(*why, "", word);
  return word.value;
}

void Call::give_or_fail(int64_t number, int error) {
  if (error != 0) store(plus(thread_pointer(), kErrno), 4, {{error}});
  give(error == 0 ? number : -1);
}

Word Call::narrowed(Word word, Type type) {
  static_cast<Datum&>(word) = word.as(type);
  return word;
}

void Call::apply_to_double(step::Float::Kind kind) {
  const int number = process().code.reg(process().code.table().convention.real);
  static_cast<Datum&>(cpu_.reg(number)) = apply(step::Float{kind}, cpu_.reg(number), {}, {});
}

void Call::start_group() {
  if (!cpu_.is_replaying()) cpu_.events_before_instruction_ = cpu_.state_.events;
}

Cpu::Value Call::atomic(const Word& address, int bytes, Order order, Order failure,
                        const Change& change, const Cpu::Value& stored) {
  const Process& own = process();
  const bool releases = trust::releases(order);
  cpu_.fence(order == Order::kSeqCst ? own.full_fence : releases ? own.release_fence : 0);
  Cpu::Value old{};
  std::optional<Cpu::Value> written = stored;
  bool acquires = false;
  if (change) {
    old = cpu_.load({.address = address, .bytes = bytes, .is_ordered = true});
    written = change(old);
    acquires = trust::acquires(written ? order : failure);
    const bool is_event = old[0].from.direct != 0 && cpu_.phase() == Cpu::Phase::kRacing &&
                          !cpu_.is_replaying() && cpu_.last_->from != nullptr &&
                          cpu_.last_->from->address == address.value;
    if (is_event) cpu_.last_->tags = (acquires ? own.acquire_read : 0) | (written ? tag::kRmw : 0);
  }
  if (written) {
    const Tags tags = (releases ? own.release_write : 0) | (change ? tag::kRmw : 0);
    cpu_.store({.address = address,
                .bytes = bytes,
                .tags = tags,
                .is_ordered = true,
                .is_paired = change != nullptr},
               *written);
  }
  if (acquires && own.acquire_fence != 0 && !cpu_.is_replaying()) {
    cpu_.note_control({{}, old[0].from});
    cpu_.fence(own.acquire_fence);
  }
  if (order == Order::kSeqCst) cpu_.fence(own.full_fence);
  return old;
}

Word Call::word_for(Address address) {
  Word word = pointer(static_cast<int64_t>(address));
  for (const size_t index : {0, 1}) {
    const Word given = argument(index);
    constexpr int64_t kLargestObject = 64;
    if (given.is_pointer() && word.value >= given.value &&
        word.value < given.value + kLargestObject)
      word.from = given.from;
  }
  return word;
}

Call::Outcome Call::access_or_wait(Address address, const library::Access& access,
                                   const Spin& how) {
  const auto value_of = [](trust::Word number) {
    return Cpu::Value{Word{{static_cast<int64_t>(number)}}};
  };
  if (access.action == library::Action::kStore) {
    atomic(word_for(address), access.bytes, access.order, access.order, {},
           value_of(access.operand));
    return {0, true};
  }
  Outcome outcome{};
  // A load never writes, so that it has the order of a failure.
  atomic(word_for(address), access.bytes, access.order,
         access.can_write() ? access.failure : access.order,
         [&](const Cpu::Value& old) -> std::optional<Cpu::Value> {
           outcome.old = static_cast<uint64_t>(known(old[0]));
           outcome.has_succeeded = access.succeeds(outcome.old, 0);
           if (access.awaits && !outcome.has_succeeded) wait(how);
           if (!outcome.has_succeeded || !access.can_write()) return std::nullopt;
           return value_of(
               access.written(outcome.old, cpu_.variant_of_read(access.variants(outcome.old))));
         });
  return outcome;
}

void Call::wait(Spin how) {
  // Until its word is known to be shared, the read that it waits on is no event.
  const Node* last = cpu_.last_->from;
  how.first_event = cpu_.state_.events -
                    (last != nullptr && last->is_read() && last->instruction == cpu_.next_ ? 1 : 0);
  cpu_.spin(std::move(how));
}

bool Call::chooses_to_sleep(Address /*mutex*/) { return choose(2) == 0; }

void Call::note_unasked_wake() {
  if (!cpu_.is_replaying()) ++cpu_.state_.bad_luck;
}

void Call::note_possible_round(int kind) {
  if (cpu_.is_replaying() || cpu_.phase() != Cpu::Phase::kRacing) return;
  uint64_t place = kind;
  for (const Cpu::Frame& frame : cpu_.frames_) place = trust::hashed(place, frame.site);
  cpu_.arrive(static_cast<int64_t>(place), 0, true);
}

int Call::holds(Address lock) {
  const std::map<int64_t, int>& all = cpu_.state_.holds;
  const auto key = static_cast<int64_t>(lock);
  return static_cast<int>(once([&] { return Word{{all.contains(key) ? all.at(key) : 0}}; }).value);
}

void Call::set_holds(Address lock, int count) {
  if (cpu_.is_replaying()) return;
  cpu_.state_.holds[static_cast<int64_t>(lock)] = count;
  if (count == 0) cpu_.state_.holds.erase(static_cast<int64_t>(lock));
}

void Call::take_effect(const std::function<void()>& act) {
  once([&] {
    act();
    ++cpu_.state_.effects;
    return Word{};
  });
}

Word Call::allocate(const Word& bytes, int64_t alignment, bool is_zeroed) {
  // No architecture here has addresses of more bits.
  constexpr uint64_t kImpossibleBytes = uint64_t{1} << 57U;
  const int64_t size = cpu_.known(bytes);
  if (static_cast<uint64_t>(size) >= kImpossibleBytes) return {};
  if (size > kMostObjectBytes || alignment > kMostObjectBytes ||
      !std::has_single_bit(static_cast<uint64_t>(alignment)))
    halt(Reason::kAllocationSize);
  return once([&] {
    const int owner = cpu_.phase() == Cpu::Phase::kFirst ? kBeforeThreads : cpu_.thread();
    const std::optional<int64_t> start = process().map.allocate(
        {owner, ++cpu_.allocations_, size, std::max<int64_t>(alignment, kUsualAlignment), is_zeroed,
         cpu_.culprit.where});
    if (!start) halt(Reason::kAllocationCount);
    if (process().lessons.has_frees())
      cpu_.notes_.push_back({HeapNote::Kind::kAllocation, *start, 0, cpu_.culprit});
    ++cpu_.state_.effects;
    return pointer(*start);
  });
}

int64_t Call::bytes_of_block(const Word& pointer) {
  cpu_.use(pointer);
  if (!pointer.is_known() && !pointer.is_pointer()) cpu_.halt(halt_for(pointer), "", pointer);
  const AddressMap::Block* block = pointer.is_pointer() && kBlocks.holds(pointer.value)
                                       ? process().map.block_at(pointer.value)
                                       : nullptr;
  if (block == nullptr || pointer.value != object_at(pointer.value)) halt(Finding::Cause::kBadFree);
  return block->bytes;
}

void Call::free(const Word& pointer) {
  cpu_.use(pointer);
  if (pointer == Datum{}) return;
  const int64_t bytes = bytes_of_block(pointer);
  take_effect([&] {
    Process& own = process();
    const int64_t start = pointer.value;
    own.lessons.note_free();
    if (const std::optional<Position> site = cpu_.freed_at(start))
      cpu_.fail(Finding{Finding::Cause::kDoubleFree, cpu_.culprit, own.map.name_of(start), *site});
    const Position where = cpu_.culprit.where;
    const auto is_here = [&](const Position& each) {
      return each.line == where.line && each.file == where.file;
    };
    const auto site = std::ranges::find_if(own.free_sites, is_here) - own.free_sites.begin();
    if (site == std::ssize(own.free_sites)) own.free_sites.push_back(where);
    cpu_.state_.memory.write(start - 8, 8, {{site + 1}});
    cpu_.notes_.push_back({HeapNote::Kind::kFree, start, 0, cpu_.culprit});
    if (cpu_.phase() != Cpu::Phase::kRacing) return;
    own.sharing.note(start - 8, 8, {0, true});
    own.sharing.note_free(region_of(start), cpu_.thread());
    cpu_.free_cells(pointer, bytes);
  });
}

void Call::free_stack() {
  cpu_.free_cells(pointer(kStacks.start(cpu_.thread()) - kMostObjectBytes), kMostObjectBytes);
}

Word Call::call_back(const Word& function, const std::vector<Word>& arguments) {
  return cpu_.logged([&]() -> Cpu::Value { cpu_.enter(function, arguments); })[0];
}

void Call::return_to_life(const Word& value) {
  cpu_.frames_.resize(1);
  cpu_.reg(process().registers.result) = value;
  cpu_.return_to_library();
  throw Cpu::Jumped{};
}

Word Call::reserve_thread() {
  Process& own = process();
  // A program stops here, and then goes on as the first of the threads that race.
  if (cpu_.phase() == Cpu::Phase::kFirst && own.test.is_program())
    cpu_.stop_at({.kind = Node::Kind::kEnd, .started = 1});
  if (cpu_.phase() != Cpu::Phase::kRacing) give_up("pthread_create");
  return once([&] {
    const std::optional<int> number = own.child_of(cpu_.thread(), cpu_.children_++);
    if (!number) cpu_.fail(Unknown{Reason::kThreads, cpu_.culprit, {}, limits::kThreads});
    ++cpu_.state_.effects;
    return pointer(kThreadLocals.start(*number));
  });
}

void Call::start_thread(const Word& identity, Life life, const Word& function,
                        const Word& argument) {
  const int events = cpu_.state_.events;
  access(stand_in(identity.value), library::on_word(library::Action::kStore, Order::kRelease, 1));
  if (Node* write = cpu_.last_->from; cpu_.state_.events != events && write->starts == nullptr) {
    write->started = kThreadLocals.number_at(identity.value);
    write->starts = &process().start_of(write->started, life, {used(function), used(argument)});
  }
}

// Either no time has passed since the last look, or so much that any deadline has.
int64_t Call::look_at_clock() {
  constexpr int64_t kLongWhile = int64_t{400} * 24 * 3600 * 1'000'000'000;
  const bool has_passed = choose(2) == 1;
  if (!has_passed) note_unasked_wake();
  const int64_t step = process().make_up(kLongWhile);
  return once([&] { return Word{{cpu_.clock_ += has_passed ? step : 0}}; }).value;
}

void Call::advance_clock(int64_t nanoseconds, bool is_deadline) {
  once([&] {
    return Word{
        {cpu_.clock_ = std::max(cpu_.clock_, nanoseconds + (is_deadline ? 0 : cpu_.clock_))}};
  });
}

void Call::end(const std::vector<Word>& results, const std::vector<int>& observables) {
  const Test& test = process().test;
  Node node{.kind = Node::Kind::kEnd};
  for (size_t i = 0; i < results.size(); ++i) {
    const Observable& item = test.question.observed[observables[i]];
    cpu_.use(results[i]);
    if (results[i].is_pointer()) cpu_.fail(Unknown{Reason::kObservedAddress, {}, item.label()});
    const Datum number = cpu_.decided(results[i].as(item.type));
    if (number.doubt.reason == Ignorance::kUnwritten) {
      cpu_.culprit = Culprit::of_thread(item.thread, cpu_.last_unwritten_);
      cpu_.halt(Finding::Cause::kUnwritten, "", number);
    }
    if (!number.is_known()) {
      const Halt why = halt_for(number);
      cpu_.fail(Unknown{
          std::holds_alternative<Reason>(why) ? std::get<Reason>(why) : Reason::kUndefinedValue,
          {},
          item.label()});
    }
    node.results.push_back(number.value);
  }
  cpu_.stop_at(std::move(node));
}

}  // namespace fenceline::emulate
