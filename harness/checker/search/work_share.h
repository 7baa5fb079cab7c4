// Shares one depth-first search among several CPUs, with no queue of work.
//
// Each walks the same top of the tree, until the forks above it multiply to a few thousand. The
// branches below that are numbered as they are met, and each goes to whoever draws its ticket.
#pragma once

#include <atomic>

namespace fenceline::model {

class WorkShare {
 public:
  struct Tickets {
    std::atomic<long> next{0};
    std::atomic<bool> is_called_off{false};
  };

  // With no `tickets`, it has the whole tree.
  explicit WorkShare(Tickets* tickets = nullptr)
      : tickets_(tickets),
        is_at_top_(tickets != nullptr),
        ticket_(is_at_top_ ? tickets->next++ : 0) {}

  // There, all must make the same choices.
  [[nodiscard]] bool is_at_top() const { return is_at_top_; }
  [[nodiscard]] bool is_called_off() const {
    return tickets_ != nullptr && tickets_->is_called_off;
  }
  void note_fork(int choices) { width_ *= choices; }

  // Calls `explore`, unless the branch is another's.
  template <typename Explore>
  void descend(const Explore& explore) {
    const double width = width_;
    if (!is_at_top_ || width < kWidthOfTop) {
      explore();
    } else if (branches_++ == ticket_) {
      is_at_top_ = false;
      explore();
      is_at_top_ = true;
      ticket_ = tickets_->next++;
    }
    width_ = width;
  }

 private:
  static constexpr double kWidthOfTop = 4096;

  Tickets* tickets_;
  bool is_at_top_;
  long ticket_;
  long branches_ = 0;  // those below the top that it has come to
  double width_ = 1;   // the product of the forks on the way here
};

}  // namespace fenceline::model
