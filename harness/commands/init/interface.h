// What a header declares of one class or struct, as far as a starting test needs it.
#pragma once

#include "commands/c_text.h"

namespace fenceline {

struct Interface {
  struct Function {
    std::string name;
    Strings result{};                   // the tokens of its type
    std::vector<Strings> parameters{};  // those with no default; in C, after the struct's own
    Strings own_types{};                // of its template
  };
  struct TemplateParameter {
    std::string name;
    bool is_type = false;
    bool is_needed = false;
  };

  std::string type;  // with its namespaces, or with `struct`
  std::vector<TemplateParameter> parameters{};
  std::vector<Function> constructors{}, functions{};  // the public ones
};

// `text` has been preprocessed. Throws if it defines nothing of that name.
Interface class_interface(const CText& text, const std::string& name);
// Its functions are those that first take a pointer to it.
Interface struct_interface(const CText& text, const std::string& name);

}  // namespace fenceline
