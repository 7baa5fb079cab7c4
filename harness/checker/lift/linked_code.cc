#include "checker/lift/linked_code.h"

#include "checker/lift/library_calls.h"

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

// GCC moves a function's handlers to a part with a name of its own.
std::string whole_function(const PlacedInstruction& instruction) {
  return instruction.function.substr(0, instruction.function.find(".cold"));
}

}  // namespace

bool LinkedCode::Piece::goes_on() const {
  return steps.empty() || (!steps.back().is<step::Jump>() && !steps.back().is<step::Stop>());
}

LinkedCode::LinkedCode(const Table& table, const Features& features,
                       std::shared_ptr<const Library> library, Disassembly instructions)
    : lowered_{.table = &table, .threads = {}, .features = features},
      library_(std::move(library)),
      instructions_(std::move(instructions)),
      decoder_(lowered_, line_, 0) {}

bool LinkedCode::is_code(int64_t address) const {
  return instructions_.contains(address) || !library_->import_at(address).empty();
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

bool LinkedCode::is_memory_function(const std::string& name) {
  return contains({"memset", "memcpy", "memmove"}, name);
}

const LinkedCode::Piece& LinkedCode::at(int64_t address, bool is_alone) {
  const auto [found, is_new] = pieces_.try_emplace({address, is_alone});
  Piece& piece = found->second;
  if (!is_new) return piece;
  piece.address = address;
  piece.is_alone = is_alone;
  if (const auto instruction = instructions_.find(address); instruction != instructions_.end()) {
    decode_instruction(instruction->second, piece);
  } else {
    decode_import(library_->import_at(address), piece);
  }
  if (is_alone) piece.is_for_flags = steps_for_flags(piece.steps, registers());
  return piece;
}

void LinkedCode::decode_instruction(const PlacedInstruction& instruction, Piece& piece) {
  piece.next = instruction.next;
  piece.where = instruction.where;
  if (const std::string import = instruction.stub_for(); !import.empty())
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

void LinkedCode::decode_import(const std::string& name, Piece& piece) {
  if (const std::optional<Finding::Cause> cause = fatal_call(name)) {
    piece.steps = halting(*cause, demangled(name));
    return;
  }
  bool is_known = true;
  line_[0] = {table().returns[0]};
  piece.steps = decoder_.run_placed(piece, [&](const Instruction& back) {
    is_known = decode_call(decoder_, table().convention, name) ||
               (piece.is_alone && is_memory_function(name));
    decoder_for(table().arch)(decoder_, back);
  });
  if (is_known) return;
  piece.steps =
      halting(name.empty() ? Unknown::Reason::kCodeSize : Unknown::Reason::kCall, demangled(name));
}

}  // namespace fenceline::model
