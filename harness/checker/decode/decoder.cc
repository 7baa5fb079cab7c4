#include "checker/decode/decoder.h"

#include <algorithm>
#include <charconv>

#include "checker/decode/tagging.h"

namespace fenceline::model {

Decode decoder_for(Arch arch) {
  static const std::map<Arch, Decode> decoders = {
#define ARCHITECTURE(value, name, dialect, aliases) {Arch::value, decode_##name},
#include "ir/architectures.def"
#undef ARCHITECTURE
  };
  return decoders.at(arch);
}

Routine Decoder::run(Decode decode, const std::function<void()>& finish) {
  decode_all(decode);
  // Only now is it known where indirect jumps can go, and which lines need a label.
  if (!unlabelled_targets_.empty() || !addressed_.empty()) decode_all(decode);
  finish();
  settle();
  std::vector<int> kept;
  for (int reg = 0; reg < std::ssize(routine_.registers); ++reg) {
    if (is_lasting(routine_.registers[reg])) kept.push_back(reg);
  }
  routine_.drop_dead_steps(kept);
  return std::move(routine_);
}

void Decoder::decode_all(Decode decode) {
  routine_.labels = static_cast<int>(code_.size()) + 1;  // a label's number is its line's
  routine_.steps.clear();
  routine_.steps.reserve(2 * code_.size());
  for (line_ = 0;; ++line_) {
    const bool is_label = line_ < code_.size() && code_[line_].is_label();
    if (const int line = static_cast<int>(line_); is_label || unlabelled_targets_.contains(line))
      routine_.steps.push_back({step::Label{line}});
    if (line_ == code_.size()) return;
    if (is_label) {
      routine_.steps.back().where = code_[line_].where;
      continue;
    }
    instruction_ = parse_instruction(lower_case(code_[line_].text));
    if (instruction_.mnemonic.starts_with(kRcuMarker)) {
      mark_rcu();
    } else if (!decode(*this, instruction_)) {
      give_up();
    }
    settle();
    temporaries_in_use_ = 0;
  }
}

std::vector<Step> Decoder::run_placed(Placed& placed,
                                      const std::function<void(const Instruction&)>& body) {
  placed_ = &placed;
  pending_.clear();
  routine_.steps.clear();
  temporaries_in_use_ = 0;
  body(instruction_ = parse_instruction(code_[0].text));
  settle();
  return routine_.steps;
}

int64_t Decoder::vector_state() {
  if (placed_ == nullptr) give_up();
  placed_->uses_vector_state = true;
  return placed_->vector_state;
}

void Decoder::settle() {
  for (auto each = pending_.begin(); each != pending_.end(); ++each) {
    const auto is_it = [&](const auto& earlier) {
      return earlier.first.operand == each->second.operand;
    };
    if (std::any_of(pending_.begin(), each, is_it))
      each->second = produce({step::Move{}, {each->second.operand}});
  }
  for (const auto& [reg, value] : pending_)
    routine_.steps.push_back({step::Move{}, {value.operand}, reg.operand.reg});
  pending_.clear();
}

// Its operands are those of the step that it stands for, and then the result.
void Decoder::mark_rcu() {
  const std::optional<Order> order = order_named(instruction_.mnemonic.substr(1));
  if (!order || rcu_tag(*order) == 0) give_up();
  const size_t operands = instruction_.operands.size();
  const auto input = [&](size_t i) { return i < operands ? reg(operand(i)).operand : Operand{}; };
  const Term index = produce({fence_of(rcu_tag(*order)), {input(0), input(1)}});
  if (operands > 2) assign(reg(operand(2)), index);
}

void Decoder::give_up() const {
  throw Unknown{Unknown::Reason::kInstruction, {.where = code_[line_].where}, code_[line_].text};
}

void Decoder::halt_if(const Term& condition, const Halt& why) {
  unless(condition.is(0), [&] {
    routine_.steps.push_back(
        {step::Stop{why, code_[line_].text}, {}, kNoRegister, code_[line_].where});
  });
}

const std::string& Decoder::operand(size_t index) const {
  if (index >= instruction_.operands.size() || instruction_.operands[index].empty()) give_up();
  return instruction_.operands[index];
}

// As an assembler reads it.
std::optional<int64_t> Decoder::number(const std::string& text) const {
  std::string_view digits = text;
  if (digits.starts_with('#') || digits.starts_with('$')) digits.remove_prefix(1);
  const bool is_negative = digits.starts_with('-');
  if (is_negative) digits.remove_prefix(1);
  int base = digits.size() > 1 && digits[0] == '0' ? 8 : 10;
  if (digits.starts_with("0x")) {
    base = 16;
    digits.remove_prefix(2);
  }
  uint64_t value = 0;
  const auto [end, problem] = std::from_chars(digits.begin(), digits.end(), value, base);
  if (problem != std::errc() || end != digits.end()) return std::nullopt;
  return static_cast<int64_t>(is_negative ? -value : value);
}

int64_t Decoder::constant(const std::string& text) const {
  const std::optional<int64_t> value = number(text);
  if (!value) give_up();
  return *value;
}

Term Decoder::reg(const std::string& name) {
  using Kind = MachineRegister::Kind;
  const MachineRegister* found = registers_.find_operand(name);
  if (found == nullptr || (found->kind >= Kind::kVector && found->kind != Kind::kStack)) give_up();
  return hidden(found->name());
}

int Decoder::bytes_of(const std::string& name) const {
  const MachineRegister* found = registers_.find_operand(name);
  for (int bytes = 8; found != nullptr && bytes > 0; bytes /= 2) {
    if (registers_.prefix + found->view(bytes) == name) return bytes;
  }
  give_up();
}

bool Decoder::is_vector(const std::string& name) const {
  const MachineRegister* found = registers_.find_operand(name);
  return found != nullptr && found->kind == MachineRegister::Kind::kVector;
}

Vector Decoder::vector(const std::string& name, int bytes) {
  if (!is_vector(name)) give_up();
  Vector vector;
  for (int word = 0; word * 8 < bytes; ++word)
    vector.words.push_back(hidden(word_of_vector(*registers_.find_operand(name), word)));
  return vector;
}

void Decoder::assign(const std::string& name, const Vector& value) {
  const Vector target = vector(name, 8 * static_cast<int>(value.words.size()));
  for (size_t i = 0; i < value.words.size(); ++i) assign(target.words[i], value.words[i]);
}

Term Decoder::produce(Step step) {
  if (temporaries_in_use_ == temporaries_.size()) {
    temporaries_.push_back(static_cast<int>(routine_.registers.size()));
    routine_.registers.emplace_back();
  }
  if (line_ < code_.size()) step.where = code_[line_].where;
  step.result = temporaries_[temporaries_in_use_++];
  return {this, {routine_.steps.emplace_back(std::move(step)).result}};
}

Term Decoder::load(int bytes, const Term& address, Tags tags, Grouping grouping) {
  return produce(
      {step::Access{.type = {bytes, false}, .grouping = grouping, .tags = {tags, 0, tags}},
       {address.operand}});
}

Term Decoder::store(int bytes, const Term& address, const Term& value, Tags tags,
                    Grouping grouping) {
  const step::Access access{.operation = Operation::kStore,
                            .type = {bytes, false},
                            .grouping = grouping,
                            .tags = {.write = tags}};
  return produce({access, {address.operand, value.operand}});
}

Term Decoder::update(Operation operation, Type type, const std::array<Term, 3>& in, Tags read,
                     Tags write) {
  const step::Access access{
      .operation = operation, .type = type, .tags = {read | tag::kRmw, write | tag::kRmw, read}};
  const Term value = produce({access, {in[0].operand, in[1].operand, in[2].operand}});
  return type.is_signed ? value.zero_extended(type.bytes) : value;
}

std::pair<Term, std::array<Term, 2>> Decoder::swap_pair(int bytes, const Term& address,
                                                        const std::array<Term, 2>& expected,
                                                        const std::array<Term, 2>& wanted,
                                                        Tags read, Tags write) {
  const Term low = load(bytes, address, read | tag::kRmw);
  const Term high = load(bytes, address + bytes, read | tag::kRmw, Grouping::kSameAccess);
  const Term same =
      low.is(expected[0].zero_extended(bytes)) & high.is(expected[1].zero_extended(bytes));
  unless(same ^ 1, [&] {
    store(bytes, address, same.select(wanted[0], 0), write | tag::kRmw);
    store(bytes, address + bytes, same.select(wanted[1], 0), write | tag::kRmw,
          Grouping::kSameAccess);
  });
  return {same, {low, high}};
}

bool Decoder::fence(const std::string& name) {
  const Tags tags = tag_named(upper_case(name));
  if (tags < tag_named("MFENCE")) return false;
  produce({fence_of(tags)});
  return true;
}

void Decoder::unless(const Term& condition, const std::function<void()>& body) {
  const int label = routine_.labels++;
  routine_.steps.push_back({step::Branch{Op::kNe, label, true}, {condition.operand}});
  body();
  routine_.steps.push_back({step::Label{label}});
}

// 1b is the nearest 1: before this line, and 1f the nearest after it.
int Decoder::line_of(const std::string& target) {
  const int lines = static_cast<int>(code_.size());
  if (target == "." || target.starts_with(".+") || target.starts_with(".-")) {
    const int64_t distance = target == "." ? 0 : constant(target.substr(target[1] == '+' ? 2 : 1));
    const int64_t wanted = address_of_line(static_cast<int>(line_)) + distance;
    for (int line = 0; line <= lines; ++line) {
      if (address_of_line(line) == wanted) return *unlabelled_targets_.insert(line).first;
    }
    give_up();
  }
  const bool is_local = target.size() > 1 && is_number(target.substr(0, target.size() - 1));
  const std::string wanted = (is_local ? target.substr(0, target.size() - 1) : target) + ":";
  int found = -1;
  for (size_t line = 0; line < code_.size(); ++line) {
    if (lower_case(code_[line].text) != wanted) continue;
    if (!is_local && found >= 0) give_up();  // two that differ only in case
    if (!is_local || (target.back() == 'b' ? line < line_ : line > line_ && found < 0))
      found = static_cast<int>(line);
  }
  if (found < 0) give_up();
  return found;
}

int64_t Decoder::address_of_line(int line) const {
  return kCodeStart + 4 * std::count_if(code_.begin(), code_.begin() + line,
                                        [](const AssemblyLine& each) { return !each.is_label(); });
}

void Decoder::add_jump(const std::optional<Term>& condition, int line, const Term& address) {
  Step step{step::Jump{line},
            {condition.value_or(0).operand, {}, address.operand},
            kNoRegister,
            code_[line_].where};
  if (condition) step.kind = step::Branch{Op::kNe, line};
  routine_.steps.push_back(std::move(step));
}

void Decoder::jump_if(const std::optional<Term>& condition, const std::string& target) {
  settle();
  if (placed_ != nullptr) return add_jump(condition, kToAddress, address_of(target));
  add_jump(condition, line_of(target));
}

void Decoder::branch(const Term& condition, const std::string& target) {
  jump_if(condition, target);
}

void Decoder::jump(const std::string& target) { jump_if(std::nullopt, target); }

Term Decoder::address_of(const std::string& target) {
  if (placed_ == nullptr) return address_of_line(*addressed_.insert(line_of(target)).first);
  if (target.starts_with('.')) return target == "." ? placed_->address : placed_->next;
  return placed_->library + constant(target);
}

Term Decoder::return_address() {
  if (placed_ != nullptr) placed_->is_call = true;
  return address_of(".+4");
}

void Decoder::return_to(const Term& address) {
  if (placed_ != nullptr) placed_->is_return = true;
  jump_to(address);
}

void Decoder::jump_to(const Term& address) {
  const Term target = produce({step::Move{}, {address.operand}});
  settle();
  if (placed_ != nullptr) return add_jump(std::nullopt, kToAddress, target);
  for (const int line : addressed_) add_jump(target.is(address_of_line(line)), line);
  add_jump(undefined(), static_cast<int>(line_));
  unlabelled_targets_.insert(static_cast<int>(line_));
}

}  // namespace fenceline::model
