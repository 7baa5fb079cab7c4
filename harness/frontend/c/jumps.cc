#include "frontend/c/jumps.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "frontend/c/c_library.h"

namespace fenceline {
namespace {

using enum Statement::Kind;

// With no label, a plain `return`.
bool is_jump(const Statement& each, const std::string& label) {
  return each.kind == kReturn && each.expr.name() == label;
}

bool may_jump(const Statement& each, const std::string& label) {
  const auto inner = [&](const Statement& other) { return may_jump(other, label); };
  return is_jump(each, label) || std::ranges::any_of(each.body, inner) ||
         std::ranges::any_of(each.otherwise, inner);
}

Statement set_to(const Expr& flag, int value, Position where) {
  return {kExpression, assign_to(flag, make_int(value, where))};
}

// Makes each jump to one label skip the rest of a block.
class JumpReplacer {
 public:
  JumpReplacer(std::string label, const NewFlag& new_flag)
      : label_(std::move(label)), new_flag_(new_flag) {}

  Block skip_to_end(Block block) { return replaced(std::move(block), true); }

  // The label is at the block's start.
  Statement repeat(Block block, Position where) {
    block = replaced(std::move(block), false);
    // No goto is left if all were dead code.
    return {kDoWhile, flag_.value_or(make_int(0, where)), std::move(block)};
  }

 private:
  Block replaced(Block block, bool is_last) {
    replace(block, false, is_last);
    if (flag_) block.insert(block.begin(), set_to(*flag_, 0, flag_->where));
    return block;
  }

  [[nodiscard]] bool always_jumps(const Block& block) const {
    return std::ranges::any_of(block, [&](const Statement& each) {
      return is_jump(each, label_) ||
             (each.kind == kIf && always_jumps(each.body) && always_jumps(each.otherwise));
    });
  }

  Expr flag(Position where) { return flag_ ? *flag_ : flag_.emplace(new_flag_(where)); }

  // With `is_last`, nothing that follows the block, or the loop that it is in, needs the flag.
  void replace(Block& block, bool is_in_loop, bool is_last) {
    const auto first =
        std::ranges::find_if(block, [&](const Statement& each) { return may_jump(each, label_); });
    if (first == block.end()) return;
    Block rest(first + 1, block.end());
    Statement statement = std::move(*first);
    block.erase(first, block.end());
    const Position where = statement.expr.where;
    const Statement leave{kBreak, make_int(0, where)};
    if (statement.kind == kReturn) {
      if (!is_last) block.push_back(set_to(flag(where), 1, where));
      if (is_in_loop) block.push_back(leave);
      return;
    }
    const bool is_branch = statement.kind == kIf;
    if (is_branch && !is_in_loop &&
        (always_jumps(statement.body) || always_jumps(statement.otherwise))) {
      Block& goes_on = always_jumps(statement.body) ? statement.otherwise : statement.body;
      goes_on.insert(goes_on.end(), rest.begin(), rest.end());
      rest.clear();
    }
    const bool skips_rest = is_in_loop ? is_branch : rest.empty();
    replace(statement.body, is_in_loop || !is_branch, is_last && skips_rest);
    replace(statement.otherwise, is_in_loop, is_last && skips_rest);
    replace(rest, is_in_loop, is_last);
    block.push_back(std::move(statement));
    if (skips_rest) {
      block.insert(block.end(), rest.begin(), rest.end());
    } else {
      block.push_back({kIf, flag(where), is_in_loop ? Block{leave} : Block{}, std::move(rest)});
    }
  }

  std::string label_;
  const NewFlag& new_flag_;
  std::optional<Expr> flag_;
};

// How many of the block's statements it takes to include the last that may jump to the label.
size_t reach_of(const Block& block, const std::string& label) {
  const auto jumps = [&](const Statement& each) { return may_jump(each, label); };
  return block.rend() - std::find_if(block.rbegin(), block.rend(), jumps);
}

// The statements that the first label is jumped back over, and those of any such loop that starts
// among them. They are taken out of `parts`.
std::vector<Labelled> take_loop(std::span<Labelled> parts) {
  std::pair<size_t, size_t> end;  // the last part, and how much of it
  for (size_t head = 0; head <= end.first; ++head) {
    for (size_t i = head; i < parts.size(); ++i) {
      if (const size_t reach = reach_of(parts[i].block, parts[head].label); reach > 0)
        end = std::max(end, {i, reach});
    }
  }
  std::vector<Labelled> loop;
  for (size_t i = 0; end.second > 0 && i <= end.first; ++i) {
    Block& block = parts[i].block;
    const auto last = i == end.first ? block.begin() + static_cast<int>(end.second) : block.end();
    loop.push_back({std::exchange(parts[i].label, ""), Block(block.begin(), last)});
    block.erase(block.begin(), last);
  }
  return loop;
}

}  // namespace

Statement make_goto(const std::string& label, Position where) {
  return {kReturn, make_address(label, where)};
}

Block replace_gotos(std::span<Labelled> parts, const NewFlag& new_flag) {
  Block done;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (const std::string label = parts[i].label; !label.empty()) {
      done = JumpReplacer(label, new_flag).skip_to_end(std::move(done));
      if (std::vector<Labelled> loop = take_loop(parts.subspan(i)); !loop.empty()) {
        loop[0].label.clear();
        const Position where = loop.back().block.back().expr.where;
        Block body = replace_gotos(loop, new_flag);
        if (has_jump(body, kBreak) || has_jump(body, kContinue))
          throw Error(where, "goto " + label + " cannot go back over a break or a continue here");
        done.push_back(JumpReplacer(label, new_flag).repeat(std::move(body), where));
      }
    }
    std::ranges::move(parts[i].block, std::back_inserter(done));
  }
  return done;
}

void refuse_gotos(const Block& block) {
  for_each_statement(block, [](const Statement& each) {
    if (each.kind == kReturn && !each.expr.name().empty()) {
      throw Error(each.expr.where, "there is no label " + each.expr.name() +
                                       " in reach; a goto cannot enter a block or a loop");
    }
  });
}

Block replace_returns(Block block, const NewFlag& new_flag) {
  return JumpReplacer("", new_flag).skip_to_end(std::move(block));
}

}  // namespace fenceline
