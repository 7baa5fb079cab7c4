#include "frontend/c/returns.h"

#include <algorithm>

#include "frontend/c/c_library.h"

namespace fenceline {
namespace {

class ReturnReplacer {
 public:
  explicit ReturnReplacer(const std::function<Expr(Position)>& new_flag) : new_flag_(new_flag) {}

  Block run(Block block) {
    replace(block, false, true);
    if (flag_) block.insert(block.begin(), set_flag(0, flag_->where));
    return block;
  }

 private:
  using enum Statement::Kind;

  static bool may_return(const Statement& each) {
    return each.kind == kReturn || has_jump(each.body, kReturn) ||
           has_jump(each.otherwise, kReturn);
  }

  static bool always_returns(const Block& block) {
    return std::ranges::any_of(block, [](const Statement& each) {
      return each.kind == kReturn ||
             (each.kind == kIf && always_returns(each.body) && always_returns(each.otherwise));
    });
  }

  Expr flag(Position where) { return flag_ ? *flag_ : flag_.emplace(new_flag_(where)); }

  Statement set_flag(int value, Position where) {
    return {kExpression, assign_to(flag(where), make_int(value, where))};
  }

  // With `is_last`, nothing of the function follows the block, or the loop that it is in.
  void replace(Block& block, bool is_in_loop, bool is_last) {
    const auto first = std::ranges::find_if(block, may_return);
    if (first == block.end()) return;
    Block rest(first + 1, block.end());
    Statement statement = std::move(*first);
    block.erase(first, block.end());
    const Position where = statement.expr.where;
    const Statement leave{kBreak, make_int(0, where)};
    if (statement.kind == kReturn) {
      if (!is_last) block.push_back(set_flag(1, where));
      if (is_in_loop) block.push_back(leave);
      return;
    }
    const bool is_branch = statement.kind == kIf;
    if (is_branch && !is_in_loop &&
        (always_returns(statement.body) || always_returns(statement.otherwise))) {
      Block& goes_on = always_returns(statement.body) ? statement.otherwise : statement.body;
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

  const std::function<Expr(Position)>& new_flag_;
  std::optional<Expr> flag_;
};

}  // namespace

Block replace_returns(Block block, const std::function<Expr(Position)>& new_flag) {
  return ReturnReplacer(new_flag).run(std::move(block));
}

}  // namespace fenceline
