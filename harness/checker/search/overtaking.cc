#include "checker/search/overtaking.h"

#include <algorithm>
#include <array>
#include <functional>
#include <optional>

namespace fenceline::model {
namespace {

// The tags that a read may turn out to have. A lock that is not taken leads to no write.
std::array<Tags, 2> read_tags_of(const Step& step) {
  const auto& read = step.get<step::Access>();
  const bool may_fail = read.operation == Operation::kCas && (!read.is_on_lock || read.is_try_lock);
  const bool inspects_lock = read.operation == Operation::kLoad && read.is_on_lock;
  return {read.tags.read, may_fail || inspects_lock ? read.tags.failed_read : read.tags.read};
}

// What holds on every path from the read to a step.
struct Ties {
  std::vector<bool> computed;  // by register: from what was read
  bool has_branched = false;   // on such a register
  bool keeps_address = true;   // the read's address is still in its register
  Tags fences = 0;

  bool operator==(const Ties&) const = default;

  [[nodiscard]] bool covers(const Operand& operand) const {
    return operand.is_register() && computed[operand.reg];
  }

  void meet(const Ties& other) {
    for (size_t reg = 0; reg < computed.size(); ++reg)
      computed[reg] = computed[reg] && other.computed[reg];
    has_branched = has_branched && other.has_branched;
    keeps_address = keeps_address && other.keeps_address;
    fences &= other.fences;
  }

