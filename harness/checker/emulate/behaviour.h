// What a thread does is a function of the values that it reads, and so is a tree. A Node is the
// next thing that it does, and each Branch of that is one way in which that can turn out.
//
//     read flag --0--> spin
//               --1--> read data --0--> end, with r0=0
//                                --7--> end, with r0=7
//
// The search walks these trees. Code runs only to grow a branch that no execution has taken before.
#pragma once

#include <deque>
#include <memory>

#include "checker/decode/address_space.h"
#include "checker/emulate/memory.h"

namespace fenceline::emulate {

class Cpu;
struct Node;

struct Branch {
  Node* from = nullptr;  // null at the start of a thread
  Node* next = nullptr;
  std::vector<Datum> values{};  // by cell: what is read or written
  Tags tags = 0;
  // Of a choice; or of a read that can go on in several ways, as into a store-conditional that
  // fails. 0 is the usual one.
  int variant = 0;
  int variants = 1;  // of the first branch with these values
};

// What a thread does between its events, as far as a model cares.
struct Mark {
  Sources control{};  // what it has branched on since the last mark
  Origin success = 0;
  Tags fence = 0;
  Sources address{};  // of accesses to its own memory
};

struct HeapNote {
  enum class Kind { kAllocation, kFree, kComparison };

  Kind kind;
  int64_t block, other;
  Culprit culprit;
};

// A round of a loop that has left the thread as it found it.
struct Spin {
  // The round is taken to change nothing there. That is wrong if other threads use it meanwhile.
  struct Watch {
    int cell;
    int since;         // the index of the thread's write after which no other's may come
    bool is_restored;  // it changes the cell and puts it back
  };

  int first_event = 0;
  bool had_bad_luck = false;  // so it need not go on for ever
  bool is_asleep = false;     // as an idle thread of a pool is
  std::vector<Watch> watches{};
};

struct Node {
  enum class Kind { kRead, kWrite, kChoice, kEnd, kSpin, kHalt };

  Kind kind = Kind::kEnd;
  int index = 0;  // among its thread's events
  Branch* before = nullptr;
  std::vector<Branch*> branches{};
  std::vector<Mark> marks{};  // since the node before
  std::vector<HeapNote> notes{};
  Culprit culprit{};
  int64_t instruction = 0;

  // Of an access:
  int64_t address = 0;
  int bytes = 0;
  std::vector<int> cells{};  // those of its bytes that are shared
  Tags tags = 0;             // of a read, those that it has however it turns out
  Sources address_from{}, data_from{};
  Grouping grouping = Grouping::kNone;
  int whole_within = 16;   // its parts in one aligned block of this size are single-copy atomic
  bool is_paired = false;  // the write of an update, whose read is the event before
  bool is_free = false;
  uint64_t shape = 0;  // a hash of all that a model can see of it

  std::vector<int> passed{};  // of a write: the earlier reads that nothing keeps before it
  bool is_passed = false;     // of a read: by some write
  Branch* starts = nullptr;   // of a write: the thread that it starts
  int started = 0;

  int choices = 0;
  Spin spin{};
  std::vector<int64_t> results{};
  std::shared_ptr<const model::Failure> failure{};
  std::shared_ptr<const Cpu> cpu{};  // as it stopped here; kept only while there is room

  [[nodiscard]] bool is_read() const { return kind == Kind::kRead; }
  [[nodiscard]] bool is_write() const { return kind == Kind::kWrite; }
  [[nodiscard]] bool is_event() const { return kind <= Kind::kChoice; }
  // An update that writes back what it read, as a failed test-and-set does.
  [[nodiscard]] bool is_idle_update() const {
    return is_paired && branches[0]->values == before->values;
  }
};

// The spin that follows at once, if the branch ends a round that has changed nothing; or null.
const Node* futile_end_of(const Branch& branch);

class Behaviours {
 public:
  Branch& new_branch(Branch branch) { return branches_.emplace_back(std::move(branch)); }
  // Throws Unknown if there are too many.
  Node& new_node(Node node);
  [[nodiscard]] bool has_room_for_cpu() { return ++cpus_ < kMostCpus; }
  [[nodiscard]] size_t size() const { return nodes_.size(); }

  // Runs the thread up to its first read or choice.
  Branch& start(Cpu cpu);
  // Of a read or a choice. Runs the thread on, if this is new.
  Branch& branch_of(Node& node, const std::vector<Datum>& values, int variant);

 private:
  static constexpr size_t kMostCpus = 50'000;

  static Cpu cpu_at(const Node& node);

  std::deque<Node> nodes_;
  std::deque<Branch> branches_;
  size_t cpus_ = 0;
};

}  // namespace fenceline::emulate
