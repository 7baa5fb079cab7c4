#include "codegen/instrument/liveness.h"

#include <algorithm>
#include <utility>

#include "codegen/instrument/control_flow.h"
#include "codegen/instrument/known_calls.h"
#include "codegen/instrument/operands.h"
#include "codegen/library/symbolizer.h"

namespace fenceline::instrument {
namespace {

using FrameSet = decltype(Live::frame);
using Summary = LivenessAnalysis::Summary;

constexpr std::array kArguments = {4, 3, 2, 1, 5, 6};  // in kRegisters
constexpr uint64_t kAllVectors = uint64_t{0xFFFF} << 32U;
constexpr uint64_t kVectorArguments = uint64_t{0xFF} << 32U;
constexpr uint64_t kChangedByCalls = (Live::low_byte(kCallerSaved) - 1) | kAllVectors;
constexpr uint64_t kResults = Live::whole(0) | Live::whole(2) | Live::vector(0) | Live::vector(1);

// Beside the registers that are defined: %rdx is no longer the third argument, and may be a result.
constexpr uint64_t kHasResult = uint64_t{1} << 63U;

uint64_t first_arguments(size_t count) {
  uint64_t bits = 0;
  for (size_t i = 0; i < count; ++i) bits |= Live::whole(kArguments.at(i));
  return bits;
}

FrameSet bytes_at(int offset, int size) {
  const int first = std::clamp(offset, -kMostBelow, kMostAbove);
  const int end = std::clamp(offset + size, -kMostBelow, kMostAbove);
  return first == end
             ? FrameSet{}
             : (~FrameSet{} >> (FrameSet{}.size() - (end - first))) << (first + kMostBelow);
}

bool is_constructor(std::string_view symbol) {
  if (!symbol.starts_with("_ZN")) return false;
  const std::string name = short_name(std::string(symbol));
  const size_t colons = name.rfind("::");
  return colons != std::string::npos &&
         ("::" + name.substr(0, colons)).ends_with(name.substr(colons));
}

// Of one of ThreadSanitizer's hooks.
size_t argument_count(std::string_view name) {
  const auto has = [&](std::string_view part) { return name.find(part) != std::string_view::npos; };
  const size_t words = has("128") ? 2 : 1;
  if (has("compare_exchange")) return 4 + words;
  if (has("fence") || !has("atomic")) return has("range") || has("vptr_update") ? 2 : 1;
  return has("load") ? 2 : 2 + words;
}

// The analysis of one function.
class Flow {
 public:
  Flow(const Listing& listing, const Function& function, LivenessAnalysis& analysis)
      : lines_(listing.lines), analysis_(analysis), blocks_(blocks_of(listing, function)) {
    for (const BasicBlock& block : blocks_) {
      for (const size_t line : block.lines) add(line, effects_[line] = effect_of(lines_[line]));
    }
  }

  [[nodiscard]] bool has_loop() const {
    return std::ranges::any_of(blocks_, &BasicBlock::is_loop_head);
  }
  [[nodiscard]] const FrameFacts& facts() const { return facts_; }

  void find_loops() {
    find_defined();
    for (const BasicBlock& block : blocks_) find_construction(block);
    const std::vector<Live> certain = solve(false);
    const std::vector<Live> possible = solve(true);
    for (size_t b = 0; b < blocks_.size(); ++b) {
      if (!blocks_[b].is_loop_head || blocks_[b].lines.empty()) continue;
      facts_.loops.push_back({blocks_[b].lines[0], certain[b], possible[b]});
    }
  }

  Summary summarise() {
    find_defined();
    Summary summary{solve(false)[0].registers & kChangedByCalls};
    summary.has_wide_result = false;
    for (const auto& [line, defined] : defined_) {
      summary.is_opaque |= leaves(line) && callee_of(line).is_opaque;
      summary.has_wide_result |= lines_[line].is_return() && (defined & kHasResult) != 0;
    }
    return summary;
  }

 private:
  void add(size_t index, const Effect& effect) {
    const Line& line = lines_[index];
    if (!facts_.prologue && line.name.starts_with("mov") &&
        line.operands == std::vector<std::string_view>{"%rsp", "%rbp"})
      facts_.prologue = index;
    facts_.vectors |= (effect.reads | effect.changes) & kAllVectors;
    facts_.takes_addresses |= effect.takes_address;
    if (!effect.frame_named) return;
    const int offset = *effect.frame_named;
    const int size = std::max({effect.frame_read.size, effect.frame_replaced.size, 1});
    if (size <= 8) read_sizes_[offset] = std::max(read_sizes_[offset], effect.frame_read.size);
    if (effect.takes_address) lowest_address_ = std::min(lowest_address_, offset);
    facts_.below = std::clamp((7 - offset) / 8 * 8, facts_.below, kMostBelow);
    if (offset > 0)
      facts_.above = std::clamp((offset + size + 7) / 8 * 8, facts_.above, kMostAbove);
  }

