#include "checker/search/outcome.h"

#include <algorithm>
#include <span>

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
  const Heap::Block* block = kBlocks.holds(address) ? candidate.heap.block_at(address) : nullptr;
  return written.read(address, bytes, [&](int64_t at, int size) {
    return candidate.space.initial(at, size, block != nullptr && block->fill == Fill::kZeros);
  });
}

// Follows the value back to the read that found nothing written.
Finding use_of_unwritten(const Candidate& candidate, const Word& word, Culprit culprit) {
  const Execution& execution = candidate.execution;
  Finding finding{Finding::Cause::kUnwritten, culprit};
  for (Origin origin = word.from.picked; origin != 0;) {
    const std::vector<int> reads = execution.members(std::exchange(origin, 0));
    const auto index = std::ranges::find_if(reads, [&](int each) {
      return execution.events[each].doubt.reason == Ignorance::kUnwritten;
    });
    if (index == reads.end()) break;
    const Event& read = execution.events[*index];
    const int64_t address = execution.cells[read.cell].address;
    if (finding.object.empty() && read.where.line != 0) finding.culprit.where = read.where;
    finding.object = candidate.space.name_of(address);
    const Heap::Block* block = kBlocks.holds(address) ? candidate.heap.block_at(address) : nullptr;
    finding.related = block == nullptr ? Position{} : block->made.culprit.where;
    if (read.reads_from < *index) origin = execution.events[read.reads_from].data.picked;
  }
  return finding;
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
    if (runner.why_halted() == Halt(Finding::Cause::kUnwritten)) {
      outcome.findings.push_back(use_of_unwritten(candidate, runner.operand(), runner.culprit()));
      continue;
    }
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

void OutcomeReader::note_state(const Candidate& candidate,
                               const std::vector<Datum>& results_of_after, Outcome& outcome) const {
  const Test& test = *subject_.test;
  const AddressSpace& space = candidate.space;
  State state;
  state.reserve(test.question.observed.size());
  auto next_of_after = results_of_after.begin();
  for (const Observable& item : test.question.observed) {
    Word word;
    if (item.thread == std::ssize(candidate.runners)) {
      word = {*next_of_after++};
    } else if (item.is_register()) {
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
    if (number.doubt.reason == Ignorance::kUnwritten) {
      const Position where =
          item.is_register() ? test.threads[item.thread].registers.at(item.name).where : item.where;
      return outcome.findings.push_back(
          use_of_unwritten(candidate, word, Culprit::of_thread(item.thread, where)));
    }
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

const std::vector<Ending>& OutcomeReader::endings_of(const Candidate& candidate) {
  constexpr size_t kMostKept = 4096;
  const Execution& execution = candidate.execution;
  std::map<int64_t, const Cell*> written;
  for (const Cell& cell : execution.cells) {
    if (cell.order.size() > 1) written[cell.address] = &cell;
  }
  std::vector<Datum> key;
  for (const auto& [address, cell] : written)
    key.insert(key.end(), {{address}, {cell->bytes}, execution.events[cell->order.back()].datum()});
  const Heap::Mark first = subject_.first_state->heap.mark();
  for (const Heap::Block& block : std::span(candidate.heap.blocks()).subspan(first.blocks))
    key.insert(key.end(), {{block.start}, {block.bytes}, {static_cast<int>(block.fill)}});
  for (const Heap::Free& free : std::span(candidate.heap.frees()).subspan(first.frees))
    key.insert(key.end(),
               {{free.start}, {static_cast<int64_t>(free.blocks)}, {free.made.culprit.thread}});
  if (endings_.size() == kMostKept) endings_.clear();
  const auto [known, is_new] = endings_.try_emplace({std::move(key), candidate.layout});
  if (is_new) {
    known->second = subject_.finish(
        [&](int64_t address, int bytes) { return final_datum(candidate, address, bytes); },
        candidate.heap, candidate.layout);
  }
  return known->second;
}

const std::vector<Outcome>& OutcomeReader::outcomes_of(const Candidate& candidate) {
  outcomes_.clear();
  Outcome& outcome = outcomes_.emplace_back(Outcome{.is_real = candidate.layout.is_real()});
  if (!candidate.heap.is_empty()) {
    // Whatever else went wrong may only follow from this.
    if (const std::optional<Finding> misuse = candidate.heap.find_misuse(candidate.execution)) {
      outcome.findings = {*misuse};
      return outcomes_;
    }
    outcome.unknown = candidate.heap.find_reuse(&candidate.execution);
  }
  note_stops(candidate, outcome);
  const bool has_ended = candidate.has_ended();
  if (has_ended && !subject_.finish) note_state(candidate, {}, outcome);
  if (outcome.state || subject_.test->question.filter.kind == Formula::Kind::kTrue)
    note_asserts(candidate, outcome);
  if (!has_ended || !subject_.finish) return outcomes_;
  const std::vector<Ending>& endings = endings_of(candidate);
  outcomes_.resize(endings.size(), Outcome(outcome));
  for (size_t i = 0; i < endings.size(); ++i) {
    if (endings[i].results) note_state(candidate, *endings[i].results, outcomes_[i]);
    if (endings[i].failure) add_failure(*endings[i].failure, outcomes_[i]);
    outcomes_[i].is_real = endings[i].is_real;
  }
  return outcomes_;
}

}  // namespace fenceline::model
