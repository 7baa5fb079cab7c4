#include "codegen/lower/select.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "codegen/lower/sequence.h"

namespace fenceline {
namespace {

using Reg = const MachineRegister*;
using RegisterKind = MachineRegister::Kind;

struct OutOfRegisters {};

std::string spelled(const Table& table, Reg reg, const std::string& modifiers, int access_bytes) {
  int bytes = 8;
  if (!modifiers.empty() && modifiers[0] == 'w') bytes = access_bytes;
  if (!modifiers.empty() && is_digit(modifiers[0])) bytes = modifiers[0] - '0';
  return table.registers.prefix + reg->view(bytes);
}

// The placeholders that stand for a step's three inputs.
std::string_view input_names(const Step& step) {
  if (!step.access()) return "xy";
  return step.access()->operation == Operation::kCas ? "aev" : "av";
}

// Each named register, temporary and address gets one machine register for the whole thread, so
// that nothing but the test touches memory. The first `general_homes` are general registers, and
// the others vector registers.
class Selector {
 public:
  Selector(const Table& table, const Features& features, int thread, size_t general_homes)
      : table_(table), features_(features), thread_(thread), general_homes_(general_homes) {}

  MachineThread run(const Test& test, Routine routine) {
    next_label_ = routine.labels;
    std::vector<int> observed;
    std::map<int, int> results;
    for (int i = 0; i < std::ssize(test.question.observed); ++i) {
      const Observable& item = test.question.observed[i];
      if (item.thread == thread_)
        observed.push_back(results[i] = routine.register_named(item.name));
    }
    reserve_named_registers(routine);
    for (const Step& step : routine.steps) select(step);
    for (const auto& [index, reg] : results) out_.results[index] = home({reg});

    const std::vector<bool> live = routine.liveness(observed)[0];
    const auto& declared = test.threads[thread_].registers;
    for (const auto& [value, reg] : homes_) {
      if (!value.is_register()) {
        out_.registers.push_back({reg, "&" + spell(value.constant), true, value.constant, false});
        continue;
      }
      const std::string& name = routine.registers[value.reg];
      out_.registers.push_back({reg, name, live[value.reg],
                                declared.contains(name) ? declared.at(name).initial : Value{}});
    }
    for (const Reg reg : scratch_) out_.registers.push_back({reg});
    for (const Reg reg : named_) out_.registers.push_back({reg});
    return std::move(out_);
  }

 private:
  [[nodiscard]] std::string sequence_for(const Step& step) const {
    if (step.is<step::Move>()) return table_.basic.at("move");
    if (step.is<step::Label>()) return "{target}:";
    if (step.is<step::Jump>()) return table_.basic.at("jump");
    if (const Op* op = step.as<Op>()) return table_.compute.at(std::string(name_of(*op)));
    if (const auto* branch = step.as<step::Branch>())
      return table_.branch.at(std::string(name_of(branch->comparison)));
    if (const auto* narrow = step.as<step::Narrow>()) return table_.narrow.at(narrow->type.name());
    const auto& access = step.get<step::Access>();
    if (!is_rcu(access.order))
      return table_.sequence(access, step.result != kNoRegister, features_);
    constexpr std::array kOperands = {"", "", "", " {a},{v},{d}", " {a},{v}", " {a}"};
    return kRcuMarker + std::string(name_of(access.order)) +
           kOperands.at(static_cast<size_t>(access.order) - static_cast<size_t>(Order::kRcuLock));
  }

  void reserve_named_registers(const Routine& routine) {
    const RegisterFile& file = table_.registers;
    free_ = file.of_kind(RegisterKind::kGeneral);
    if (!file.vector_constraint.empty()) free_vectors_ = file.of_kind(RegisterKind::kVector);
    std::set<std::string> sequences;
    for (const Step& step : routine.steps) sequences.insert(sequence_for(step));
    const auto blank = [](const std::string&, const std::string&) { return "0"; };
    for (const std::string& sequence : sequences) {
      for (const AssemblyLine& line : fill_sequence(sequence, blank, {})) {
        if (line.is_label()) continue;
        for (const Reg reg : file.used_by(line.text)) {
          const bool is_new_special = reg->kind == RegisterKind::kSpecial &&
                                      std::count(named_.begin(), named_.end(), reg) == 0;
          if (std::erase(free_, reg) > 0 || is_new_special) named_.push_back(reg);
        }
      }
    }
  }

  static Reg take(std::vector<Reg>& pool) {
    if (pool.empty()) throw OutOfRegisters{};
    const Reg reg = pool.front();
    pool.erase(pool.begin());
    return reg;
  }

  Reg home(const Operand& value) {
    for (const auto& [known, reg] : homes_) {
      if (known == value) return reg;
    }
    const Reg reg = take(homes_.size() < general_homes_ ? free_ : free_vectors_);
    homes_.emplace_back(value, reg);
    return reg;
  }

  Reg scratch() {
    if (scratch_in_use_ == scratch_.size()) scratch_.push_back(take(free_));
    return scratch_[scratch_in_use_++];
  }

  void append(const std::vector<AssemblyLine>& lines) {
    out_.code.insert(out_.code.end(), lines.begin(), lines.end());
  }

  std::vector<AssemblyLine> move(Reg from, Reg to, Position where) const {
    const auto filler = [&](const std::string& name, const std::string& modifiers) {
      return spelled(table_, name == "d" ? to : from, modifiers, 8);
    };
    const auto own = table_.basic.find(to->kind == RegisterKind::kVector     ? "move_to_vector"
                                       : from->kind == RegisterKind::kVector ? "move_from_vector"
                                                                             : "move");
    return fill_sequence(own == table_.basic.end() ? table_.basic.at("move") : own->second, filler,
                         where);
  }

