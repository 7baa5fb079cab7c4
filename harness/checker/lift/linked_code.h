// A library's instructions as steps, each decoded when it is first wanted.
#pragma once

#include <map>
#include <mutex>

#include "checker/decode/decoder.h"
#include "codegen/library/disassembly.h"

namespace fenceline::model {

class LinkedCode {
 public:
  // One instruction, or the whole of a library function that the checker knows.
  struct Piece : Decoder::Placed {
    std::vector<Step> steps{};
    std::vector<bool> is_for_flags{};  // by step: nothing but the flags depends on it
    Position where{};
    std::optional<int64_t> passes_to{};  // the import that its indirect jump goes to

    [[nodiscard]] bool goes_on() const;
  };

  // Where a thread's function leaves its results, above the stack pointer that it starts with.
  static constexpr int64_t kResultsAboveStack = 1024;

  LinkedCode(const Table& table, const Features& features, std::shared_ptr<const Library> library,
             Disassembly instructions);
  LinkedCode(const LinkedCode&) = delete;
  LinkedCode& operator=(const LinkedCode&) = delete;

  // What the checker cannot follow is a step that says so. `is_alone` if no other thread runs.
  const Piece& at(int64_t address, bool is_alone);
  [[nodiscard]] bool is_code(int64_t address) const;

  // Whether the function that holds the address has a handler for some exception.
  bool may_catch(int64_t address);

  [[nodiscard]] std::string thread_pointer() const;  // the register's name
  int reg(const std::string& name) { return decoder_.hidden(name).operand.reg; }
  [[nodiscard]] const Strings& registers() const { return decoder_.routine().registers; }
  [[nodiscard]] const Table& table() const { return *lowered_.table; }
  [[nodiscard]] const Library& library() const { return *library_; }
  [[nodiscard]] const Disassembly& instructions() const { return instructions_; }

  // Of those that a run alone does itself, with the arguments in their registers, before `at`.
  static bool is_memory_function(const std::string& name);

  std::mutex mutex;  // for those who share it among threads

 private:
  void decode_instruction(const PlacedInstruction& instruction, Piece& piece);
  void decode_import(const std::string& name, Piece& piece);

  Lowered lowered_;
  std::shared_ptr<const Library> library_;
  Disassembly instructions_;
  std::vector<AssemblyLine> line_{1};
  Decoder decoder_;
  std::map<std::pair<int64_t, bool>, Piece> pieces_;
  std::optional<std::set<std::string>> catchers_;  // functions
};

}  // namespace fenceline::model