  // What a local held before its constructor is called is dead, though only the callee overwrites
  // it.
  void find_construction(const BasicBlock& block) {
    std::map<uint64_t, int> addresses;  // by register
    for (const size_t index : block.lines) {
      const Line& line = lines_[index];
      const Effect& effect = effects_[index];
      const auto first = addresses.find(Live::whole(kArguments[0]));
      if (line.is_call() && first != addresses.end() && is_constructor(line.target()))
        constructed_[index] = first->second;
      const auto copied = addresses.find(effect.reads);
      std::optional<int> address;
      if (line.name == "leaq" && effect.reads == 0) address = effect.frame_named;
      if (line.name == "movq" && copied != addresses.end() &&
          std::ranges::none_of(line.operands, is_memory))
        address = copied->second;
      std::erase_if(addresses,
                    [&](const auto& each) { return (each.first & effect.changes) != 0; });
      if (address) addresses[effect.changes] = *address;
    }
  }

  // A call, or a jump to another function.
  [[nodiscard]] bool leaves(size_t index) const {
    const Line& line = lines_[index];
    return line.is_call() ||
           (line.is_jump() && !line.target().empty() && !line.target().starts_with(".L"));
  }

  Summary callee_of(size_t index) { return analysis_.summary_of(lines_[index].target()); }

  // A call is taken to read only the registers that hold something on every
  // path to it. The others are what an earlier call left.
  void find_defined() {
    std::vector<uint64_t> at_start(blocks_.size(), ~uint64_t{0});
    at_start[0] = ~(Live::whole(0) | kHasResult);
    for (size_t b = 0; b < blocks_.size(); ++b) {
      if (blocks_[b].is_landing_pad) at_start[b] = ~kChangedByCalls | kResults;
    }
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (size_t b = 0; b < blocks_.size(); ++b) {
        uint64_t defined = at_start[b];
        for (const size_t line : blocks_[b].lines) {
          defined_[line] = defined;
          defined |= effects_[line].changes |
                     ((effects_[line].changes & Live::whole(2)) != 0 ? kHasResult : 0);
          if (!lines_[line].is_call()) continue;
          const uint64_t results =
              callee_of(line).has_wide_result ? kResults | kHasResult : kResults & ~Live::whole(2);
          defined = (defined & ~(kChangedByCalls | kHasResult)) | results;
        }
        for (const size_t next : blocks_[b].next) {
          has_changed |= (at_start[next] & ~defined) != 0;
          at_start[next] &= defined;
        }
      }
    }
  }

  uint64_t arguments_of(size_t line) {
    const uint64_t defined = defined_[line];
    if (const std::optional<uint64_t> known = callee_of(line).arguments) return *known & defined;
    size_t count = 0;
    while (count < kArguments.size() && (defined & Live::whole(kArguments[count])) != 0) ++count;
    return defined & (first_arguments(count) | (facts_.vectors & kVectorArguments));
  }

  void step_back(size_t index, bool follows_pointers, bool is_announced, Live& live) {
    const Effect& effect = effects_[index];
    const FrameSet reachable = facts_.takes_addresses
                                   ? bytes_at(lowest_address_, 2 * kMostBelow + kMostAbove)
                                   : FrameSet{};
    bool reads_unseen = effect.reads_through_pointer && !is_announced;
    bool reads_seen = effect.reads_through_pointer;
    if (leaves(index)) {
      const Summary callee = callee_of(index);
      live.registers = (live.registers & ~kChangedByCalls) | arguments_of(index);
      reads_unseen = callee.is_opaque;
      reads_seen = callee.reads_locals;
    }
    if (lines_[index].is_return()) {
      const uint64_t defined = defined_[index];
      const uint64_t wide = (defined & kHasResult) != 0 ? Live::whole(2) : 0;
      live.registers |= kResults & defined & (Live::whole(0) | wide | facts_.vectors);
    }
    if (const auto made = constructed_.find(index); made != constructed_.end())
      live.frame &= ~bytes_at(made->second, read_sizes_[made->second]);
    live.registers = (live.registers & ~effect.replaces) | effect.reads;
    if (effect.frame_replaced.size > 0)
      live.frame &= ~bytes_at(effect.frame_replaced.offset, effect.frame_replaced.size);
    if (effect.frame_read.size > 0)
      live.frame |= bytes_at(effect.frame_read.offset, effect.frame_read.size);
    if (reads_unseen) live.frame |= reachable;
    if (effect.indexes_frame || (reads_seen && follows_pointers && facts_.takes_addresses))
      live.frame.set();
  }

