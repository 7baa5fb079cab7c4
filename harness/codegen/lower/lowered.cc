#include "codegen/lower/lowered.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "codegen/lower/bind.h"
#include "codegen/lower/mapping.h"
#include "codegen/lower/rcu.h"
#include "codegen/lower/select.h"
#include "codegen/lower/sequence.h"
#include "ir/srcu_indices.h"

namespace fenceline {
namespace {

int operand_count(const MachineThread& thread) {
  int count = 0;
  for (const RegisterUse& use : thread.registers) {
    const bool is_output = thread.gives(use.reg) || (use.is_input && use.is_changed);
    count += (use.is_input ? 1 : 0) + (is_output ? 1 : 0);
  }
  return count;
}

// An asm statement takes 30 operands. Past that, the thread sets its own first values.
void fit_operand_limit(MachineThread& thread, const Table& table) {
  constexpr int kMostOperands = 30;
  const Position where = thread.code.empty() ? Position{} : thread.code[0].where;
  for (RegisterUse& use : thread.registers) {
    if (operand_count(thread) <= kMostOperands) return;
    const bool is_general = use.reg->kind == MachineRegister::Kind::kGeneral;
    if (!use.is_input || use.initial.is_address() || !is_general) continue;
    const auto code = set_constant(table, *use.reg, use.initial.number, where);
    thread.code.insert(thread.code.begin(), code.begin(), code.end());
    use.is_input = false;
    use.is_changed = true;
  }
  if (operand_count(thread) > kMostOperands) throw too_many_registers(table, where);
}

void use_stand_ins(Lowered& lowered) {
  for (MachineThread& thread : lowered.threads) {
    for (size_t i = 0; i < thread.code.size(); ++i) {
      const AssemblyLine line = thread.code[i];
      const std::string mnemonic = lower_case(line.text.substr(0, line.text.find(' ')));
      const size_t dot = std::min(mnemonic.find('.'), mnemonic.size());
      const auto found = lowered.table->stand_ins.find(mnemonic);
      if (found == lowered.table->stand_ins.end()) continue;
      if (lowered.stand_ins.empty()) lowered.for_checker = lowered.threads;
      lowered.stand_ins.insert(mnemonic + " runs as " +
                               replace_all(found->second, "{plain}", mnemonic.substr(0, dot)));
      const auto plain = [&](const std::string&, const std::string&) {
        return mnemonic.substr(0, dot) + line.text.substr(mnemonic.size());
      };
      const std::vector<AssemblyLine> lines = fill_sequence(found->second, plain, line.where);
      thread.code.insert(thread.code.erase(thread.code.begin() + static_cast<long>(i)),
                         lines.begin(), lines.end());
    }
  }
}

}  // namespace

bool MachineThread::gives(const MachineRegister* reg) const {
  return std::ranges::any_of(results, [&](const auto& result) { return result.second == reg; });
}

Lowered lower(const Test& test, const Table& table, Features features) {
  if (test.native()) throw Error(test.name + " is C or C++, which only a compiler can translate");
  if (test.is_assembly() && test.arch() != table.arch) {
    throw Error(fmt::format("{} is {} assembly, not {}", test.name, name_of(test.arch()),
                            name_of(table.arch)));
  }
  if (!test.mapping.empty()) return lower(mapped(test), table, features);
  if (test.linux_kernel) features.insert("linux");
  Lowered lowered{&table, {}, false, test.is_assembly()};
  lowered.features = features;
  std::vector<Routine> routines =
      test.is_portable() ? flatten_threads(test) : std::vector<Routine>{};
  const bool has_rcu =
      test.has_grace_period() || (test.linux_kernel && features.contains(kCountedReaders));
  const bool has_heavy_fence = test.has_order(Order::kHeavy);
  if (has_heavy_fence && test.linux_kernel)
    throw Error(test.name + ": the kernel has no heavy fence; use RCU, or remove linux:");
  for (int index = 0; (has_rcu || has_heavy_fence) && index < std::ssize(routines); ++index) {
    Routine routine = routines[index];
    asymmetric_fences_as_rcu(routine);
    fence_grace_periods(routine);
    lowered.for_checker.push_back(select_instructions(test, index, routine, table, features));
  }
  if (has_rcu) lowered.rcu_counters = implement_rcu(routines);
  for (int index = 0; index < std::ssize(test.threads); ++index) {
    MachineThread thread;
    if (test.is_portable()) {
      Routine& routine = routines[index];
      remove_rcu(routine);
      thread = select_instructions(test, index, routine, table, features);
      lowered.may_wait = lowered.may_wait || routine.has_loop();
    } else {
      thread = bind_assembly(test, index, table);
      lowered.may_wait = lowered.may_wait || jumps_backwards(thread.code);
    }
    fit_operand_limit(thread, table);
    lowered.threads.push_back(std::move(thread));
  }
  if (lowered.is_as_written && !table.stand_ins.empty()) use_stand_ins(lowered);
  return lowered;
}

std::string listing(const Test& test, const Lowered& lowered) {
  std::string text = fmt::format("/* {} on {} */\n", replace_all(test.name, "*/", "* /"),
                                 name_of(lowered.table->arch));
  for (size_t index = 0; index < lowered.threads.size(); ++index) {
    Strings notes = {fmt::format("thread {}", index)};
    for (const RegisterUse& use : lowered.threads[index].registers) {
      if (use.role.find(':') != std::string::npos && use.initial.location != kRcuReaders) continue;
      std::string note = use.role.empty() ? "" : " is " + use.role;
      if (use.is_input && (use.is_changed || use.role.empty())) {
        note += (note.empty() ? "" : " and") + std::string(" starts at ") +
                (use.initial.is_address() ? "&" : "") + spell(use.initial);
      }
      if (!note.empty()) notes.push_back(lowered.table->registers.prefix + use.reg->name() + note);
    }
    for (const auto& [name, reg] : test.threads[index].registers) {
      if (!reg.lanes.empty())
        notes.push_back(fmt::format("{} starts at {{{}}}", name, fmt::join(reg.lanes, ",")));
    }
    text += "/* " + join(notes, "; ") + " */\n";
    for (const AssemblyLine& line : lowered.threads[index].code) {
      text += (line.is_label() ? "" : "    ") + line.text + "\n";
    }
  }
  return text;
}

}  // namespace fenceline
