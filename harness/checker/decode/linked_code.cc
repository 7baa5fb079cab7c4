#include "checker/decode/linked_code.h"

#include <algorithm>

namespace fenceline::model {
namespace {

std::vector<Step> halting(const Halt& why, const std::string& name = "") {
  return {{step::Stop{why, name}}};
}

std::vector<bool> steps_for_flags(const std::vector<Step>& steps, const Strings& registers) {
  std::vector<bool> is_for_flags(steps.size());
  std::set<int> needed;  // temporaries
  for (size_t i = steps.size(); i-- > 0;) {
    const Step& step = steps[i];
    is_for_flags[i] = step.is_pure() && needed.erase(step.result) == 0 &&
                      !Decoder::is_lasting(registers[step.result]);
    for (const Operand& in : step.in) {
      if (!is_for_flags[i] && in.is_register()) needed.insert(in.reg);
    }
  }
  return is_for_flags;
}

std::optional<Finding::Cause> fatal_call(const std::string& plain) {
  using enum Finding::Cause;
  if (contains({"__assert_fail", "__assert_perror_fail", "std::__glibcxx_assert_fail"}, plain))
    return kFailedAssert;
  if (contains({"abort", "std::terminate", "__cxa_pure_virtual", "__stack_chk_fail", "__chk_fail"},
               plain))
    return kAbort;
  // A throw starts by making room for the exception.
  if (plain.starts_with("std::__throw_") || plain.starts_with("__cxa_throw") ||
      contains({"__cxa_allocate_exception", "__cxa_bad_cast", "__cxa_bad_typeid"}, plain))
    return kException;
  return std::nullopt;
}

// GCC moves a function's handlers to a part with a name of its own.
std::string whole_function(const PlacedInstruction& instruction) {
  return instruction.function.substr(0, instruction.function.find(".cold"));
}

}  // namespace

bool LinkedCode::Piece::goes_on() const {
  return steps.empty() || (!steps.back().is<step::Jump>() && !steps.back().is<step::Stop>());
}

LinkedCode::LinkedCode(const Table& table, const Features& features,
                       std::shared_ptr<const Library> library, Disassembly instructions, Dump dump)
    : lowered_{.table = &table, .threads = {}, .features = features},
      library_(std::move(library)),
      instructions_(std::move(instructions)),
      dump_(std::move(dump)),
      decoder_(lowered_, line_, 0) {
  add_loop_heads(instructions_, kCodeStart);
}

void LinkedCode::add_loop_heads(const Disassembly& code, int64_t start) {
  for (const auto& [address, each] : code) {
    const std::optional<int64_t> target = local_target(code, each, start);
    if (target && *target <= address) loop_heads_.insert(*target);
  }
}

void LinkedCode::dump_from(int64_t address, const Library::Image& image) {
  constexpr int64_t kBytes = 4096;
  const int64_t from = address - image.start;
  Disassembly more = parse_disassembly(dump_(image.file, from, from + kBytes), image.start);
  // The last may have been cut short.
  std::erase_if(more, [](const auto& each) { return each.second.next == 0; });
  add_loop_heads(more, image.start);
  instructions_.merge(more);
}

std::string LinkedCode::call_at(int64_t address) const {
  return address >= kImportsStart ? library_->import_at(address) : library_->export_at(address);
}

bool LinkedCode::is_code(int64_t address) const {
  const Library::Image* image = library_->image_at(address);
  return instructions_.contains(address) || !library_->import_at(address).empty() ||
         (image != nullptr && image->start != kCodeStart && library_->constant(address, 1));
}

bool LinkedCode::may_catch(int64_t address) {
  if (!catchers_) {
    catchers_.emplace();
    for (const auto& [at, each] : instructions_) {
      if (each.target.find("__cxa_begin_catch") != std::string::npos)
        catchers_->insert(whole_function(each));
    }
  }
  const auto found = instructions_.find(address);
  return found != instructions_.end() && catchers_->contains(whole_function(found->second));
}

std::string LinkedCode::thread_pointer() const {
  const std::string& own = table().convention.thread;
  return own.empty() ? Decoder::kThreadPointer : own;
}

const LinkedCode::Piece& LinkedCode::at(int64_t address, int64_t vector_state) {
  const auto [found, is_new] = pieces_.try_emplace(address);
  Piece* piece = &found->second;
  bool is_fresh = is_new;
  if (piece->uses_vector_state && piece->vector_state != vector_state) {
    const auto [other, is_other_new] = vector_pieces_.try_emplace({address, vector_state});
    std::tie(piece, is_fresh) = std::pair(&other->second, is_other_new);
  }
  if (is_fresh) {
    piece->address = address;
    piece->vector_state = vector_state;
    decode(*piece);
  }
  return *piece;
}

void LinkedCode::decode(Piece& piece) {
  const std::string call = demangled(call_at(piece.address));
  const Library::Image* image = library_->image_at(piece.address);
  if (const std::optional<Finding::Cause> cause = fatal_call(call)) {
    piece.steps = halting(*cause, call);
  } else if (image != nullptr) {
    piece.library = image->start;
    if (dump_ && !instructions_.contains(piece.address)) dump_from(piece.address, *image);
    if (instructions_.contains(piece.address))
      decode_instruction(instructions_.at(piece.address), piece);
  }
  if (piece.next == 0 && piece.steps.empty())
    piece.steps = halting(call.empty() ? Unknown::Reason::kCodeSize : Unknown::Reason::kCall, call);
  piece.reserves = std::ranges::any_of(piece.steps, [](const Step& step) {
    return step.access() &&
           (step.access()->tags.read & (tag::kExclusive | tag::kRmw)) == tag::kExclusive;
  });
  piece.is_loop_head = loop_heads_.contains(piece.address);
  piece.is_for_flags = steps_for_flags(piece.steps, registers());
}

void LinkedCode::decode_instruction(const PlacedInstruction& instruction, Piece& piece) {
  piece.next = instruction.next;
  piece.where = instruction.where;
  if (const std::string import = instruction.stub_for();
      !import.empty() && piece.library == kCodeStart)
    piece.passes_to = library_->address_of(import);
  if (instruction.function == "__wrap___assert_fail") {
    piece.steps = halting(Finding::Cause::kFailedAssert);
    return;
  }
  if (contains(table().traps, parse_instruction(instruction.text).mnemonic)) {
    piece.steps = halting(Finding::Cause::kTrap, instruction.shown);
    return;
  }
  line_[0] = {instruction.text};
  try {
    piece.steps = decoder_.run_placed(piece, [&](const Instruction& parsed) {
      if (!decoder_for(table().arch)(decoder_, parsed)) decoder_.give_up();
    });
  } catch (const Unknown&) {
    piece.steps = halting(Unknown::Reason::kInstruction, instruction.shown);
  }
}

}  // namespace fenceline::model