  // What is live at the start of each block.
  std::vector<Live> solve(bool follows_pointers) {
    std::vector<Live> at_start(blocks_.size());
    const auto join = [](Live& live, const Live& other) {
      live.registers |= other.registers;
      live.frame |= other.frame;
    };
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      Live caught;
      for (size_t b = 0; b < blocks_.size(); ++b) {
        if (blocks_[b].is_landing_pad) join(caught, at_start[b]);
      }
      for (size_t b = blocks_.size(); b-- > 0;) {
        const BasicBlock& block = blocks_[b];
        Live live;
        for (const size_t next : block.next) join(live, at_start[next]);
        if (!block.lines.empty() && lines_[block.lines.back()].is_call() &&
            !lines_[block.lines.back()].target().starts_with("__tsan_"))
          join(live, caught);
        // The compiler announces an access with a call, and then makes it.
        const bool is_announced =
            b > 0 && lines_[blocks_[b - 1].lines.back()].target().starts_with("__tsan_");
        for (size_t i = block.lines.size(); i-- > 0;)
          step_back(block.lines[i], follows_pointers, is_announced, live);
        has_changed |= std::exchange(at_start[b], live) != live;
      }
    }
    return at_start;
  }

  const std::vector<Line>& lines_;

  LivenessAnalysis& analysis_;
  std::vector<BasicBlock> blocks_;
  std::map<size_t, Effect> effects_;
  std::map<size_t, uint64_t> defined_;
  std::map<size_t, int> constructed_;  // the offset of the local, by the line of the call
  std::map<int, int> read_sizes_;  // by offset: an object that starts there is at least so large
  FrameFacts facts_;
  int lowest_address_ = 0;
};

}  // namespace

LivenessAnalysis::LivenessAnalysis(const Listing& listing,
                                   const std::set<std::string_view>& defined)
    : listing_(listing), defined_(defined) {
  for (const Function& function : listing.functions) functions_[function.name] = &function;
}

FrameFacts LivenessAnalysis::facts_of(const Function& function) {
  Flow flow(listing_, function, *this);
  const auto first = listing_.lines.begin();
  const bool is_wide =
      std::any_of(first + function.first, first + function.end, [](const Line& line) {
        return line.kind == Line::Kind::kInstruction &&
               (line.name.starts_with("fld") || line.text.find("%ymm") != std::string_view::npos ||
                line.text.find("%zmm") != std::string_view::npos);
      });
  if (flow.has_loop() && flow.facts().prologue && !is_wide) flow.find_loops();
  FrameFacts facts = flow.facts();
  facts.has_wide_registers = is_wide;
  return facts;
}

Summary LivenessAnalysis::summary_of(std::string_view symbol) {
  // A function that is still being looked at counts as unknown.
  const auto [entry, is_new] = summaries_.try_emplace(symbol);
  if (!is_new || symbol.empty()) return entry->second;
  if (const auto found = functions_.find(symbol); found != functions_.end())
    return entry->second = Flow(listing_, *found->second, *this).summarise();
  if (symbol.starts_with("__tsan_")) {
    // An atomic local is a location of the graph, and only a compare-exchange reads through a
    // pointer.
    const bool reads = symbol.find("compare_exchange") != std::string_view::npos ||
                       symbol.find("mem") != std::string_view::npos;
    return entry->second = {first_arguments(symbol.find("mem") != std::string_view::npos
                                                ? 3
                                                : argument_count(symbol)),
                            false, reads, symbol.find("128") != std::string_view::npos};
  }
  const std::optional<KnownCall> known = known_call(symbol);
  entry->second.is_opaque =
      !defined_.contains(symbol) && known && known->kind != KnownCall::Kind::kSeen;
  entry->second.has_wide_result =
      defined_.contains(symbol) || entry->second.is_opaque || symbol.ends_with("_16");
  return entry->second;
}

}  // namespace fenceline::instrument