  void pass(const Step& step, const Operand& address) {
    const bool depends = covers(step.in[0]) || covers(step.in[1]);
    if (const auto* branch = step.as<step::Branch>(); branch && !branch->is_within_instruction)
      has_branched = has_branched || depends;
    if (step.access() && step.access()->is_fence()) fences |= step.access()->tags.fence;
    for (const int reg : step.results()) {
      if (reg == kNoRegister) continue;
      computed[reg] = depends && !step.access() && !step.is<step::Select>();
      keeps_address = keeps_address && reg != address.reg;
    }
  }
};

// The branch, if any, that goes back to a load-reserve only when its store-conditional has failed,
// with no other access on the way round. The read that is made again then stands for the first.
std::optional<size_t> retry_of(const Program& program, size_t read) {
  const std::vector<Step>& steps = program.steps;
  const auto is_access = [](const Step& step) { return step.access() != nullptr; };
  const auto store =
      std::find_if(steps.begin() + static_cast<long>(read) + 1, steps.end(), is_access);
  if (store == steps.end() || store->access()->operation != Operation::kStore ||
      (store->access()->tags.write & (tag::kExclusive | tag::kRmw)) != tag::kExclusive)
    return std::nullopt;
  std::map<int, int64_t> known = {{store->result, 0}};  // once it has succeeded
  for (size_t at = store - steps.begin() + 1; at < steps.size(); ++at) {
    const Step& step = steps[at];
    std::array<int64_t, 2> in = {program.constants[at][0].value, program.constants[at][1].value};
    for (const size_t k : {0, 1}) {
      if (step.in[k].is_register() && !known.contains(step.in[k].reg)) return std::nullopt;
      if (step.in[k].is_register()) in.at(k) = known[step.in[k].reg];
    }
    if (const auto* branch = step.as<step::Branch>()) {
      const bool repeats =
          program.labels[branch->label] + 1 == read && apply(branch->comparison, in[0], in[1]) == 0;
      return repeats ? std::optional(at) : std::nullopt;
    }
    if (const auto* narrow = step.as<step::Narrow>()) {
      known[step.result] = narrow->type.wrap(in[0]);
    } else if (step.is<step::Move>() || step.is<Op>()) {
      known[step.result] = step.is<Op>() ? apply(step.get<Op>(), in[0], in[1]).value_or(0) : in[0];
    } else {
      return std::nullopt;
    }
  }
  return std::nullopt;
}

// By step; nothing for one that can follow the read only after what `holds_all_writes`.
std::vector<std::optional<Ties>> ties_after(
    const Subject& subject, const Program& program, size_t read,
    const std::function<bool(const Ties&)>& holds_all_writes) {
  const Step& first = program.steps[read];
  std::vector<std::optional<Ties>> all(program.steps.size() + 1);
  Ties& start = all[read + 1].emplace(Ties{std::vector<bool>(program.initial.size())});
  const std::optional<size_t> retry = retry_of(program, read);
  start.pass(first, first.in[0]);
  if (first.result != kNoRegister)
    start.computed[first.result] =
        first.access()->operation != Operation::kCas || !subject.cas_may_forward;
  for (std::vector<size_t> open = {read + 1}; !open.empty();) {
    const size_t at = open.back();
    open.pop_back();
    if (at == program.steps.size()) continue;
    const Step& step = program.steps[at];
    Ties after = *all[at];
    after.pass(step, first.in[0]);
    if (holds_all_writes(after)) continue;
    const auto reach = [&](size_t next) {
      Ties joined = after;
      if (all[next]) joined.meet(*all[next]);
      if (all[next] != joined) open.push_back(next);
      all[next] = std::move(joined);
    };
    if (!step.is<step::Jump>() && !step.is<step::Stop>()) reach(at + 1);
    if (step.is<step::Jump>() || (step.is<step::Branch>() && (at != retry || !after.keeps_address)))
      reach(program.labels[*step.target()]);
  }
  return all;
}

}  // namespace

LocationBits overtaking_writes(const Subject& subject, const Program& program, size_t read,
                               Traits& traits, int threads) {
  using Kind = Traits::Link::Kind;
  const Step& first = program.steps[read];
  const auto forbids = [&](Kind kind, Tags write, Tags fence = 0) {
    return std::ranges::none_of(read_tags_of(first), [&](Tags tags) {
      return traits.allows_load_buffering(std::max(threads, 3), false, {tags, write, kind, fence});
    });
  };
  // Only machine code is sure to keep its dependencies.
  const auto holds_all_writes = [&](const Ties& ties) {
    for (Tags rest = subject.is_code ? ties.fences : 0; rest != 0; rest &= rest - 1) {
      if (forbids(Kind::kFence, 0, rest & -rest)) return true;
    }
    return subject.is_code && ties.has_branched && forbids(Kind::kControl, 0);
  };
  const auto is_loose = [&](const Step& write, const Ties& ties) {
    const auto is_tied = [&](bool is_there, Kind kind) {
      return is_there && forbids(kind, write.access()->tags.write);
    };
    const bool is_same_cell = ties.keeps_address && write.in[0] == first.in[0];
    const bool stores_it =
        write.access()->operation == Operation::kStore && ties.covers(write.in[1]);
    return !is_tied(true, Kind::kNone) && !is_tied(is_same_cell, Kind::kSameCell) &&
           !is_tied(subject.is_code && ties.covers(write.in[0]), Kind::kAddress) &&
           !is_tied(subject.is_code && stores_it, Kind::kData);
  };
  LocationBits found = 0;
  if (first.writes() && is_loose(first, {std::vector<bool>(program.initial.size())}))
    found = program.targets[read];
  const std::vector<std::optional<Ties>> all = ties_after(subject, program, read, holds_all_writes);
  for (size_t i = 0; i < program.steps.size(); ++i) {
    const Step& step = program.steps[i];
    if (step.writes() && all[i] && is_loose(step, *all[i])) found |= program.targets[i];
  }
  return found;
}

Links links_from(const Subject& subject, const Program& program, size_t read) {
  using Kind = Traits::Link::Kind;
  const Step& first = program.steps[read];
  Links links;
  if (first.writes())
    links[{first.access()->tags.read, first.access()->tags.write}] = program.targets[read];
  const std::vector<std::optional<Ties>> all =
      ties_after(subject, program, read, [](const Ties&) { return false; });
  for (size_t i = 0; i < program.steps.size(); ++i) {
    if (!all[i] || !program.steps[i].writes()) continue;
    // Of several fences the order is not known, and it can matter.
    const Tags fences = all[i]->fences;
    const Tags fence = (fences & (fences - 1)) == 0 ? fences : 0;
    for (const Tags tags : read_tags_of(first)) {
      links[{tags, program.steps[i].access()->tags.write, fence == 0 ? Kind::kNone : Kind::kFence,
             fence}] |= program.targets[i];
    }
  }
  return links;
}

}  // namespace fenceline::model
