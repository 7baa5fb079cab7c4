#include "codegen/lower/surround.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "codegen/lower/sequence.h"
#include "ir/instruction.h"

namespace fenceline {
namespace {

class Surroundings {
 public:
  Surroundings(const Table& table, const std::function<const MachineRegister*()>& spare,
               MachineThread& out)
      : table_(table), file_(table.registers), spare_(spare), out_(out) {}

  void add_for(const AssemblyLine& line) {
    const std::string mnemonic = lower_case(parse_instruction(line.text).mnemonic);
    for (const auto& [start, sequence] : table_.before) {
      if (mnemonic.starts_with(start)) add_once(out_.before, sequence, "", line.where);
    }
    // What has to be undone may change every vector register, as may a range such as {v0-v3}.
    bool uses_all = line.text.find('-', line.text.find('{')) < line.text.find('}');
    for (const auto& [start, sequence] : table_.after) {
      if (mnemonic != start) continue;
      add_once(out_.after, sequence, "", line.where);
      uses_all = true;
    }
    for (size_t i = 0; uses_all && i < file_.all.size(); ++i) {
      if (file_.all[i].kind == Kind::kVector) clear(file_.all[i], file_.all[i].name(), line.where);
    }
    rename_operands(line.text, [&](const std::string& word) {
      const MachineRegister* reg = file_.find_operand(word);
      const auto is_it = [&](const AssemblyLine& each) { return each.text == word + ":"; };
      if (reg != nullptr && (reg->kind == Kind::kVector || reg->kind == Kind::kOther) &&
          std::ranges::none_of(out_.code, is_it))
        clear(*reg, word.substr(file_.prefix.size()), line.where);
      return word;
    });
  }

  // Loads the register from `values` first, or with none stores it last.
  void add_transfer(const Observable& item, const std::vector<int64_t>& values) {
    const Lanes lanes = lanes_of(item.name);
    const MachineRegister* reg = file_.find(lanes.reg);
    const Table::Sequences* form = reg == nullptr ? nullptr : form_of(*reg, lanes.reg);
    if (form == nullptr || !form->contains("bytes"))
      throw Error(item.where, fmt::format("{} is not a vector register of {}", lanes.reg,
                                          name_of(table_.arch)));
    const int room = std::stoi(form->at("bytes")) / lanes.type.bytes;
    if (lanes.count > room)
      throw Error(item.where, fmt::format("{} has only {} such lanes", lanes.reg, room));
    clear(*reg, lanes.reg, item.where);

    Location& memory =
        out_.vectors.emplace_back(Location{item.whole_label() + (values.empty() ? "" : " at first"),
                                           lanes.type, std::vector<Value>(room), true});
    for (size_t i = 0; i < values.size(); ++i)
      memory.initial[i].number = lanes.type.wrap(values[i]);
    address_ = spare_();
    out_.registers.push_back({address_, "&" + memory.name, true, {0, memory.name}, false});
    const auto lines =
        fill(form->at(values.empty() ? "store" : "load"), number_of(*reg), item.where);
    std::vector<AssemblyLine>& into = values.empty() ? out_.after : loads_;
    into.insert(into.begin(), lines.begin(), lines.end());
  }

  void finish() { out_.before.insert(out_.before.end(), loads_.begin(), loads_.end()); }

 private:
  using Kind = MachineRegister::Kind;

  static std::string number_of(const MachineRegister& reg) {
    return reg.name().substr(reg.name().find_first_of("0123456789"));
  }

  // By the letters of the name that was written, or else of the register's own.
  [[nodiscard]] const Table::Sequences* form_of(const MachineRegister& reg,
                                                const std::string& written) const {
    for (const std::string& name : {reg.kind == Kind::kOther ? reg.name() : written, reg.name()}) {
      const auto found =
          table_.vectors.find(lower_case(name.substr(0, name.find_first_of("0123456789"))));
      if (found != table_.vectors.end()) return &found->second;
    }
    return nullptr;
  }

  void clear(const MachineRegister& reg, const std::string& written, Position where) {
    add_once(out_.before, form_of(reg, written)->at("clear"), number_of(reg), where);
    const auto is_it = [&](const RegisterUse& use) { return use.reg == &reg; };
    if (reg.kind == Kind::kVector && std::ranges::none_of(out_.registers, is_it))
      out_.registers.push_back({&reg});
  }

  void add_once(std::vector<AssemblyLine>& into, const std::string& sequence,
                const std::string& number, Position where) {
    if (!added_.insert(sequence + number).second) return;
    for (AssemblyLine& line : fill(sequence, number, where)) into.push_back(std::move(line));
  }

  std::vector<AssemblyLine> fill(const std::string& sequence, const std::string& number,
                                 Position where) {
    const auto filler = [&](const std::string& name, const std::string& /*modifiers*/) {
      if (name == "n") return number;
      if (name == "t" && scratch_ == nullptr) out_.registers.push_back({scratch_ = spare_()});
      return file_.prefix + (name == "t" ? scratch_ : address_)->name();
    };
    return fill_sequence(sequence, filler, where);
  }

  const Table& table_;
  const RegisterFile& file_;
  const std::function<const MachineRegister*()>& spare_;
  MachineThread& out_;
  std::set<std::string> added_;
  std::vector<AssemblyLine> loads_;
  const MachineRegister* address_ = nullptr;
  const MachineRegister* scratch_ = nullptr;
};

}  // namespace

void surround(const Test& test, int thread, const Table& table,
              const std::function<const MachineRegister*()>& spare, MachineThread& out) {
  Surroundings surroundings(table, spare, out);
  for (const AssemblyLine& line : out.code) {
    if (!line.is_label()) surroundings.add_for(line);
  }
  for (const auto& [name, reg] : test.threads[thread].registers) {
    if (!reg.lanes.empty())
      surroundings.add_transfer({.thread = thread, .name = name, .where = reg.where}, reg.lanes);
  }
  for (const Observable& item : test.question.observed) {
    if (item.thread == thread && item.index == 0) surroundings.add_transfer(item, {});
  }
  surroundings.finish();
}

}  // namespace fenceline
