// A call of a library's function, as its description sees it. It is also the Host of
// checker/library.
//
// A description may be run several times for one call: see Cpu. So it must keep nothing of its own,
// and change the thread only through these.
#pragma once

#include "checker/emulate/cpu.h"
#include "checker/library/host.h"

namespace fenceline::emulate {

class Call {
 public:
  using Address = library::Address;

  explicit Call(Cpu& cpu) : cpu_(cpu) {}

  [[nodiscard]] Cpu& cpu() const { return cpu_; }
  [[nodiscard]] Process& process() const { return cpu_.process(); }
  Word argument(size_t index);
  int64_t number(size_t index, Type type = {}) { return known(narrowed(argument(index), type)); }
  [[nodiscard]] int64_t address_of_function() const { return cpu_.next_; }
  // Of an argument that must be a pointer.
  Address address(size_t index);
  bool is_null(const Word& pointer) { return are_equal(pointer, {}); }
  void give(int64_t number) { result = Word{{number}}; }
  // As a function that fails with -1 and an errno does.
  void give_or_fail(int64_t number, int error);

  // What follows these depends on their answers.
  int64_t known(const Word& word) { return cpu_.branch_on(word); }
  bool are_equal(const Word& a, const Word& b) { return known(cpu_.compute(Op::kEq, a, b)) != 0; }
  Word compute(Op op, const Word& a, const Word& b) { return cpu_.compute(op, a, b); }
  Word plus(const Word& pointer, int64_t offset) { return compute(Op::kAdd, pointer, {{offset}}); }
  static Word narrowed(Word word, Type type);
  [[nodiscard]] Word pointer(int64_t address) const { return {process().map.pointer(address)}; }
  Word thread_pointer() { return cpu_.reg(process().registers.thread); }
  Word result_register() { return cpu_.reg(process().registers.result); }
  // For a value that is kept somewhere else than in the thread's state.
  Datum used(const Word& word) {
    cpu_.use(word);
    return word;
  }
  Word stack_pointer() { return cpu_.reg(process().registers.stack); }

  // Plain accesses. Those that are made in one group are in no order.
  Word load(const Word& address, int bytes, Grouping grouping = Grouping::kNone) {
    return cpu_.load({address, bytes, 0, grouping})[0];
  }
  void store(const Word& address, int bytes, const Word& value,
             Grouping grouping = Grouping::kNone) {
    cpu_.store({address, bytes, 0, grouping}, {value});
  }
  void start_group();
  void fence() { cpu_.fence(process().full_fence); }
  // Of a function of a double, which has its argument and its result in one register.
  void apply_to_double(step::Float::Kind kind);
  // One atomic access: reads if there is a `change`, which gives what to write; else writes
  // `stored`.
  using Change = std::function<std::optional<Cpu::Value>(const Cpu::Value& old)>;
  Cpu::Value atomic(const Word& address, int bytes, Order order, Order failure,
                    const Change& change, const Cpu::Value& stored = {});

  // Null if no allocator could meet the request.
  Word allocate(const Word& bytes, int64_t alignment, bool is_zeroed = false);
  int64_t allocations() {
    return once([&] { return Word{{cpu_.allocations_}}; }).value;
  }
  // Of the block that the pointer starts.
  int64_t bytes_of_block(const Word& pointer);
  void free(const Word& pointer);

  Word call_back(const Word& function, const std::vector<Word>& arguments);
  // Returns from all the functions that the thread's life has called.
  [[noreturn]] void return_to_life(const Word& value);
  // Does that once, however often the description is run; and gives its answer each time.
  Word once(const std::function<Word()>& act) {
    return cpu_.logged([&] { return Cpu::Value{act()}; })[0];
  }
  // The same, for what no round of a loop can take back.
  void take_effect(const std::function<void()>& act);
  // Gives the pointer of the thread that this one starts next.
  Word reserve_thread();
  void start_thread(const Word& identity, Life life, const Word& function, const Word& argument);
  void free_stack();
  // The thread may be back where it was at its last such call from the same place.
  void note_possible_round(int kind);
  int64_t look_at_clock();
  void advance_clock(int64_t nanoseconds, bool is_deadline);
  // Ends the thread with those results, under the names that a test has for them.
  [[noreturn]] void end(const std::vector<Word>& results = {},
                        const std::vector<int>& observables = {});
  [[noreturn]] void halt(const Halt& why, const std::string& object = "") {
    cpu_.halt(why, object);
  }

  // The Host:
  struct Outcome {
    trust::Word old;
    bool has_succeeded;
  };
  Outcome access(Address address, const library::Access& access) {
    return access_or_wait(address, access, {});
  }
  void sleep(Address address, const library::Access& access, bool has_deadline) {
    access_or_wait(address, access, {.had_bad_luck = has_deadline, .is_asleep = true});
  }
  [[noreturn]] void wait() { wait({}); }
  [[noreturn]] void abandon() { wait({.had_bad_luck = true}); }
  Address stand_in(Address address) {
    return process().map.stand_in_for(static_cast<int64_t>(address));
  }
  uint32_t read(Address address) { return known(load(word_for(address), 4)); }
  void write(Address address, uint32_t value) { store(word_for(address), 4, {{value}}); }
  int choose(int choices) { return cpu_.choose(choices); }
  bool chooses_to_sleep(Address mutex);
  void note_unasked_unlock() { note_possible_round(1); }
  void note_unasked_wake();
  [[nodiscard]] int thread() const {
    return cpu_.phase() == Cpu::Phase::kRacing ? cpu_.thread() : 0;
  }
  int holds(Address lock);
  void set_holds(Address lock, int count);
  [[noreturn]] void misuse(const char* what) { halt(Finding::Cause::kMisuse, what); }
  [[noreturn]] void give_up(const char* what) { halt(Unknown::Reason::kCall, what); }
  static int in_call(const char* /*name*/) { return 0; }

  std::optional<Word> result, second_result;

 private:
  // With what the argument that it came from depends on.
  Word word_for(Address address);
  Outcome access_or_wait(Address address, const library::Access& access, const Spin& how);
  [[noreturn]] void wait(Spin how);

  Cpu& cpu_;
};

using Descriptions = std::unordered_map<std::string, Description>;

// Null if there is none. A function that configs/library-calls.txt says is like another gets that
// one's.
const Description* description_of(const std::string& symbol);

// The parts of that:
void describe_memory(Descriptions& all);
void describe_strings(Descriptions& all);
void describe_atomics(Descriptions& all);
void describe_locks(Descriptions& all);
void describe_threads(Descriptions& all);
void describe_system(Descriptions& all);

void copy_bytes(Call& call, const Word& to, const Word& from, int64_t bytes);
void fill_bytes(Call& call, const Word& to, const Word& byte, int64_t bytes);

}  // namespace fenceline::emulate