  Reg in_general_register(const Operand& value, Position where) {
    if (!value.is_number() && home(value)->kind == RegisterKind::kGeneral) return home(value);
    const Reg reg = scratch();
    append(value.is_number() ? set_constant(table_, *reg, value.constant.number, where)
                             : move(home(value), reg, where));
    return reg;
  }

  Reg result_register(const Step& step, const std::string& sequence) {
    const Operand result{step.result};
    bool clashes = home(result)->kind != RegisterKind::kGeneral;
    const std::string_view names = input_names(step);
    for (size_t i = 0; i < names.size(); ++i) {
      clashes = clashes || (step.in.at(i) == result && is_read_after_result(sequence, names[i]));
    }
    return clashes ? scratch() : home(result);
  }

  [[nodiscard]] std::string label(int number) const {
    return fmt::format("L{}_{}", thread_, number);
  }

  // What the placeholders of one step have been given so far.
  struct Filled {
    std::map<std::string, Reg> registers;
    std::map<std::string, std::string> labels;
  };

  std::string fill(const Step& step, Filled& filled, const std::string& name,
                   const std::string& modifiers) {
    if (name == "target")
      return label(step.target() ? *step.target() : step.get<step::Label>().number);
    if (name == "loop" || name == "done") {
      if (!filled.labels.contains(name)) filled.labels[name] = label(next_label_++);
      return filled.labels[name];
    }
    if (name == "bit") {
      const uint64_t mask = changed_bits(step.get<step::Access>(), step.in[1].constant.number);
      return table_.immediate_prefix + std::to_string(std::countr_zero(mask));
    }
    Reg& reg = filled.registers[name];
    if (const size_t input = input_names(step).find(name); input != std::string_view::npos) {
      const Operand& value = step.in.at(input);
      const int64_t number = value.constant.number;
      if (modifiers.ends_with('i') && value.is_number() && number >= table_.least_immediate &&
          number <= table_.most_immediate) {
        return table_.immediate_prefix + std::to_string(number);
      }
      if (reg == nullptr) reg = in_general_register(value, step.where);
    } else if (reg == nullptr) {
      if (name != "t" && name != "u" && (name[0] != 't' || !is_number(name.substr(1))))
        throw Error("{" + name + "} means nothing in a table");
      reg = scratch();
    }
    return spelled(table_, reg, modifiers, step.access() ? step.access()->type.bytes : 8);
  }

  void select(const Step& step) {
    scratch_in_use_ = 0;
    const std::string sequence = sequence_for(step);
    Filled filled;
    Reg result = nullptr;
    if (step.result != kNoRegister) {
      result = filled.registers["d"] = result_register(step, sequence);
    }
    Reg wrote = nullptr;
    const int second = step.results()[1];
    if (second != kNoRegister) {
      const bool is_general = home({second})->kind == RegisterKind::kGeneral;
      wrote = filled.registers["f"] = is_general ? home({second}) : scratch();
    }
    std::vector<AssemblyLine> lines;
    if (step.is<step::Move>() && step.in[0].is_number()) {
      lines = set_constant(table_, *result, step.in[0].constant.number, step.where);
    } else {
      const auto filler = [&](const std::string& name, const std::string& modifiers) {
        return fill(step, filled, name, modifiers);
      };
      lines = fill_sequence(sequence, filler, step.where);
    }
    if (result != nullptr) {
      const std::string idle = move(result, result, step.where)[0].text;
      std::erase_if(lines, [&](const AssemblyLine& line) { return line.text == idle; });
    }
    append(lines);
    for (const auto& [reg, value] : {std::pair{result, step.result}, {wrote, second}}) {
      if (reg != nullptr && reg != home({value})) append(move(reg, home({value}), step.where));
    }
  }

  const Table& table_;
  const Features& features_;
  int thread_;
  size_t general_homes_;
  std::vector<Reg> free_, free_vectors_, named_, scratch_;
  size_t scratch_in_use_ = 0;
  std::vector<std::pair<Operand, Reg>> homes_;
  int next_label_ = 0;
  MachineThread out_;
};

}  // namespace

std::vector<AssemblyLine> set_constant(const Table& table, const MachineRegister& reg,
                                       int64_t number, Position where) {
  const auto filler = [&](const std::string& name, const std::string& modifiers) {
    if (name == "d") return spelled(table, &reg, modifiers, 8);
    if (name == "n") return std::to_string(number);
    if (name == "top") return std::to_string(number >> 48);
    return std::to_string(number >> (16 * (name.at(1) - '0')) & 0xFFFF);
  };
  const bool is_small = Type{2, true}.wrap(number) == number;
  return fill_sequence(table.basic.at(is_small ? "small_constant" : "constant"), filler, where);
}

Error too_many_registers(const Table& table, Position where) {
  return {where, fmt::format("this thread uses more registers and locations than {} has room "
                             "for; reuse registers, or put locations in an array",
                             name_of(table.arch))};
}

MachineThread select_instructions(const Test& test, int thread, const Routine& routine,
                                  const Table& table, const Features& features) {
  for (size_t homes = table.registers.of_kind(RegisterKind::kGeneral).size(); homes > 0; --homes) {
    try {
      return Selector(table, features, thread, homes).run(test, routine);
    } catch (const OutOfRegisters&) {
      continue;
    }
  }
  throw too_many_registers(table, routine.steps.empty() ? Position{} : routine.steps[0].where);
}

}  // namespace fenceline
