#include "checker/search/thread_runner.h"

#include <algorithm>
#include <utility>

#include "checker/values/floats.h"

namespace fenceline::model {

ThreadRunner::ThreadRunner(const Program& program, int thread)
    : program_(&program), thread_(thread) {
  for (const Datum& value : program.initial) registers_.push_back({value});
}

void ThreadRunner::halt(const Halt& why, const Word& operand) {
  stop_ = Stop::kHalt;
  halt_ = why;
  operand_ = operand;
}

bool ThreadRunner::refuse(const Halt& why, const Word& operand) {
  halt(why, operand);
  return false;
}

bool ThreadRunner::take(const Layout::Result& outcome, Word& result) {
  if (outcome.question) {
    stop_ = Stop::kQuestion;
    operand_ = {*outcome.question};
    return false;
  }
  static_cast<Datum&>(result) = *outcome.datum;
  return true;
}

bool ThreadRunner::compute(Op op, Word& result, Surroundings& around) {
  const Word& a = input(0);
  const Word& b = input(1);
  const auto fail_to_divide = [&] {
    return refuse(around.subject.is_code ? Finding::Cause::kDivision
                                         : Finding::Cause::kUndefinedDivision);
  };
  result.depend_on(b, around.execution);
  if (a.is_known() && b.is_known()) {
    const std::optional<int64_t> value = apply(op, a.value, b.value);
    result.value = value.value_or(0);
    return value || fail_to_divide();
  }
  if (is_division(op) && !b.is_known()) {
    Word divisor = b;
    if (!take(around.layout.resolve(b), divisor)) return false;
    if (!divisor.is_known()) return refuse(halt_for(b), b);
    return divisor.value == 0 ? fail_to_divide()
                              : take(around.layout.apply(op, a, divisor), result);
  }
  if (tests_equality(op) && around.space.may_coincide(a, b)) return refuse(Reason::kAddressBits);
  const Layout::Result outcome = around.layout.apply(op, a, b);
  return outcome.datum || outcome.question ? take(outcome, result) : fail_to_divide();
}

bool ThreadRunner::branch(const step::Branch& branch, Word& result, Surroundings& around) {
  if (!compute(branch.comparison, result, around)) return false;
  if (!result.is_known() && !take(around.layout.resolve(result), result)) return false;
  if (!result.is_known()) return refuse(halt_for(result), result);
  if (branch.is_within_instruction) return true;
  const std::vector<size_t>& joins = program_->joins;
  if (!joins.empty() && (scopes_.empty() || scopes_.back().first != joins[next_]))
    scopes_.emplace_back(joins[next_], control);
  control = around.execution.join(control, result.from);
  after_success = around.execution.join(after_success, result.success);
  tally_.choices += result.is_contended ? 1 : 0;
  return true;
}

bool ThreadRunner::select(Word& result, Surroundings& around) {
  const Word& condition = input(0);
  Word choice = condition;
  if (!condition.is_known() && !take(around.layout.resolve(condition), choice)) return false;
  result = input(choice.value != 0 ? 1 : 2);
  if (!choice.is_known()) static_cast<Datum&>(result) = model::select(choice, input(1), input(2));
  result.from.picked = around.execution.join(result.from.picked, condition.from.picked);
  result.is_contended = result.is_contended || condition.is_contended;
  return true;
}

bool ThreadRunner::access_own(Word& result, Surroundings& around) {
  const Word address = input(0);
  const step::Access& now = access();
  const bool is_stack = kStacks.holds(address.value);
  if ((is_stack ? kStacks : kThreadLocals).number_at(address.value) != thread_ ||
      now.operation > Operation::kStore || (now.tags.read | now.tags.write) != 0)
    return refuse(is_stack ? Reason::kSharedStack : Reason::kThreadLocal, address);
  if (now.operation == Operation::kStore) {
    own_memory_.write(address.value, now.type.bytes, input(1));
    result = {};
    return true;
  }
  // A thread_local holds what an earlier iteration left, and so does an assembly test's stack.
  const Ignorance why =
      is_stack && program_->is_function ? Ignorance::kUnwritten : Ignorance::kUndefined;
  const auto missing = [&](int64_t at, int bytes) { return unwritten(why, at, bytes); };
  result = own_memory_.read(address.value, now.type.bytes, missing, &around.execution);
  result.depend_on(address, around.execution);
  return true;
}

bool ThreadRunner::access_without_event(Word& result, Surroundings& around) {
  const step::Access& now = access();
  if (now.is_fence()) return false;
  const Word& address = input(0);
  if (const auto why = check_pointer(address)) return refuse(*why, address);
  if (kStacks.holds(address.value) || kThreadLocals.holds(address.value))
    return access_own(result, around);
  if (kImage.holds(address.value)) {
    const std::optional<Datum> constant = around.space.constant(address.value, now.type.bytes);
    if (constant && now.operation == Operation::kStore) return refuse(Finding::Cause::kReadOnly);
    if (!constant || now.operation != Operation::kLoad || now.tags.read != 0)
      return refuse(Reason::kGlobal, address);
    static_cast<Datum&>(result) = *constant;
    return true;
  }
  for (const size_t operand : {1, 2}) {
    if (program_->is_function && kStacks.holds(input(operand).anchor().value_or(0)))
      return refuse(Reason::kSharedStack, input(operand));
  }
  return false;
}

bool ThreadRunner::execute(Word& result, Surroundings& around) {
  const Step& now = step();
  if (now.is<step::Access>()) return access_without_event(result, around);
  if (const Op* op = now.as<Op>()) return compute(*op, result, around);
  if (now.is<step::Move>()) return true;
  if (const auto* jump = now.as<step::Branch>()) return branch(*jump, result, around);
  if (const auto* operation = now.as<step::Float>()) {
    static_cast<Datum&>(result) = apply(*operation, input(0), input(1), input(2));
    for (const size_t operand : {1, 2}) result.depend_on(input(operand), around.execution);
  }
  if (now.is<step::Select>()) return select(result, around);
  if (const auto* stop = now.as<step::Stop>()) {
    if (stop->why != Halt(Reason::kJumpTarget)) return refuse(stop->why);
    return refuse(check_pointer(result).value_or(stop->why), result);
  }
  if (const auto* narrow = now.as<step::Narrow>())
    static_cast<Datum&>(result) = result.as(narrow->type);
  if (now.is<step::Undefined>()) result = {Datum::unknown(Ignorance::kUndefined)};
  const auto* label = now.as<step::Label>();
  if (label && !std::exchange(has_jumped_back_, false) && program_->starts_loop[next_])
    loops_.enter(label->number, snapshot(around.execution));
  return !now.is<step::Either>();
}

bool ThreadRunner::is_stuck(const Execution& execution) const {
  if (stop_ != Stop::kSpin || spin_.had_bad_luck) return false;
  for (int index = spin_.first_event; index < execution.size(); ++index) {
    const Event& read = execution.events[index];
    if (read.thread != thread_ || !read.is(tag::kRead)) continue;
    const std::vector<int>& order = execution.cells[read.cell].order;
    const auto source = std::find(order.begin(), order.end(), read.reads_from);
    const auto differs = [&](int write) { return execution.events[write].datum() != read.datum(); };
    if (source == order.end() || std::any_of(source, order.end(), differs)) return false;
  }
  return true;
}

Loops::Snapshot ThreadRunner::snapshot(const Execution& execution) const {
  Loops::Snapshot now{tally_, execution.size()};
  now.values.reserve(program_->live[next_].size() + 2 * own_memory_.spans().size());
  for (const int reg : program_->live[next_]) now.values.push_back(registers_[reg]);
  for (const ByteStore::Span& span : own_memory_.spans()) {
    now.values.push_back({{span.address}});
    now.values.push_back(span.word);
  }
  return now;
}

void ThreadRunner::go_to_label(Surroundings& around) {
  const int label = *step().target();
  const size_t from = std::exchange(next_, program_->labels[label]);
  if (next_ > from) return;
  has_jumped_back_ = true;
  const Loops::Round round = loops_.come_round(label, snapshot(around.execution), around.execution);
  if (round.spin) {
    stop_ = Stop::kSpin;
    spin_ = *round.spin;
  } else if (round.contended > around.effort.rounds) {
    stop_ = Stop::kBound;
    next_ = step().where.line == 0 ? from : next_;
  }
}

void ThreadRunner::run(Surroundings& around) {
  constexpr long kStepsBetweenClocks = 1 << 16;
  stop_ = Stop::kAccess;
  for (long steps = 1; stop_ == Stop::kAccess; ++steps) {
    if (next_ == program_->steps.size()) {
      stop_ = Stop::kEnd;
      return;
    }
    if (steps % kStepsBetweenClocks == 0) around.effort.require_time();
    for (; !scopes_.empty() && scopes_.back().first == next_; scopes_.pop_back())
      control = scopes_.back().second;
    const Step& now = step();
    Word result = input(0);
    if (!execute(result, around)) return;
    if (now.result != kNoRegister) registers_[now.result] = result;
    if (now.is<step::Jump>() || (now.is_branch() && result.value != 0)) {
      go_to_label(around);
    } else {
      ++next_;
    }
  }
}

void ThreadRunner::resume(const Word& result, Effect effect, Surroundings& around) {
  const bool wrote = effect >= Effect::kRewrote;
  if (step().result != kNoRegister) registers_[step().result] = result;
  if (const int second = step().results()[1]; second != kNoRegister)
    registers_[second] = {{wrote ? 1 : 0}, {0, result.from.picked}, 0, true};
  tally_.writes += effect == Effect::kWrote ? 1 : 0;
  tally_.repeats += effect == Effect::kRepeated ? 1 : 0;
  tally_.bad_luck += effect == Effect::kBadLuck ? 1 : 0;
  ++next_;
  run(around);
}

}  // namespace fenceline::model
