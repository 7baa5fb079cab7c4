#include "codegen/lower/bind.h"

#include <fmt/format.h>

#include <algorithm>

#include "codegen/lower/select.h"
#include "codegen/lower/surround.h"
#include "ir/instruction.h"

namespace fenceline {
namespace {

// 1f and 1b name the next and the last label 1. The assembler gives no line for one that is
// missing, and might find it in another thread.
void require_numbered_labels(const std::vector<AssemblyLine>& code) {
  for (auto line = code.begin(); line != code.end(); ++line) {
    if (line->is_label()) continue;
    for (const std::string& operand : parse_instruction(line->text).operands) {
      const bool is_ahead = operand.ends_with('f');
      if (!is_ahead && !operand.ends_with('b')) continue;
      const std::string number = operand.substr(0, operand.size() - 1);
      const auto defines = [&](const AssemblyLine& each) {
        return each.is_label() && each.label() == number;
      };
      if (!is_number(number) || (is_ahead ? std::any_of(line, code.end(), defines)
                                          : std::any_of(code.begin(), line, defines)))
        continue;
      throw Error(line->where, "'" + operand + "' needs a label " + number + ": " +
                                   (is_ahead ? "after" : "before") + " it in this thread");
    }
  }
}

class Binder {
 public:
  Binder(const Test& test, int thread, const Table& table)
      : test_(test), thread_(thread), table_(table), file_(table.registers) {}

  MachineThread run() {
    const Thread& source = test_.threads[thread_];
    free_ = file_.of_kind(MachineRegister::Kind::kGeneral);
    for (const AssemblyLine& line : source.assembly) {
      if (line.is_label()) labels_.push_back(line.label());
    }
    for (const AssemblyLine& line : source.assembly) note_registers(line);
    for (const auto& [name, declaration] : source.registers) {
      if (lanes_of(name).count == 0)
        note(*named(name, declaration.where)).initial = declaration.initial;
      if (file_.find(name) != nullptr && file_.find(name)->kind == Kind::kZero &&
          declaration.initial != Value{})
        throw Error(declaration.where, name + " is always 0");
    }
    for (const Observable& item : test_.question.observed) {
      const bool is_own = item.thread == thread_ && !item.is_lane();
      if (is_own && named(item.name, item.where)->kind == Kind::kZero) note(*file_.find(item.name));
    }
    for (RegisterUse& use : out_.registers) {
      if (use.reg->kind != Kind::kReserved && use.reg->kind < Kind::kStack) continue;
      use.role = use.reg->name();
      use.reg = stand_ins_[use.reg] = spare();
    }
    for (const AssemblyLine& line : source.assembly) {
      out_.code.push_back({line.is_label() ? line.text : rewrite(line), line.where});
    }
    require_numbered_labels(source.assembly);
    end_at_returns();
    for (int i = 0; i < std::ssize(test_.question.observed); ++i) {
      const Observable& item = test_.question.observed[i];
      if (item.thread == thread_ && !item.is_lane()) out_.results[i] = result_register(item);
    }
    surround(
        test_, thread_, table_, [&] { return spare(); }, out_);
    return std::move(out_);
  }

 private:
  using Kind = MachineRegister::Kind;
  using MachineReg = const MachineRegister*;

  [[nodiscard]] MachineReg named(const std::string& name, Position where) const {
    const MachineReg reg = file_.find(name);
    if (reg != nullptr && holds_return_address(*reg))
      throw Error(where,
                  "a call leaves a label's address in " + name + ", which cannot be a value");
    if (reg != nullptr && reg->kind != Kind::kVector && reg->kind != Kind::kOther) return reg;
    if (reg != nullptr && reg->kind == Kind::kVector) {
      throw Error(where, fmt::format("say how the vector register divides into lanes, as in {}.4S",
                                     reg->name()));
    }
    throw Error(
        where,
        fmt::format("a test can set and observe the general and vector registers of {}, such as "
                    "{}, but not {}",
                    name_of(table_.arch), file_.all[0].name(), name));
  }

  [[nodiscard]] bool makes_calls() const {
    const std::vector<AssemblyLine>& code = test_.threads[thread_].assembly;
    return std::ranges::any_of(code, [&](const AssemblyLine& line) {
      return contains(table_.calls, lower_case(line.text.substr(0, line.text.find(' '))));
    });
  }

  // A call writes the real one, so it cannot be renamed.
  [[nodiscard]] bool holds_return_address(const MachineRegister& reg) const {
    return contains(file_.always_clobbered, reg.name()) && makes_calls();
  }

