// A library's instructions as steps, each decoded when it is first wanted.
#pragma once

#include <map>
#include <unordered_map>

#include "checker/decode/decoder.h"
#include "codegen/library/disassembly.h"

namespace fenceline::model {

class LinkedCode {
 public:
  // One instruction. An import has one too, which halts.
  struct Piece : Decoder::Placed {
    std::vector<Step> steps{};
    std::vector<bool> is_for_flags{};  // by step: nothing but the flags depends on it
    Position where{};
    std::optional<int64_t> passes_to{};  // the import that its indirect jump goes to
    bool is_loop_head = false;
    bool reserves = false;  // it is a load-reserve

    [[nodiscard]] bool goes_on() const;
  };

  // Where a thread's function leaves its results, above the stack pointer that it starts with.
  static constexpr int64_t kResultsAboveStack = 1024;

  // What objdump prints of a file, between two offsets.
  using Dump = std::function<std::string(const Path&, int64_t from, int64_t to)>;

  // The `instructions` are of the library's first image. Those of the others are dumped as needed.
  LinkedCode(const Table& table, const Features& features, std::shared_ptr<const Library> library,
             Disassembly instructions, Dump dump = {});
  LinkedCode(const LinkedCode&) = delete;
  LinkedCode& operator=(const LinkedCode&) = delete;

  // What the checker cannot follow is a step that says so.
  const Piece& at(int64_t address, int64_t vector_state = 0);
  [[nodiscard]] bool is_code(int64_t address) const;
  // Of the function of another library that starts there, or "".
  [[nodiscard]] std::string call_at(int64_t address) const;

  // Whether the function that holds the address has a handler for some exception.
  bool may_catch(int64_t address);

  [[nodiscard]] std::string thread_pointer() const;  // the register's name
  int reg(const std::string& name) { return decoder_.hidden(name).operand.reg; }
  [[nodiscard]] const Strings& registers() const { return decoder_.routine().registers; }
  [[nodiscard]] const Table& table() const { return *lowered_.table; }
  [[nodiscard]] const Features& features() const { return lowered_.features; }
  [[nodiscard]] const Library& library() const { return *library_; }
  [[nodiscard]] const Disassembly& instructions() const { return instructions_; }

 private:
  void decode(Piece& piece);
  void decode_instruction(const PlacedInstruction& instruction, Piece& piece);
  void add_loop_heads(const Disassembly& code, int64_t start);
  void dump_from(int64_t address, const Library::Image& image);

  Lowered lowered_;
  std::shared_ptr<const Library> library_;
  Disassembly instructions_;
  Dump dump_;
  std::vector<AssemblyLine> line_{1};
  Decoder decoder_;
  std::unordered_map<int64_t, Piece> pieces_;
  std::map<std::pair<int64_t, int64_t>, Piece> vector_pieces_;  // by address and state
  std::set<int64_t> loop_heads_;
  std::optional<std::set<std::string>> catchers_;  // functions
};

}  // namespace fenceline::model
