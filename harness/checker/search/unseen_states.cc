#include "checker/search/unseen_states.h"

#include <algorithm>
#include <set>

#include "checker/cat/evaluator.h"
#include "checker/search/flow.h"

namespace fenceline::model {
namespace {

// Tries the model on one event of each kind that the test has.
class Kinds {
 public:
  Kinds(const Model& model, const Subject& subject)
      : model_(model), evaluator_(model), known_(model.nodes.size()) {
    std::set<Tags> kinds = {tag::kWrite | tag::kInitial};
    for (const SubjectThread& thread : subject.threads) {
      for (const Step& step : thread.routine.steps) {
        const step::Access* access = step.access();
        if (!access) continue;
        if (access->is_fence() || access->tags.fence != 0)
          kinds.insert(tag::kFence | access->tags.fence);
        if (access->writes()) kinds.insert(tag::kWrite | access->tags.write);
        if (access->reads()) kinds.insert(tag::kRead | access->tags.read);
        if (access->operation == Operation::kCas || access->is_on_lock)
          kinds.insert(tag::kRead | access->tags.failed_read);
      }
    }
    for (const Tags tags : kinds) sample_.events.push_back({.tags = tags});
    evaluator_.start(sample_);
  }

  bool may_have_members(int index) {
    if (known_[index]) return *known_[index];
    known_[index] = true;  // for a recursion
    return *(known_[index] = find_out(index));
  }

 private:
  [[nodiscard]] bool is_by_kind(const Node& node) const {
    if (!node.is_set || node.kind == Node::Kind::kVariable) return false;
    return node.kind != Node::Kind::kOperation ||
           (is_by_kind(model_.nodes[node.left]) &&
            (node.right < 0 || is_by_kind(model_.nodes[node.right])));
  }

  bool find_out(int index) {
    const Node& node = model_.nodes[index];
    if (is_by_kind(node)) return evaluator_.value(index).first(0) >= 0;
    if (node.kind != Node::Kind::kOperation) return node.kind != Node::Kind::kNothing;
    if (node.op == Operator::kComplement) return true;
    if (node.op == Operator::kUnion)
      return may_have_members(node.left) || may_have_members(node.right);
    return may_have_members(node.left) &&
           (node.right < 0 || node.op == Operator::kDifference || may_have_members(node.right));
  }

  const Model& model_;
  Execution sample_;
  Evaluator evaluator_;
  std::vector<std::optional<bool>> known_;
};

bool only_shows_states(const Subject& subject) {
  // The kernel's model may let a value through a branch that nothing else would give.
  const auto branches = [](const SubjectThread& thread) {
    return std::ranges::any_of(thread.routine.steps, &Step::is_branch);
  };
  return always_ends(subject) && subject.test->question.assertions.empty() &&
         subject.test->groups.empty() &&
         !(subject.is_kernel_source && std::ranges::any_of(subject.threads, branches));
}

}  // namespace

bool always_ends(const Subject& subject) {
  const AddressSpace& space = *subject.space;
  for (const SubjectThread& thread : subject.threads) {
    const Program program(subject, thread, false);
    if (thread.is_function || !program.live.empty()) return false;
    for (size_t i = 0; i < program.steps.size(); ++i) {
      const Step& step = program.steps[i];
      if (step.is<step::Undefined>() || step.is<step::Stop>() ||
          (step.is<Op>() && is_division(step.get<Op>())))
        return false;
      if (!step.reads() && !step.writes()) continue;
      const Operand& address = step.in[0];
      if (address.is_register() && program.settled_from[address.reg] != 0) return false;
      const int64_t word =
          (address.is_register() ? program.initial[address.reg] : program.constants[i][0]).value;
      const int location = space.location_of(word);
      if (location < 0 || word != AddressSpace::start_of(location) ||
          step.access()->type.bytes != subject.test->locations[location].type.bytes)
        return false;
    }
  }
  return true;
}

bool may_be_raised(const Axiom& flag, const Model& model, const Subject& subject) {
  return flag.node == Axiom::kInRest || !flag.is_negated ||
         Kinds(model, subject).may_have_members(flag.node);
}

std::optional<UnseenStates> UnseenStates::of(const Subject& subject) {
  constexpr size_t kMostStates = 1 << 16;
  if (!only_shows_states(subject)) return std::nullopt;
  const AddressSpace& space = *subject.space;
  const Question& question = subject.test->question;
  const Flow flow = trace_flow(subject, space);
  UnseenStates unseen(subject);
  size_t states = 1;
  for (int i = 0; i < question.shown; ++i) {
    const Values& finals = flow.finals[i];
    std::set<int64_t> values;
    for (const int64_t word : finals.known) values.insert(question.observed[i].type.wrap(word));
    states *= values.size();
    if (finals.is_any || finals.targets.any() || states == 0 || states > kMostStates)
      return std::nullopt;
    unseen.values_.emplace_back(values.begin(), values.end());
  }
  unseen.is_found_.resize(states);
  return unseen;
}

void UnseenStates::note(const State& state) {
  size_t number = 0;
  for (size_t i = 0; i < values_.size(); ++i) {
    const auto digit = std::find(values_[i].begin(), values_[i].end(), state[i].number);
    if (digit == values_[i].end()) return;
    number = number * values_[i].size() + (digit - values_[i].begin());
  }
  is_found_[number] = true;
}

bool UnseenStates::is_exhausted(const std::vector<ThreadRunner>& runners) const {
  return is_exhausted(runners, 0, 0);
}

bool UnseenStates::is_exhausted(const std::vector<ThreadRunner>& runners, size_t observable,
                                size_t number) const {
  if (observable == values_.size()) return is_found_[number];
  const Observable& item = subject_->test->question.observed[observable];
  std::optional<int64_t> settled;
  if (item.is_register()) {
    const int reg = subject_->threads[item.thread].results.at(static_cast<int>(observable));
    if (runners[item.thread].is_settled(reg))
      settled = item.type.wrap(runners[item.thread].reg(reg).value);
  }
  const std::vector<int64_t>& values = values_[observable];
  bool has_any = false;
  for (size_t digit = 0; digit < values.size(); ++digit) {
    if (settled && *settled != values[digit]) continue;
    if (!is_exhausted(runners, observable + 1, number * values.size() + digit)) return false;
    has_any = true;
  }
  return has_any;
}

}  // namespace fenceline::model
