// Adds a thread's events to its tree, with what orders them.
#include "checker/emulate/cpu.h"
#include "checker/trust/access.h"

namespace fenceline::emulate {
namespace {

uint64_t shape_of(const Node& node, const Process& process) {
  uint64_t hash = static_cast<uint64_t>(node.kind) + 1;
  const auto add = [&](uint64_t value) { hash = trust::hashed(hash, value); };
  const auto add_tags = [&](Tags tags) { add(trust::digest_of(tags, 0)); };
  const auto add_origin = [&](Origin origin) {
    for (const int event : process.origins.members(origin)) add(node.index - event);
    add(0);
  };
  for (const Mark& mark : node.marks) {
    for (const Origin origin : {mark.control.direct, mark.control.picked, mark.success,
                                mark.address.direct, mark.address.picked})
      add_origin(origin);
    add_tags(mark.fence);
  }
  for (const Origin origin : {node.address_from.direct, node.address_from.picked,
                              node.data_from.direct, node.data_from.picked})
    add_origin(origin);
  for (const int cell : node.cells) add(process.cells[cell].address);
  add(static_cast<int>(node.grouping) + 4 * node.whole_within + (node.is_paired ? 128 : 0));
  return hash;
}

}  // namespace

// No later write passes these.
void Cpu::settle_reads(const Sources& sources) {
  const Origin origin = process_->picks_order ? sources.picked : sources.direct;
  if (origin != 0)
    std::erase_if(loose_reads_, [&](const Branch* read) {
      return process_->origins.has(origin, read->from->index);
    });
}

void Cpu::note_use_as_address(const Word& address) {
  if (address.from.picked == 0) return;
  marks_.back().address = process_->origins.join(marks_.back().address, address.from);
  settle_reads(address.from);
}

void Cpu::note_control(const Word& word) {
  Mark& mark = marks_.back();
  mark.control = process_->origins.join(mark.control, word.from);
  mark.success = process_->origins.join(mark.success, word.success);
  state_.steered += word.is_contended ? 1 : 0;
  settle_reads(word.from);
}

void Cpu::fence(Tags tags) {
  if (tags == 0 || is_replaying() || phase_ != Phase::kRacing) return;
  const Mark& open = marks_.back();
  const bool is_repeat = marks_.size() > 1 && marks_[marks_.size() - 2].fence == tags &&
                         open.control.picked == 0 && open.success == 0 && open.address.picked == 0;
  if (is_repeat) return;
  marks_.back().fence = tags;
  marks_.emplace_back();
  std::erase_if(loose_reads_,
                [&](const Branch* read) { return !process_->may_pass(read->tags, 0, tags); });
}

int Cpu::choose(int choices) {
  if (phase_ != Phase::kRacing) return 0;
  const Word answer =
      logged([&]() -> Value { stop_at({.kind = Node::Kind::kChoice, .choices = choices}); })[0];
  if (!is_replaying()) ++state_.steered;
  return static_cast<int>(answer.value);
}

int Cpu::variant_of_read(int variants) {
  return static_cast<int>(logged([&] {
                            if (phase_ != Phase::kRacing || last_->from == nullptr ||
                                !last_->from->is_read())
                              return Value{};
                            last_->variants = variants;
                            return Value{Word{{last_->variant}}};
                          })[0]
                              .value);
}

// A thread that is run again to get back to a node finds its events there already.
Node& Cpu::add(Node node) {
  if (trial_) {
    // Only a read or a choice can be made again from where it was.
    if (!node.is_read() && node.kind != Node::Kind::kChoice) trial_.reset();
    throw Paused{};
  }
  node.index = state_.events;
  node.before = last_;
  node.marks = std::exchange(marks_, std::vector<Mark>(1));
  node.notes = std::exchange(notes_, {});
  node.culprit = culprit;
  node.instruction = next_;
  if (node.is_event()) ++state_.events;
  settle_reads(node.address_from);
  if (last_->next != nullptr) return *last_->next;
  node.shape = shape_of(node, *process_);
  return *(last_->next = &process_->behaviours.new_node(std::move(node)));
}

void Cpu::add_write(Node node, std::vector<Datum> values) {
  constexpr int kMostEvents = 4000;
  if (state_.events >= kMostEvents)
    fail(Unknown{.reason = Unknown::Reason::kEvents, .number = kMostEvents});
  const Origin data = process_->picks_order ? node.data_from.picked : node.data_from.direct;
  settle_reads(node.address_from);
  std::erase_if(loose_reads_,
                [&](const Branch* read) { return !process_->may_pass(read->tags, 0); });
  for (const Branch* read : loose_reads_) {
    if (process_->origins.has(data, read->from->index) || read->from->cells == node.cells ||
        !process_->may_pass(read->tags, node.tags))
      continue;
    node.passed.push_back(read->from->index);
    read->from->is_passed = true;
  }
  Node& added = add(std::move(node));
  if (added.branches.empty())
    added.branches = {
        &process_->behaviours.new_branch({&added, nullptr, std::move(values), added.tags})};
  last_ = added.branches[0];
}

void Cpu::stop_at(Node node) {
  const bool is_new = last_->next == nullptr;
  Node& added = add(std::move(node));
  // The first of a thread's reads is where any run back to a later one can start.
  const Branch* earlier = added.before;
  while (earlier->from != nullptr && earlier->from->is_write()) earlier = earlier->from->before;
  constexpr int kSpacing = 16;
  if (is_new &&
      (added.kind == Node::Kind::kEnd ||
       (added.is_event() && (earlier->from == nullptr || process_->behaviours.has_room_for_cpu() ||
                             added.index % kSpacing == 0)))) {
    const auto copy = std::make_shared<Cpu>(*this);
    if (added.kind == Node::Kind::kEnd && phase_ != Phase::kFirst) {
      copy->state_.registers = std::vector<Word>();
      copy->log_ = std::vector<Value>();
    }
    added.cpu = copy;
  }
  throw Stopped{};
}

void Cpu::spin(Spin spin) { stop_at({.kind = Node::Kind::kSpin, .spin = std::move(spin)}); }

void Cpu::arrive(int64_t head, size_t depth, bool has_come_round) {
  if (trial_) return;
  reg(static_cast<int>(process_->code.registers().size()) - 1);
  Rounds::Verdict verdict = rounds_.arrive(
      {*process_, head, depth, has_come_round, last_, phase_ == Phase::kRacing}, state_);
  if (verdict.spin) spin(std::move(*verdict.spin));
  if (verdict.steered_rounds > process_->rounds)
    fail(Unknown{Unknown::Reason::kLoopBound, culprit, {}, static_cast<double>(process_->rounds)});
}

}  // namespace fenceline::emulate