  // A thread that calls nothing can only return from itself.
  void end_at_returns() {
    if (makes_calls()) return;
    std::vector<AssemblyLine>& code = out_.code;
    const std::string end = fmt::format("end_of_thread_{}", thread_);
    bool returns = false;
    for (AssemblyLine& line : code) {
      if (!contains(table_.returns, lower_case(line.text))) continue;
      line.text = replace_all(table_.basic.at("jump"), "{target}", end);
      returns = true;
    }
    if (returns) code.push_back({end + ":", code.back().where});
  }

  RegisterUse& note(const MachineRegister& reg) {
    for (RegisterUse& use : out_.registers) {
      if (use.reg == &reg) return use;
    }
    std::erase(free_, &reg);
    const bool is_input = reg.kind != MachineRegister::Kind::kVector;
    return out_.registers.emplace_back(RegisterUse{.reg = &reg, .is_input = is_input});
  }

  void note_registers(const AssemblyLine& line) {
    if (line.is_label()) {
      if (!is_number(line.label()) &&
          std::count(labels_.begin(), labels_.end(), line.label()) > 1) {
        throw Error(line.where, "the label " + line.label() + " is defined twice; rename one");
      }
      return;
    }
    const std::string mnemonic = parse_instruction(line.text).mnemonic;
    if (contains(table_.privileged, lower_case(mnemonic))) {
      throw Error(line.where, mnemonic + " cannot run in user space, where tests run");
    }
    // The stack pointer is the real one, unless the test gives it a value.
    for (const MachineReg reg : file_.used_by(line.text)) {
      if (reg->kind <= Kind::kVector && !holds_return_address(*reg)) note(*reg);
    }
  }

  MachineReg spare() {
    const auto& code = test_.threads[thread_].assembly;
    if (free_.empty()) throw too_many_registers(table_, code.empty() ? Position{} : code[0].where);
    const MachineReg reg = free_.back();
    free_.pop_back();
    return reg;
  }

  std::string address_register(const std::string& location) {
    if (!addresses_.contains(location)) {
      addresses_[location] = spare();
      out_.registers.push_back({addresses_[location], "&" + location, true, {0, location}, false});
    }
    return file_.prefix + addresses_[location]->name();
  }

  std::string rewrite(const AssemblyLine& line) {
    Strings locations;
    for (const std::string& operand : parse_instruction(line.text).operands) {
      if (!file_.prefix.empty()) locations.push_back(x86_location_in(operand));
    }
    return rename_operands(line.text, [&](const std::string& word) {
      const std::string bare = word.starts_with('$') ? word.substr(1) : word;
      if (!bare.empty() && contains(locations, bare)) return address_register(bare);
      if (contains(labels_, word)) return word;
      const MachineReg reg = file_.find_operand(word);
      if (!stand_ins_.contains(reg) || reg->kind == Kind::kZero)
        return table_.needs_small_letters ? lower_case(word) : word;
      const std::string name = lower_case(word.substr(file_.prefix.size()));
      const size_t view =
          std::find(reg->names.begin(), reg->names.end(), name) - reg->names.begin();
      const Strings& names = stand_ins_.at(reg)->names;
      return file_.prefix + names.at(std::min(view, names.size() - 1));
    });
  }

  MachineReg result_register(const Observable& item) {
    MachineReg reg = named(item.name, item.where);
    if (stand_ins_.contains(reg)) return stand_ins_.at(reg);
    Strings used;
    for (const RegisterUse& use : out_.registers) {
      if (!use.role.empty()) continue;
      if (use.reg == reg) return reg;
      used.push_back(use.reg->name());
    }
    throw Error(item.where, fmt::format("thread {} never sets {}; of its registers, {}", thread_,
                                        item.name, suggest(item.name, used)));
  }

  const Test& test_;
  int thread_;
  const Table& table_;
  const RegisterFile& file_;
  Strings labels_;
  std::vector<MachineReg> free_;
  std::map<MachineReg, MachineReg> stand_ins_;
  std::map<std::string, MachineReg> addresses_;
  MachineThread out_;
};

}  // namespace

MachineThread bind_assembly(const Test& test, int thread, const Table& table) {
  return Binder(test, thread, table).run();
}

bool jumps_backwards(const std::vector<AssemblyLine>& code) {
  Strings passed;
  bool found = false;
  for (const AssemblyLine& line : code) {
    if (line.is_label()) {
      passed.push_back(line.label() + (is_number(line.label()) ? "b" : ""));
      continue;
    }
    // Branches may also be written as distances, as in .-8.
    found = found || line.text.find(".-") != std::string::npos;
    rename_operands(line.text, [&](const std::string& word) {
      found = found || contains(passed, word);
      return word;
    });
  }
  return found;
}

}  // namespace fenceline
