// What a C .litmus file defines outside its threads: macros, structs, variables and functions.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/grammar.h"
#include "frontend/c/macros.h"

namespace fenceline {

// A struct is an array of 64-bit slots, with one for each integer or pointer in it.
struct Member {
  std::string name;
  CType type{};
  int length = 0;  // if it is an array
  int slot = 0;
};

class FileScope {
 public:
  struct Variable {
    CType type;
    bool is_array = false;
    bool is_from_init = false;  // so its name is its address, as herd has it
  };

  // It starts with the primitives of configs/kernel-primitives.inc.
  static FileScope for_test();

  void take_directives(SourceText& text, Test& test);
  // Takes the definitions from before and between the threads, and returns the other tokens.
  Tokens take_definitions(const SourceText& body, Test& test);
  // With macros and enumerators replaced.
  [[nodiscard]] Tokens tokens_of(const SourceText& text) const;
  // Whether what comes next in the initial state is C that herd does not have.
  [[nodiscard]] bool starts_definition(const Tokens& tokens) const;
  void definition(Tokens& tokens, Test& test, bool is_in_init);

  [[nodiscard]] bool starts_type(const Token& token) const;
  std::optional<CType> parse_type(Tokens& tokens) const;
  [[nodiscard]] const Function* function(const std::string& name) const;
  [[nodiscard]] const Variable* variable(const std::string& name) const;
  [[nodiscard]] const Member& member(const CType& type, const Token& name) const;
  // Each integer or pointer in an object of that type, named by its path.
  [[nodiscard]] std::vector<Member> slots_of(const CType& type, int length, Position where) const;
  // Gives a location the slots of a struct, or of an array of them.
  void lay_out(Location& location, const CType& type, int length, Position where) const;
  [[nodiscard]] Strings callable_names() const;
  // Whether the text calls anything whose name starts so.
  [[nodiscard]] bool mentions(std::string_view prefix) const;

 private:
  [[nodiscard]] const std::vector<Member>& members_of(const CType& type, Position where) const;
  [[nodiscard]] const CType* named_type(const std::string& name) const;
  [[nodiscard]] std::vector<Token> with_enumerators(const std::vector<Token>& tokens) const;
  int64_t constant(Tokens& tokens) const;
  CType defined_type(Tokens& tokens);
  void struct_body(Tokens& tokens, const std::string& name);
  void enum_body(Tokens& tokens);
  Member declarator(Tokens& tokens, const CType& base) const;
  void function_definition(Tokens& tokens, const Member& head, Position where);
  void initialiser(Tokens& tokens, Test& test, const Token& name, const Member& part) const;

  const FileScope* shipped_ = nullptr;
  Macros macros_;
  std::map<std::string, std::vector<Member>> structs_;
  std::map<std::string, CType> typedefs_;
  std::map<std::string, int64_t> enumerators_;
  std::map<std::string, Function> functions_;
  std::map<std::string, Variable> variables_;
  std::set<std::string> called_;
};

}  // namespace fenceline
