#include "checker/emulate/process.h"

#include "base/limits.h"
#include "checker/emulate/call.h"

namespace fenceline::emulate {

using Link = model::Traits::Link;

Process::Process(model::LinkedCode& linked, const Test& own_test, const StateType& state,
                 model::Traits* model_traits, const model::Effort& own_effort)
    : code(linked),
      test(own_test),
      effort(own_effort),
      tearing(code.table().tearing(code.features())),
      map(code, state),
      traits_(model_traits) {
  const Convention& convention = code.table().convention;
  const auto number = [&](const std::string& name) {
    return name.empty() ? kNoRegister : code.reg(name);
  };
  registers = {{},
               number(convention.result),
               number(convention.second_result),
               number(convention.stack),
               number(convention.entry),
               number(code.thread_pointer()),
               number(convention.link),
               number(model::Decoder::kVectorState)};
  for (const std::string& name : convention.arguments) registers.arguments.push_back(number(name));
  const LeastOrders& least = code.table().least_orders;
  acquire_read = model::tag_named(least.acquire_read);
  acquire_fence = model::tag_named(least.acquire_fence);
  release_write = model::tag_named(least.release_write);
  release_fence = model::tag_named(least.release_fence);
  full_fence = model::tag_named(least.full_fence);
  picks_order = traits_ != nullptr &&
                !traits_->allows_ring({{.kind = Link::Kind::kPick}, {.kind = Link::Kind::kData}});
}

void Process::start_pass() {
  sharing.start_pass();
  lessons.start_pass();
  behaviours = {};
  starts_.clear();
  cells.clear();
  repeated_cells.clear();
  cell_numbers_.clear();
  has_lost_patience = false;
}

int Process::cell_for(const Sharing::Extent& extent) {
  const auto [found, is_new] = cell_numbers_.try_emplace(extent.address, cells.size());
  if (is_new)
    cells.push_back({extent.address, extent.bytes, extent.is_contended,
                     map.initial(extent.address, extent.bytes)});
  return found->second;
}

bool Process::may_pass(Tags read, Tags write, Tags fence) {
  const auto [found, is_new] = passes_.try_emplace({read, write, fence}, false);
  if (is_new && traits_ != nullptr) {
    found->second = traits_->allows_ring(
        {{read, write, fence != 0 ? Link::Kind::kFence : Link::Kind::kNone, fence},
         {.kind = Link::Kind::kData}});
  }
  return found->second;
}

std::optional<int> Process::child_of(int parent, int serial) {
  const size_t next = std::max<size_t>(test.threads.size(), 1) + children_.size();
  if (next >= limits::kThreads && !children_.contains({parent, serial})) return std::nullopt;
  return children_.try_emplace({parent, serial}, next).first->second;
}

Branch& Process::start_of(int thread, Life life, const Handler& start) {
  Branch*& root = starts_[{thread, start}];
  if (root == nullptr)
    root = &behaviours.start(Cpu(*this, Cpu::Phase::kRacing, thread, life, start));
  return *root;
}

const Description* Process::description_at(int64_t address) {
  const auto [found, is_new] = descriptions_.try_emplace(address);
  if (is_new) found->second = description_of(code.call_at(address));
  return found->second;
}

}  // namespace fenceline::emulate
