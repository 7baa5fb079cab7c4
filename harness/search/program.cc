#include "search/program.h"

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
      if (step.kind == Step::Kind::kLabel) now = ever;
      uint64_t result = 0;
      for (size_t k = step.in.size(); k-- > 0;) {
        const uint64_t input =
            step.in[k].is_register() ? now[step.in[k].reg] : pointee(program.constants[i][k]);
        result |= input;
        if (k == 0) targets[i] |= input;
        if (k > 0 && input != 0 && step.kind == Step::Kind::kAccess)
          program.stores_addresses = true;
      }
      if (step.kind == Step::Kind::kAccess) result = memory_has_pointers ? ~uint64_t{0} : 0;
      if (step.kind == Step::Kind::kAllocate) result = location_bit(kHeapLocation);
      if (step.result != Step::kNoResult) ever[step.result] |= now[step.result] = result;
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
      size_t next = step.kind == Step::Kind::kJump ? program.labels[step.label] : i + 1;
      if (step.kind == Step::Kind::kBranch) next = meeting(next, program.labels[step.label]);
      if (joins[next] <= end) joins[i] = next;
    }
  }
  return joins;
}

void note_stored_constants(Program& program, size_t store, LocationBits targets) {
  const Step& step = program.steps[store];
  const size_t operand = step.operation == Operation::kCas ? 2 : 1;
  const bool is_replaced = step.operation <= Operation::kCas;
  if (is_replaced && !step.in[operand].is_register()) {
    program.stored_constants.emplace_back(targets, program.constants[store][operand]);
    return;
  }
  program.copies_to |= targets;
  for (const Datum& value : program.initial) program.stored_constants.emplace_back(targets, value);
  for (size_t i = 0; i < program.steps.size(); ++i) {
    if (program.steps[i].kind == Step::Kind::kMove && !program.steps[i].in[0].is_register())
      program.stored_constants.emplace_back(targets, program.constants[i][0]);
  }
}

void find_loops(Program& program, const SubjectThread& thread) {
  const std::vector<Step>& steps = program.steps;
  program.starts_loop.resize(steps.size());
  for (size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].kind != Step::Kind::kJump && steps[i].kind != Step::Kind::kBranch) continue;
    const size_t start = program.labels[steps[i].label];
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
  return step.kind == Step::Kind::kAccess && step.operation == Operation::kStore &&
         step.fill == Fill::kNone && (step.tags[1] & (tag::kExclusive | tag::kRmw)) == 0;
}

Program::Program(const Subject& subject, const SubjectThread& thread, const AddressSpace& space,
                 bool memory_has_pointers)
    : steps(thread.routine.steps),
      labels(thread.routine.label_steps()),
      initial(thread.routine.registers.size()) {
  ops.reserve(steps.size());
  constants.resize(steps.size());
  for (const Step& step : steps) {
    has_branch = has_branch || step.kind == Step::Kind::kBranch;
    for (size_t k = 0; k < step.in.size(); ++k) {
      if (!step.in[k].is_register())
        constants[ops.size()][k] = {space.datum_of(step.in[k].constant)};
    }
    ops.push_back(step.op.empty() || step.kind == Step::Kind::kHalt ? Op::kAdd : op_named(step.op));
  }
  const auto owner = static_cast<uint64_t>(&thread - subject.threads.data());
  for (size_t reg = 0; subject.library && reg < initial.size(); ++reg)
    initial[reg] = Datum::unknown(Ignorance::kUndefined, (owner << 32U) + reg + 1);
  for (const auto& [reg, value] : thread.initial) initial[reg] = space.datum_of(value);
  find_loops(*this, thread);
  settled_from.resize(initial.size(), live.empty() ? 0 : steps.size());
  for (size_t i = 0; live.empty() && i < steps.size(); ++i) {
    for (const int reg : {steps[i].result, steps[i].wrote}) {
      if (reg != Step::kNoResult) settled_from[reg] = i + 1;
    }
  }
  if (subject.is_kernel_source && has_branch) joins = joins_of(*this);
  targets = possible_targets(*this, space, memory_has_pointers);
  may_write.resize(steps.size() + 1);
  const auto is_access = [&](size_t i, Operation unless) {
    return steps[i].kind == Step::Kind::kAccess && steps[i].operation != Operation::kFence &&
           steps[i].operation != unless;
  };
  for (size_t i = steps.size(); i-- > 0;) {
    const bool writes = is_access(i, Operation::kLoad);
    may_write[i] = may_write[i + 1] | (writes ? targets[i] : 0);
    if (writes) write_kinds.try_emplace(steps[i].tags[1], live.empty() ? i : steps.size());
  }
  if (!live.empty()) std::fill(may_write.begin(), may_write.end(), may_write[0]);
  for (size_t i = 0; i < steps.size(); ++i) {
    if (is_access(i, Operation::kLoad)) note_stored_constants(*this, i, targets[i]);
    if (!is_access(i, Operation::kStore) || may_write[i + 1] == 0) continue;
    writes_after_reading = true;
    writes_elsewhere_after_reading = writes_elsewhere_after_reading ||
                                     !std::has_single_bit(may_write[i + 1] | targets[i]) ||
                                     !space.is_one_cell(std::countr_zero(targets[i]));
  }
}

}  // namespace fenceline::model
