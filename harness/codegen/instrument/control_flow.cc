#include "codegen/instrument/control_flow.h"

#include <map>

#include "base/text.h"

namespace fenceline::instrument {
namespace {

bool never_returns(std::string_view symbol) {
  return contains(
             {"__assert_fail", "abort", "exit", "__cxa_throw", "__cxa_rethrow", "_Unwind_Resume",
              "_ZSt9terminatev", "__clang_call_terminate", "__stack_chk_fail"},
             symbol) ||
         symbol.find("__throw_") != std::string_view::npos;
}

// Every cycle has an edge back to a block that a depth-first walk is still inside. The walk does
// not go on from a block that `ends_cycles`.
void mark_loop_heads(std::vector<BasicBlock>& blocks, const std::vector<bool>& ends_cycles) {
  enum class Visit { kNotYet, kInside, kDone };
  std::vector<Visit> visits(blocks.size());
  for (size_t root = 0; root < blocks.size(); ++root) {
    if (visits[root] != Visit::kNotYet) continue;
    std::vector<std::pair<size_t, size_t>> path = {{root, 0}};
    while (!path.empty()) {
      auto& [block, edge] = path.back();
      visits[block] =
          edge < blocks[block].next.size() && !ends_cycles[block] ? Visit::kInside : Visit::kDone;
      if (visits[block] == Visit::kDone) {
        path.pop_back();
        continue;
      }
      const size_t next = blocks[block].next[edge++];
      blocks[next].is_loop_head |= visits[next] == Visit::kInside;
      if (visits[next] == Visit::kNotYet) path.emplace_back(next, 0);
    }
  }
}

}  // namespace

std::vector<BasicBlock> blocks_of(const Listing& listing, const Function& function) {
  const std::vector<Line>& lines = listing.lines;
  std::set<std::string_view> jumped_to;
  for (size_t i = function.first; i < function.end; ++i) {
    if (lines[i].is_jump()) jumped_to.insert(lines[i].target());
  }
  std::vector<BasicBlock> blocks(1);
  std::map<std::string_view, size_t> labels;
  std::vector<size_t> labelled;
  for (size_t i = function.first + 1; i < function.end; ++i) {
    const Line& line = lines[i];
    if (line.is_inline) continue;
    // GCC's labels for code are .L and a number; the others are for debugging.
    const bool is_for_code =
        line.name.starts_with(".LBB") || (line.name.size() > 2 && is_digit(line.name[2]));
    if (line.kind == Line::Kind::kLabel && (jumped_to.contains(line.name) || is_for_code)) {
      if (!blocks.back().lines.empty()) blocks.emplace_back();
      labelled.push_back(labels[line.name] = blocks.size() - 1);
    }
    if (line.kind != Line::Kind::kInstruction) continue;
    blocks.back().lines.push_back(i);
    if (line.is_jump() || line.is_call() || line.is_return() || line.name == "ud2")
      blocks.emplace_back();
  }
  // A round that starts or joins a thread is never futile, and threads are limited.
  std::vector<bool> ends_cycles(blocks.size());
  for (size_t b = 0; b + 1 < blocks.size(); ++b) {
    const Line& last = lines[blocks[b].lines.back()];
    ends_cycles[b] = contains({"pthread_create", "pthread_join"}, last.target());
    std::vector<size_t>& next = blocks[b].next;
    if (!last.name.starts_with("jmp") && !last.is_return() && last.name != "ud2" &&
        !(last.is_call() && never_returns(last.target())))
      next.push_back(b + 1);
    if (last.is_jump() && last.target().empty()) next = labelled;
    if (const auto found = labels.find(last.target()); last.is_jump() && found != labels.end())
      next.push_back(found->second);
  }
  for (size_t b = 1; b < blocks.size(); ++b) blocks[b].is_landing_pad = true;
  for (const BasicBlock& block : blocks) {
    for (const size_t next : block.next) blocks[next].is_landing_pad = false;
  }
  mark_loop_heads(blocks, ends_cycles);
  return blocks;
}

}  // namespace fenceline::instrument
