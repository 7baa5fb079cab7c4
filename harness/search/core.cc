#include "search/core.h"

#include <algorithm>
#include <utility>

namespace fenceline::model {

Core::Core(const Program& program, int thread) : program_(&program), thread_(thread) {
  for (const Datum& value : program.initial) registers_.push_back({value});
}

void Core::halt(const Halt& why, const Word& operand) {
  stop_ = Stop::kHalt;
  halt_ = why;
  operand_ = operand;
}

bool Core::refuse(const Halt& why, const Word& operand) {
  halt(why, operand);
  return false;
}

bool Core::take(const Layout::Result& outcome, Word& result) {
  if (outcome.question) {
    stop_ = Stop::kQuestion;
    operand_ = {*outcome.question};
    return false;
  }
  static_cast<Datum&>(result) = *outcome.datum;
  return true;
}

bool Core::compute(Word& result, Surroundings& around) {
  const Word& a = input(0);
  const Word& b = input(1);
  const Op op = program_->ops[next_];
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
  if (tests_equality(op)) {
    if (around.space.may_coincide(a, b)) return refuse(Reason::kAddressBits);
    if (const auto why = around.heap.compare(a, b, culprit())) return refuse(*why);
  }
  const Layout::Result outcome = around.layout.apply(op, a, b);
  return outcome.datum || outcome.question ? take(outcome, result) : fail_to_divide();
}

bool Core::branch(Word& result, Surroundings& around) {
  if (!compute(result, around)) return false;
  if (!result.is_known() && !take(around.layout.resolve(result), result)) return false;
  if (!result.is_known()) return refuse(halt_for(result), result);
  if (step().bond != Bond::kNone) return true;
  const std::vector<size_t>& joins = program_->joins;
  if (!joins.empty() && (scopes_.empty() || scopes_.back().first != joins[next_]))
    scopes_.emplace_back(joins[next_], control);
  control = around.execution.join(control, result.from);
  after_success = around.execution.join(after_success, result.success);
  tally_.choices += result.is_contended ? 1 : 0;
  return true;
}

bool Core::allocate(Word& result, Surroundings& around) {
  const Fill fill = step().fill;
  const auto block = around.heap.allocate(
      input(0), input(1), fill, thread_, fill == Fill::kStack ? 0 : ++allocations_,
      around.subject.address_bits, {culprit(), around.execution.size()});
  if (const Halt* why = std::get_if<Halt>(&block)) return refuse(*why, input(0));
  result = {std::get<Datum>(block)};
  return true;
}

bool Core::access_own(Word& result, Surroundings& around) {
  const Word address = input(0);
  const Step& now = step();
  const bool is_stack = kStacks.holds(address.value);
  if ((is_stack ? kStacks : kThreadLocals).number_at(address.value) != thread_ ||
      now.operation > Operation::kStore || (now.tags[0] | now.tags[1]) != 0)
    return refuse(is_stack ? Reason::kSharedStack : Reason::kThreadLocal, address);
  if (now.operation == Operation::kStore) {
    own_memory_.write(address.value, now.type.bytes, input(1));
    result = {};
    return true;
  }
  // A thread_local holds what an earlier iteration left, and so does an assembly test's stack.
  const Ignorance why =
      is_stack && around.subject.library ? Ignorance::kUnwritten : Ignorance::kUndefined;
  const auto missing = [&](int64_t at, int bytes) { return unwritten(why, at, bytes); };
  result = own_memory_.read(address.value, now.type.bytes, missing, &around.execution);
  result.depend_on(address, around.execution);
  return true;
}

// Does the accesses that need no event, and stops at the others.
bool Core::access(Word& result, Surroundings& around) {
  const Step& now = step();
  if (now.operation == Operation::kFence) return false;
  const Word& address = input(0);
  const bool is_fill = now.fill != Fill::kNone;
  if (is_fill && address.is_known() && address.value == 0) return true;
  if (const auto why = is_fill ? check_free(address) : check_pointer(address))
    return refuse(*why, address);
  if (kStacks.holds(address.value) || kThreadLocals.holds(address.value))
    return access_own(result, around);
  if (kImage.holds(address.value)) {
    const std::optional<Datum> constant = around.space.constant(address.value, now.type.bytes);
    if (constant && now.operation == Operation::kStore) return refuse(Finding::Cause::kReadOnly);
    if (!constant || now.operation != Operation::kLoad || now.tags[0] != 0)
      return refuse(Reason::kGlobal, address);
    static_cast<Datum&>(result) = *constant;
    return true;
  }
  for (const size_t operand : {1, 2}) {
    if (around.subject.library && kStacks.holds(input(operand).anchor().value_or(0)))
      return refuse(Reason::kSharedStack, input(operand));
  }
  return false;
}

bool Core::execute(Word& result, Surroundings& around) {
  using enum Step::Kind;
  const Step& now = step();
  switch (now.kind) {
    case kAccess:
      return access(result, around);
    case kCompute:
      return compute(result, around);
    case kBranch:
      return branch(result, around);
    case kAllocate:
      return allocate(result, around);
    case kNarrow:
      static_cast<Datum&>(result) = result.as(now.type);
      return true;
    case kSelect: {
      const Word& condition = input(0);
      Word choice = condition;
      if (!condition.is_known() && !take(around.layout.resolve(condition), choice)) return false;
      result = input(choice.value != 0 ? 1 : 2);
      if (!choice.is_known()) static_cast<Datum&>(result) = select(choice, input(1), input(2));
      result.from.picked = around.execution.join(result.from.picked, condition.from.picked);
      result.is_contended = result.is_contended || condition.is_contended;
      return true;
    }
    case kSpoil:
      result = {Datum::unknown(Ignorance::kUndefined)};
      return true;
    case kLabel:
      if (!std::exchange(has_jumped_back_, false) && program_->starts_loop[next_])
        loops_.enter(now.label, snapshot(around.execution));
      return true;
    case kHalt:
      if (now.halt != Halt(Reason::kJumpTarget)) return refuse(now.halt);
      return refuse(check_pointer(result).value_or(now.halt), result);
    default:
      return true;
  }
}

bool Core::is_stuck(const Execution& execution) const {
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

Loops::Snapshot Core::snapshot(const Execution& execution) const {
  Loops::Snapshot now{tally_, execution.size()};
  now.values.reserve(program_->live[next_].size() + 2 * own_memory_.spans().size());
  for (const int reg : program_->live[next_]) now.values.push_back(registers_[reg]);
  for (const ByteStore::Span& span : own_memory_.spans()) {
    now.values.push_back({{span.address}});
    now.values.push_back(span.word);
  }
  return now;
}

void Core::go_to_label(Surroundings& around) {
  const size_t from = std::exchange(next_, program_->labels[step().label]);
  if (next_ > from) return;
  has_jumped_back_ = true;
  const Loops::Round round =
      loops_.come_round(step().label, snapshot(around.execution), around.execution);
  if (round.spin) {
    stop_ = Stop::kSpin;
    spin_ = *round.spin;
  } else if (round.contended > around.effort.rounds) {
    stop_ = Stop::kBound;
    next_ = step().where.line == 0 ? from : next_;
  }
}

void Core::run(Surroundings& around) {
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
    if (now.result != Step::kNoResult) registers_[now.result] = result;
    if (now.kind == Step::Kind::kJump || (now.kind == Step::Kind::kBranch && result.value != 0)) {
      go_to_label(around);
    } else {
      ++next_;
    }
  }
}

void Core::resume(const Word& result, Effect effect, Surroundings& around) {
  const bool wrote = effect >= Effect::kRewrote;
  if (step().result != Step::kNoResult) registers_[step().result] = result;
  if (step().wrote != Step::kNoResult)
    registers_[step().wrote] = {{wrote ? 1 : 0}, {0, result.from.picked}, 0, true};
  // A round that reads freed memory must be seen, even if nothing comes of it.
  tally_.writes += effect == Effect::kWrote || result.doubt.reason == Ignorance::kFreed ? 1 : 0;
  tally_.repeats += effect == Effect::kRepeated ? 1 : 0;
  tally_.bad_luck += effect == Effect::kBadLuck ? 1 : 0;
  ++next_;
  run(around);
}

}  // namespace fenceline::model
