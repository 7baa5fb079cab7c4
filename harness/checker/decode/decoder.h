// Turns machine code into steps. Each architecture's files say what its instructions do, in terms
// of what is here.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "checker/decode/subject.h"
#include "checker/decode/term.h"
#include "ir/instruction.h"

namespace fenceline::model {

// The instruction is in lower case. Returns false, or calls give_up(), if it does not know it.
using Decode = bool (*)(Decoder&, const Instruction&);

#define ARCHITECTURE(value, name, dialect, aliases) \
  bool decode_##name(Decoder&, const Instruction&);
#include "ir/architectures.def"
#undef ARCHITECTURE

Decode decoder_for(Arch arch);

class Decoder {
 public:
  Decoder(const Lowered& lowered, const std::vector<AssemblyLine>& code, int vector_bytes)
      : registers_(lowered.table->registers),
        features_(lowered.features),
        code_(code),
        vector_bytes_(vector_bytes) {}

  // Where the architecture's general registers do not include one for that.
  static constexpr const char* kThreadPointer = "thread pointer";
  // A register that says how long vectors are, where an instruction's meaning depends on one.
  static constexpr const char* kVectorState = "vector state";
  // In linked code an instruction is at an address, and its jumps have this label and go to in[2].
  static constexpr int kToAddress = -1;
  struct Placed {
    int64_t address = 0;
    int64_t next = 0;
    int64_t library = 0;       // where the one that holds it starts
    int64_t vector_state = 0;  // the value of kVectorState
    bool uses_vector_state = false;
    bool is_call = false;
    bool is_return = false;
  };

  // The steps that `body` adds for the first line of the code, which is `placed`. Registers keep
  // their numbers from one call to the next.
  std::vector<Step> run_placed(Placed& placed, const std::function<void(const Instruction&)>& body);
  [[nodiscard]] const Routine& routine() const { return routine_; }
  // Null unless the code is linked.
  [[nodiscard]] const Placed* placed() const { return placed_; }
  // The instruction is decoded again for each value of it. Gives up unless the code is linked.
  int64_t vector_state();

  // `finish` adds what follows the last instruction.
  Routine run(Decode decode, const std::function<void()>& finish);

  [[noreturn]] void give_up() const;
  [[nodiscard]] bool has(const std::string& feature) const { return features_.contains(feature); }
  // Of scalable vectors; 0 if the test leaves that to the machine.
  [[nodiscard]] int vector_bytes() const { return vector_bytes_; }
  // Gives up if there is no such operand.
  [[nodiscard]] const std::string& operand(size_t index) const;
  [[nodiscard]] std::optional<int64_t> number(const std::string& text) const;
  [[nodiscard]] int64_t constant(const std::string& text) const;

  // The whole register that a name is part of, and how many bytes the name covers.
  Term reg(const std::string& name);
  [[nodiscard]] int bytes_of(const std::string& name) const;
  // A register that no operand names. Each is 0 at first, as the runtime makes it.
  Term hidden(const std::string& name) { return {this, {routine_.register_named(name)}}; }
  // In linked code. Each thread has its own.
  Term thread_pointer() { return hidden(kThreadPointer); }
  // Setting one that nothing reads costs nothing.
  Term flag(const std::string& name) { return hidden(kFlagPrefix + name); }
  // Neither a flag nor a temporary.
  static bool is_lasting(const std::string& reg) {
    return !reg.empty() && !reg.starts_with(kFlagPrefix);
  }
  [[nodiscard]] bool is_vector(const std::string& name) const;
  Vector vector(const std::string& name, int bytes);

  // These take effect when the instruction ends or branches, so it reads only old values.
  void assign(const Term& reg, const Term& value) { pending_.emplace_back(reg, value); }
  void assign(const std::string& name, const Vector& value);

  // The result lasts until the instruction ends.
  Term produce(Step step);
  Term undefined() { return produce({step::Undefined{}}); }
  Term real(step::Float::Kind kind, int bytes, const Term& a, const Term& b = {},
            const Term& c = {}) {
    return produce({step::Float{kind, bytes}, {a.operand, b.operand, c.operand}});
  }
  Term real_of(const Term& number, Type type, int bytes) {
    return produce({step::Float{step::Float::Kind::kFromInteger, bytes, type}, {number.operand}});
  }
  Term integer_of(const Term& real, int bytes, Type type) {
    return produce({step::Float{step::Float::Kind::kToInteger, bytes, type}, {real.operand}});
  }
  // 0 in some executions, and 1 in others.
  Term either() { return produce({step::Either{}}); }
  // Reads give their bytes zero-extended.
  Term load(int bytes, const Term& address, Tags tags = 0, Grouping grouping = Grouping::kNone);
  // An exclusive one gives 0 if it succeeds and else 1. One tagged as part of an update pairs with
  // its instruction's loads.
  Term store(int bytes, const Term& address, const Term& value, Tags tags = 0,
             Grouping grouping = Grouping::kNone);
  // The type's sign is for a minimum or a maximum.
  Term update(Operation operation, Type type, const std::array<Term, 3>& in, Tags read, Tags write);
  // A cas of two adjacent values at once. Gives 1 if it wrote, and what it found.
  std::pair<Term, std::array<Term, 2>> swap_pair(int bytes, const Term& address,
                                                 const std::array<Term, 2>& expected,
                                                 const std::array<Term, 2>& wanted, Tags read,
                                                 Tags write);
  // False if `name` is not a fence's.
  bool fence(const std::string& name);
  // The accesses that `body` adds happen only if the condition is 0.
  void unless(const Term& condition, const std::function<void()>& body);

  void halt_if(const Term& condition, const Halt& why);

  // A target is a label, or a distance such as .+8 between instructions of four bytes.
  void branch(const Term& condition, const std::string& target);
  void jump(const std::string& target);
  // A made-up number, which only jump_to() understands.
  Term address_of(const std::string& target);
  Term return_address();
  void jump_to(const Term& address);
  void return_to(const Term& address);

 private:
  static constexpr const char* kFlagPrefix = "flags.";

  void decode_all(Decode decode);
  // Each is a branch if it has a condition.
  void add_jump(const std::optional<Term>& condition, int line, const Term& address = {});
  void settle();
  void mark_rcu();
  int line_of(const std::string& target);
  void jump_if(const std::optional<Term>& condition, const std::string& target);
  [[nodiscard]] int64_t address_of_line(int line) const;

  const RegisterFile& registers_;
  const Features& features_;
  const std::vector<AssemblyLine>& code_;
  int vector_bytes_;
  size_t line_ = 0;
  Placed* placed_ = nullptr;
  Instruction instruction_;
  Routine routine_;
  std::vector<std::pair<Term, Term>> pending_;
  std::vector<int> temporaries_;
  size_t temporaries_in_use_ = 0;
  std::set<int> unlabelled_targets_, addressed_;  // lines
};

}  // namespace fenceline::model
