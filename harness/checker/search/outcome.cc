#include "checker/search/outcome.h"

#include <algorithm>

namespace fenceline::model {
namespace {

// The last write to each cell among those bytes, and between them the initial memory.
Datum final_datum(const Candidate& candidate, int64_t address, int bytes) {
  const Execution& execution = candidate.execution;
  ByteStore written;
  for (const Cell& cell : execution.cells) {
    if (cell.address >= address + bytes || cell.address + cell.bytes <= address) continue;
    const Datum last = execution.events[cell.order.back()].datum();
    if (cell.address == address && cell.bytes == bytes) return last;
    written.write(cell.address, cell.bytes, {last});
  }
  return written.read(address, bytes,
                      [&](int64_t at, int size) { return candidate.space.initial(at, size); });
}

}  // namespace

void add_failure(const Failure& failure, Outcome& outcome) {
  if (const auto* finding = std::get_if<Finding>(&failure)) {
    outcome.findings.push_back(*finding);
  } else if (!outcome.unknown || outcome.unknown->is_loop()) {
    outcome.unknown = std::get<Unknown>(failure);
  }
}

void OutcomeReader::note_stops(const Candidate& candidate, Outcome& outcome) const {
  for (const ThreadRunner& runner : candidate.runners) {
    if (runner.stop() == ThreadRunner::Stop::kBound)
      add_failure(Unknown{Reason::kLoopBound, runner.culprit()}, outcome);
    if (runner.stop() != ThreadRunner::Stop::kHalt) continue;

    const auto* stop = runner.step().as<step::Stop>();
    add_failure(candidate.space.failure_of(runner.why_halted(), runner.culprit(),
                                           stop ? stop->object : "", runner.operand()),
                outcome);
  }
}

// A portable test's are registers, which hold the line of the first that failed.
void OutcomeReader::note_asserts(const Candidate& candidate, Outcome& outcome) const {
  const Question& question = subject_.test->question;
  for (const int index : question.assertions) {
    const int thread = question.observed[index].thread;
    const Word& line = candidate.runners[thread].reg(subject_.threads[thread].results.at(index));
    const bool is_set = !subject_.threads[thread].is_function ||
                        candidate.runners[thread].stop() == ThreadRunner::Stop::kEnd;
    if (is_set && line.is_known() && line.value != 0) {
      outcome.findings.push_back({Finding::Cause::kFailedAssert,
                                  Culprit::of_thread(thread, {static_cast<int>(line.value)})});
    }
  }
}

void OutcomeReader::note_state(const Candidate& candidate, Outcome& outcome) const {
  const Test& test = *subject_.test;
  const AddressSpace& space = candidate.space;
  State state;
  state.reserve(test.question.observed.size());
  for (const Observable& item : test.question.observed) {
    Word word;
    if (item.is_register()) {
      word = candidate.runners[item.thread].reg(
          subject_.threads[item.thread].results.at(static_cast<int>(state.size())));
    } else {
      const int64_t address = space.word_of({std::max(item.index, 0) * item.type.bytes, item.name});
      const bool is_scalar = item.index == Observable::kScalar;
      word = {final_datum(candidate, address,
                          is_scalar ? space.size_of(space.location_of(address)) : item.type.bytes)};
    }
    if (word.is_pointer()) {
      if (!space.is_observable(word.value))
        return add_failure(Unknown{Reason::kObservedAddress, {}, item.label()}, outcome);
      state.push_back(space.value_of(word.value, item.type));
      continue;
    }
    const Datum number = word.as(item.type);
    const Datum decided = candidate.layout.resolve(number).datum.value_or(number);
    if (!decided.is_known()) {
      const Halt why = halt_for(decided);
      const auto* reason = std::get_if<Reason>(&why);
      return add_failure(
          Unknown{reason == nullptr ? Reason::kUndefinedValue : *reason, {}, item.label()},
          outcome);
    }
    state.push_back({decided.value});
  }
  outcome.state = test.question.project(std::move(state));
}

Outcome OutcomeReader::outcome_of(const Candidate& candidate) const {
  Outcome outcome{.is_real = candidate.layout.is_real()};
  note_stops(candidate, outcome);
  if (candidate.has_ended()) note_state(candidate, outcome);
  if (outcome.state || subject_.test->question.filter.kind == Formula::Kind::kTrue)
    note_asserts(candidate, outcome);
  return outcome;
}

}  // namespace fenceline::model
