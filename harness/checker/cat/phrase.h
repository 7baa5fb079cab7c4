// The syntax tree of the cat language.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace fenceline::model {

struct Phrase {
  enum class Kind {
    // Expressions.
    kName,        // `text`; also _
    kTag,         // 'text
    kSet,         // { parts }; 0 has none
    kTuple,       // ( parts )
    kOperator,    // `text` is one of | ++ ; \ & * ~ [ + ^* ? ^-1
    kApply,       // parts[0] to parts[1]
    kFunction,    // fun names -> parts[0]
    kTry,         // try parts[0] with parts[1]
    kCondition,   // `text` is = subset in not && ||, or a variant in quotes
    kIf,          // a condition and two expressions, or as a statement two blocks
    kMatch,       // parts[0], and then cases
    kCase,        // `text` is a 'tag, _ or {}; or ++, which binds two `names`
    kLet,         // definitions; as an expression, then its value
    kDefinition,  // names = parts[0]
    // Statements.
    kBlock,
    kCheck,  // `text` is acyclic, irreflexive or empty; `names` are its role and its name
    kInclude,
    kProcedure,  // `text`(names) = parts[0]
    kCall,       // `text` parts[0]
    kForall,     // `text` in parts[0] do parts[1]
    kWith,       // `text` from parts[0]
    kEnum,       // `text` = names
  };

  Kind kind = Kind::kBlock;
  Position where{};
  std::string text{};
  std::vector<Phrase> parts{};
  Strings names{};
  bool is_recursive = false;                  // of a let or a procedure
  bool is_negated = false;                    // of a check
  std::shared_ptr<const std::string> file{};  // of a statement
};

// A file's statements, as a block. Throws with the place, but not the file's name.
Phrase parse_cat(const std::string& text, const std::string& file);

}  // namespace fenceline::model
