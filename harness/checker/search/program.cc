#include "checker/search/program.h"

#include <algorithm>
#include <bit>

namespace fenceline::model {
namespace {

// By step, the locations that an access's address may be in. It follows where values came from.
std::vector<uint64_t> possible_targets(Program& program, const AddressSpace& space,
                                       bool memory_has_pointers) {
  const auto pointee = [&](const Datum& word) {
    const int location = word.is_pointer() ? space.location_of(word.value) : -1;
    return location < 0 ? 0 : location_bit(location);
  };
  std::vector<uint64_t> now;
  for (const Datum& word : program.initial) now.push_back(pointee(word));
  std::vector<uint64_t> ever = now;
  std::vector<uint64_t> targets(program.steps.size());
  for (std::optional<std::vector<uint64_t>> before; before != ever;) {
    before = ever;
    for (size_t i = 0; i < program.steps.size(); ++i) {
      const Step& step = program.steps[i];
      if (step.is<step::Label>()) now = ever;
      uint64_t result = 0;
      for (size_t k = step.in.size(); k-- > 0;) {
        const uint64_t input =
            step.in[k].is_register() ? now[step.in[k].reg] : pointee(program.constants[i][k]);
        result |= input;
        if (k == 0) targets[i] |= input;
        if (k > 0 && input != 0 && step.access()) program.stores_addresses = true;
      }
      if (step.access()) result = memory_has_pointers ? ~uint64_t{0} : 0;
      if (step.result != kNoRegister) ever[step.result] |= now[step.result] = result;
    }
    if (program.live.empty()) break;
  }
  return targets;
}

// The nearest step that every path from each branch to the end goes through.
std::vector<size_t> joins_of(const Program& program) {
  const size_t end = program.steps.size();
  std::vector<size_t> joins(end + 1, end + 1);  // past the end until one is known
  joins[end] = end;
  const auto meeting = [&](size_t a, size_t b) {
    if (joins[a] > end || joins[b] > end) return joins[a] > end ? b : a;
    std::vector<bool> is_after_a(end + 1);
    for (; !is_after_a[a]; a = joins[a]) is_after_a[a] = true;
    while (!is_after_a[b]) b = joins[b];
    return b;
  };
  for (std::vector<size_t> before; before != joins;) {
    before = joins;
    for (size_t i = end; i-- > 0;) {
      const Step& step = program.steps[i];
      size_t next = step.is<step::Jump>() ? program.labels[*step.target()] : i + 1;
      if (step.is_branch()) next = meeting(next, program.labels[*step.target()]);
      if (joins[next] <= end) joins[i] = next;
    }
  }
  return joins;
}

void note_stored_constants(Program& program, size_t store, LocationBits targets) {
  const Step& step = program.steps[store];
  const size_t operand = step.access()->operation == Operation::kCas ? 2 : 1;
  const bool is_replaced = step.access()->operation <= Operation::kCas;
  if (is_replaced && !step.in[operand].is_register()) {
    program.stored_constants.emplace_back(targets, program.constants[store][operand]);
    return;
  }
  program.copies_to |= targets;
  for (const Datum& value : program.initial) program.stored_constants.emplace_back(targets, value);
  for (size_t i = 0; i < program.steps.size(); ++i) {
    if (program.steps[i].is<step::Move>() && !program.steps[i].in[0].is_register())
      program.stored_constants.emplace_back(targets, program.constants[i][0]);
  }
}

void find_loops(Program& program, const SubjectThread& thread) {
  const std::vector<Step>& steps = program.steps;
  program.starts_loop.resize(steps.size());
  for (size_t i = 0; i < steps.size(); ++i) {
    if (!steps[i].target()) continue;
    const size_t start = program.labels[*steps[i].target()];
    if (start > i) continue;
    program.starts_loop[start] = true;
    program.live.resize(steps.size());
    for (size_t inside = start; inside < i; ++inside)
      program.stores_in_loop = program.stores_in_loop || is_simple_store(steps[inside]);
  }
  if (program.live.empty()) return;
  std::vector<int> results;
  for (const auto& [index, reg] : thread.results) results.push_back(reg);
  const std::vector<std::vector<bool>> live = thread.routine.liveness(results);
  for (size_t i = 0; i < steps.size(); ++i) {
    for (int reg = 0; program.starts_loop[i] && reg < std::ssize(live[i]); ++reg) {
      if (live[i][reg]) program.live[i].push_back(reg);
    }
  }
}

}  // namespace

bool is_simple_store(const Step& step) {
  const step::Access* access = step.access();
  return access && access->operation == Operation::kStore &&
         (access->tags.write & (tag::kExclusive | tag::kRmw)) == 0;
}

Program::Program(const Subject& subject, const SubjectThread& thread, bool memory_has_pointers,
                 LocationBits divided)
    : steps(thread.routine.steps),
      is_function(thread.is_function),
      constants(steps.size()),
      labels(thread.routine.label_steps()),
      initial(thread.routine.registers.size()),
      has_branch(std::ranges::any_of(steps, &Step::is_branch)) {
  const AddressSpace& space = *subject.space;
  for (size_t i = 0; i < steps.size(); ++i) {
    for (size_t k = 0; k < steps[i].in.size(); ++k) {
      if (!steps[i].in[k].is_register())
        constants[i][k] = {space.datum_of(steps[i].in[k].constant)};
    }
  }
  const auto owner = static_cast<uint64_t>(&thread - subject.threads.data());
  for (size_t reg = 0; is_function && reg < initial.size(); ++reg)
    initial[reg] = Datum::unknown(Ignorance::kUndefined, (owner << 32U) + reg + 1);
  for (const auto& [reg, value] : thread.initial) initial[reg] = space.datum_of(value);
  find_loops(*this, thread);
  settled_from.resize(initial.size(), live.empty() ? 0 : steps.size());
  for (size_t i = 0; live.empty() && i < steps.size(); ++i) {
    for (const int reg : steps[i].results()) {
      if (reg != kNoRegister) settled_from[reg] = i + 1;
    }
  }
  if (subject.is_kernel_source && has_branch) joins = joins_of(*this);
  targets = possible_targets(*this, space, memory_has_pointers);
  may_write.resize(steps.size() + 1);
  for (size_t i = steps.size(); i-- > 0;) {
    const bool writes = steps[i].writes();
    may_write[i] = may_write[i + 1] | (writes ? targets[i] : 0);
    if (writes)
      write_kinds.try_emplace(steps[i].access()->tags.write, live.empty() ? i : steps.size());
  }
  if (!live.empty()) std::fill(may_write.begin(), may_write.end(), may_write[0]);
  for (size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].writes()) note_stored_constants(*this, i, targets[i]);
    if (!steps[i].reads() || may_write[i + 1] == 0) continue;
    writes_after_reading = true;
    writes_elsewhere_after_reading = writes_elsewhere_after_reading ||
                                     !std::has_single_bit(may_write[i + 1] | targets[i]) ||
                                     !space.is_one_cell(std::countr_zero(targets[i]), divided);
  }
}

}  // namespace fenceline::model
