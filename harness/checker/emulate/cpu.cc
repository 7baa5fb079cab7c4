#include "checker/emulate/cpu.h"

#include "checker/emulate/call.h"
#include "checker/values/floats.h"

namespace fenceline::emulate {
namespace {

using namespace model;
using Piece = LinkedCode::Piece;

// Made-up code: a thread's life, and where a function that a library has called returns to.
constexpr int64_t kLife = kImportsStart - 16;
constexpr int64_t kBackInLibrary = kImportsStart - 8;

}  // namespace

Cpu::Cpu(Process& process, Phase phase, int thread, Life life, const Handler& first)
    : start(first), process_(&process), phase_(phase), thread_(thread), life_(life), next_(kLife) {
  culprit = Culprit::of_thread(thread, {});
  // A run makes and destroys its states on the same thread.
  reg(process.registers.thread) = {
      process.map.pointer(kThreadLocals.start(std::min(thread, kAfterThreads)))};
  reg(process.registers.stack) = {process.map.pointer(kStacks.start(thread))};
  reg(process.registers.vector_state) = {};
}

void Cpu::join_the_race() {
  phase_ = Phase::kRacing;
  state_.memory = {};
  state_.events = 0;
  rounds_ = {};
}

void Cpu::run(Branch& taken) {
  last_ = &taken;
  if (taken.from != nullptr) take_answer(taken);
  for (;;) {
    try {
      run_instructions();
    } catch (const Jumped&) {
      continue;
    } catch (const Stopped&) {
      return;
    }
  }
}

void Cpu::run_instructions() {
  constexpr long kInstructionsBetweenClocks = 1 << 12;
  const int64_t own_end = process_->code.library().images()[0].end;
  for (long count = 1;; ++count) {
    if (count % kInstructionsBetweenClocks == 0) process_->effort.require_time();
    // It may only be waiting for a write that is not yet known to be shared.
    constexpr long kLongestTrial = 500;
    if (trial_ && count == kLongestTrial) halt(Reason::kCodeSize);
    if (count == process_->patience && phase_ == Phase::kRacing) {
      process_->has_lost_patience = true;
      halt(Reason::kCodeSize);
    }
    if (next_ == kBackInLibrary) return_to_library();
    replayed_ = 0;
    if (next_ == kLife) {
      Call call(*this);
      life_(call);
    }
    const Description* description = next_ >= own_end ? process_->description_at(next_) : nullptr;
    if (description != nullptr) {
      run_library_function(*description);
    } else {
      run_piece(process_->code.at(next_, state_.registers[process_->registers.vector_state].value));
    }
  }
}

void Cpu::run_library_function(const Description& description) {
  if (log_.empty()) events_before_instruction_ = state_.events;
  Call call(*this);
  description(call);
  const int stack = process_->registers.stack;
  const int link = process_->registers.link;
  const Word back = link != kNoRegister ? reg(link) : load({reg(stack)})[0];
  if (link == kNoRegister) reg(stack) = compute(Op::kAdd, reg(stack), {{8}});
  if (call.result) reg(process_->registers.result) = *call.result;
  if (call.second_result) reg(process_->registers.second_result) = *call.second_result;
  log_.clear();
  Piece as_return;
  as_return.is_return = true;
  jump(as_return, back);
}

void Cpu::run_piece(const Piece& piece) {
  if (!std::exchange(has_started_piece_, true)) {
    if (piece.where.line != 0) culprit.where = piece.where;
    if (trial_ && process_->lessons.is_head_of(trial_->assumption, piece.address)) {
      has_started_piece_ = false;
      throw Paused{};
    }
    // A compiler may enter a retry loop in its middle, but each round has the load-reserve.
    const bool has_come_round = has_jumped_back_ || (piece.reserves && phase_ == Phase::kRacing);
    if (piece.is_loop_head || has_come_round) arrive(piece.address, frames_.size(), has_come_round);
    if (piece.uses_vector_state && !reg(process_->registers.vector_state).is_known())
      halt(Reason::kUndefinedValue);
    if (piece.uses_vector_state && piece.vector_state != 0)
      use(reg(process_->registers.vector_state));
    has_jumped_back_ = false;
  }
  for (; step_ < piece.steps.size(); ++step_) {
    const Step& step = piece.steps[step_];
    if (const auto* stop = step.as<step::Stop>()) {
      // Another library's handlers are not known.
      const auto may_catch = [&](const Frame& frame) {
        const bool is_elsewhere = frame.site >= process_->code.library().images()[0].end;
        return frame.caller == nullptr && (is_elsewhere || process_->code.may_catch(frame.site));
      };
      const bool is_caught =
          stop->why == Halt(Finding::Cause::kException) && std::ranges::any_of(frames_, may_catch);
      halt(is_caught ? Reason::kException : stop->why, stop->object);
    }
    if (const std::optional<int> label = step.target()) {
      if (const auto* branch = step.as<step::Branch>()) {
        Word condition = compute(Op::kNe, input(step, 0), {});
        if (condition.assumed_dead != 0 && condition.from.picked == 0 && condition.is_known() &&
            !branch->is_within_instruction) {
          if (!trial_ && merge_paths(condition.assumed_dead)) return;
          const size_t turn = trial_ ? trial_->branches++ : 0;
          if (trial_)
            condition = {
                {condition.value ^ (turn < trial_->turns.size() && trial_->turns[turn] ? 1 : 0)}};
        }
        if ((branch->is_within_instruction ? known(condition) : branch_on(condition)) == 0)
          continue;
      }
      if (label == Decoder::kToAddress) return jump(piece, input(step, 2));
      while (!piece.steps[step_].is<step::Label>() ||
             piece.steps[step_].get<step::Label>().number != label)
        ++step_;
    } else if (step.result != kNoRegister) {
      const Word result =
          step.access() ? access(piece, step) : result_of(step, piece.is_for_flags[step_]);
      reg(step.result) = result;
      log_.clear();
      replayed_ = 0;
    }
  }
  go_to({{piece.next}});
}

void Cpu::go_to(const Word& target) {
  // One that repeats itself is still one instruction.
  if (target.value != next_) events_before_instruction_ = state_.events;
  next_ = target.value;
  step_ = 0;
  has_started_piece_ = false;
}

void Cpu::jump(const Piece& piece, const Word& target) {
  constexpr size_t kMostDepth = 20'000;
  // The table may say only that the import is weak.
  if (piece.passes_to && !target.is_pointer()) return go_to({{*piece.passes_to}});
  use(target);
  if (const std::optional<Halt> why = check_pointer(target)) halt(*why, "", target);
  if (target.value != kBackInLibrary && target.value != piece.next &&
      !process_->code.is_code(target.value))
    halt(Reason::kJumpTarget);
  note_control(target);
  if (piece.is_call) frames_.push_back({piece.address, culprit.where});
  if (frames_.size() > kMostDepth) halt(Reason::kCodeSize);
  if (piece.is_return && frames_.back().caller == nullptr) {
    if (frames_.back().where.line != 0) culprit.where = frames_.back().where;
    frames_.pop_back();
    rounds_.leave_calls_deeper_than(frames_.size());
  }
  has_jumped_back_ = !piece.is_call && !piece.is_return && target.value <= piece.address;
  go_to(target);
}

// For a library's function, which goes on when this one has returned.
void Cpu::enter(const Word& function, const std::vector<Word>& arguments) {
  constexpr int64_t kRoom = 512;
  const Process::Registers& numbers = process_->registers;
  frames_.push_back(
      {next_, culprit.where,
       std::make_shared<Suspended>(Suspended{next_, std::exchange(log_, {}), state_.registers})});
  replayed_ = 0;
  for (size_t i = 0; i < arguments.size(); ++i) reg(numbers.arguments[i]) = arguments[i];
  if (numbers.entry != kNoRegister) reg(numbers.entry) = function;
  const int64_t room =
      kRoom + (reg(numbers.stack).value & 15) + (numbers.link == kNoRegister ? 8 : 0);
  reg(numbers.stack) = compute(Op::kSub, reg(numbers.stack), {{room}});
  const Word back{process_->map.pointer(kBackInLibrary)};
  numbers.link == kNoRegister ? store({reg(numbers.stack)}, {back})
                              : void(reg(numbers.link) = back);
  log_.clear();
  jump({}, function);
  throw Jumped{};
}

void Cpu::return_to_library() {
  while (frames_.back().caller == nullptr) frames_.pop_back();
  const Word result = reg(process_->registers.result);
  const std::shared_ptr<const Suspended> caller = frames_.back().caller;
  if (frames_.back().where.line != 0) culprit.where = frames_.back().where;
  frames_.pop_back();
  rounds_.leave_calls_deeper_than(frames_.size());
  for (size_t i = 0; i < caller->registers.size(); ++i) state_.registers[i] = caller->registers[i];
  next_ = caller->call;
  (log_ = caller->log).push_back({result});
}

Word& Cpu::reg(int number) {
  std::vector<Word>& all = state_.registers;
  while (number >= std::ssize(all))
    all.push_back(
        {Datum::unknown(Ignorance::kUndefined, (int64_t{thread_} << 32U) + all.size() + 1)});
  return all[number];
}

Word Cpu::input(const Step& step, size_t index) {
  const Operand& operand = step.in[index];
  if (operand.is_register()) return reg(operand.reg);
  const int64_t number = operand.constant.number;
  return {kImage.holds(number) ? process_->map.pointer(number) : Datum{number}};
}

// Most flags are never read, so no bit of an address is decided for them until one is.
Word Cpu::result_of(const Step& step, bool is_for_flags) {
  Origins& origins = process_->origins;
  Word result = input(step, 0);
  if (const Op* op = step.as<Op>()) {
    const Word other = input(step, 1);
    if (!is_for_flags || tests_equality(*op)) return compute(*op, result, other);
    static_cast<Datum&>(result) = *apply(*op, result, other);
    result.depend_on(other, origins);
  } else if (const auto* narrow = step.as<step::Narrow>()) {
    static_cast<Datum&>(result) = result.as(narrow->type);
  } else if (step.is<step::Select>()) {
    const Word condition = result;
    const Datum choice = decided(condition);
    result = input(step, choice.value != 0 ? 1 : 2);
    if (!choice.is_known())
      static_cast<Datum&>(result) = select(choice, input(step, 1), input(step, 2));
    result.depend_on(
        {{}, {0, condition.from.picked}, 0, condition.is_contended, condition.assumed_dead},
        origins);
  } else if (const auto* real = step.as<step::Float>()) {
    static_cast<Datum&>(result) = apply(*real, result, input(step, 1), input(step, 2));
    for (const size_t operand : {1, 2}) result.depend_on(input(step, operand), origins);
  } else if (step.is<step::Undefined>()) {
    result = {Datum::unknown(Ignorance::kUndefined)};
  } else if (step.is<step::Either>()) {
    result = {{choose(2)}};
  }
  return result;
}

Word Cpu::compute(Op op, const Word& a, const Word& b) {
  Word result = a;
  result.depend_on(b, process_->origins);
  if (op == Op::kAnd && b == Datum{} && b.assumed_dead == 0) result.assumed_dead = 0;
  const Datum right = is_division(op) ? Datum{known(b)} : static_cast<const Datum&>(b);
  if (a.is_known() && right.is_known()) {
    const std::optional<int64_t> value = apply(op, a.value, right.value);
    if (!value) halt(Finding::Cause::kDivision);
    result.value = *value;
    return result;
  }
  if (tests_equality(op)) note_comparison(a, b);
  const Layout::Result outcome = process_->layout.apply(op, a, right);
  if (outcome.question) throw LayoutQuestion{*outcome.question};
  if (!outcome.datum) halt(Finding::Cause::kDivision);
  static_cast<Datum&>(result) = *outcome.datum;
  return result;
}

// An allocator may give a freed address again, which code can notice only by comparing pointers.
void Cpu::note_comparison(const Datum& one, const Datum& other) {
  const std::optional<int64_t> a = one.anchor();
  const std::optional<int64_t> b = other.anchor();
  if (!a || !b || region_of(*a) == region_of(*b) || is_replaying()) return;
  if (kBlocks.holds(*a) && kBlocks.holds(*b) && process_->lessons.has_frees()) {
    const auto is_same = [&](const HeapNote& note) {
      return note.block == object_at(*a) && note.other == object_at(*b);
    };
    if (notes_.empty() || !is_same(notes_.back()))
      notes_.push_back({HeapNote::Kind::kComparison, object_at(*a), object_at(*b), culprit});
  }
  // A run makes and destroys its states on the threads that race.
  if (kThreadLocals.holds(*a) && kThreadLocals.holds(*b) &&
      kThreadLocals.number_at(std::max(*a, *b)) >= kAfterThreads)
    halt(Reason::kSameThread);
}

Datum Cpu::decided(const Datum& datum) const {
  if (datum.is_known()) return datum;
  const Layout::Result outcome = process_->layout.resolve(datum);
  if (outcome.question) throw LayoutQuestion{*outcome.question};
  return *outcome.datum;
}

int64_t Cpu::known(const Word& word) {
  use(word);
  const Datum datum = decided(word);
  if (!datum.is_known()) halt(halt_for(datum), "", datum);
  return datum.value;
}

int64_t Cpu::branch_on(const Word& word) {
  const int64_t number = known(word);
  if (!is_replaying()) note_control(word);
  return number;
}

void Cpu::halt(const Halt& why, const std::string& object, const Datum& operand) {
  const auto* cause = std::get_if<Finding::Cause>(&why);
  if (cause == nullptr) fail(Unknown{std::get<Reason>(why), culprit, object});
  Finding finding{*cause, culprit, object};
  const std::optional<int64_t> source = process_->map.source_of_unwritten(operand);
  if (*cause == Finding::Cause::kUnwritten && source && kBlocks.holds(*source)) {
    finding.object = process_->map.name_of(*source);
    finding.related = process_->map.block_at(*source)->where;
  }
  fail(finding);
}

void Cpu::fail(const Failure& failure) {
  stop_at({.kind = Node::Kind::kHalt, .failure = std::make_shared<Failure>(failure)});
}

}  // namespace fenceline::emulate
