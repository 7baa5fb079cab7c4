// Runs compiled code that no thread races with: what makes a test's state, its `after`, and its
// destructor.
#pragma once

#include "checker/lift/linked_code.h"
#include "checker/search/effort.h"

namespace fenceline::model {

class Solo {
 public:
  // What it starts from.
  struct World {
    const Subject& subject;
    Subject::Memory memory;  // for the state and the heap, where it has not written itself
    Heap heap{};
    Layout layout{};
  };

  // `owner` is kBeforeThreads or kAfterThreads.
  Solo(LinkedCode& code, World world, int owner, const Effort& effort);

  // Calls a function of the state and of an array for more results. Gives that many, the returned
  // one first. Throws a Failure.
  std::vector<Datum> call(int64_t function, Culprit::Role role, size_t results);

  [[nodiscard]] const World& world() const { return world_; }
  // By region.
  [[nodiscard]] const std::map<int64_t, ByteStore>& written() const { return written_; }

  // Calls `run` on a new Solo for each layout that makes a difference to it. Throws Unknown if
  // there are too many.
  static void for_each_layout(LinkedCode& code, const World& world, int owner, const Effort& effort,
                              const std::function<void(Solo&)>& run);

 private:
  // Bits of an address that the layout has not decided.
  struct Question {
    Datum datum;
  };

  Datum& reg(int number);
  Datum& reg(const std::string& name) { return reg(code_.reg(name)); }
  Datum input(const Step& step, size_t index);
  Datum take(const Layout::Result& result);
  int64_t known(const Datum& datum);
  // Gives the address of the next instruction, or nothing once the function has returned.
  std::optional<int64_t> run(const LinkedCode::Piece& piece);
  std::optional<int64_t> jump(const LinkedCode::Piece& piece, const Datum& target);
  Datum result_of(const Step& step, bool is_for_flags);
  Datum compute(Op op, const Datum& left, const Datum& right);
  Datum allocate(const Step& step);
  Datum access(const Step& step);
  void free(const Datum& address);
  void check_access(const Datum& address, int bytes);
  Datum read(const Datum& address, int bytes);
  void write(const Datum& address, int bytes, const Datum& value);
  void run_memory_function(const std::string& name);
  [[noreturn]] void halt(const Halt& why, const Datum& operand = {},
                         const std::string& object = "") const;

  LinkedCode& code_;
  World world_;
  const AddressSpace& space_;
  int owner_;
  const Effort& effort_;
  Culprit culprit_;
  std::vector<Datum> registers_;
  std::map<int64_t, ByteStore> written_;
  std::vector<int64_t> call_sites_;
  int allocations_ = 0;
};

}  // namespace fenceline::model
