#include "frontend/c/c_types.h"

#include "base/text.h"

namespace fenceline {
namespace {

bool is_qualifier(const std::string& word) {
  return contains({"volatile", "const", "constexpr", "_atomic", "atomic", "register"}, word);
}

std::optional<CType> base_type(std::string word) {
  if (word == "void" || word == "auto") return CType{.type = kInt, .is_unknown = true};
  if (word == "atomic_t") return CType{kInt};
  if (contains({"spinlock_t", "mtx_t", "raw_spinlock_t", "srcu_struct"}, word))
    return CType{.type = kInt, .is_opaque = true};
  if (contains({"atomic64_t", "atomic_long_t"}, word)) return CType{};
  CType named{.is_atomic = remove_prefix(word, "atomic_")};
  named.is_bool = word == "bool" || word == "_bool" || (named.is_atomic && word == "flag");
  static const std::map<std::string, std::string> aliases = {
      {"s8", "int8"},       {"s16", "int16"},     {"s32", "int32"},       {"s64", "int64"},
      {"u8", "uint8"},      {"u16", "uint16"},    {"u32", "uint32"},      {"u64", "uint64"},
      {"size_t", "uint64"}, {"ssize_t", "int64"}, {"ptrdiff_t", "int64"}, {"schar", "int8"}};
  const auto alias = aliases.find(word);
  const std::optional<Type> type =
      type_named(named.is_bool ? "uint8" : (alias == aliases.end() ? word : alias->second));
  if (!type) return std::nullopt;
  named.type = *type;
  return named;
}

bool is_refused_type(const std::string& word) {
  return word.find("int128") != std::string::npos || word == "float" || word == "double";
}

}  // namespace

CType CType::with_stars(int more) const {
  CType other = *this;
  other.stars += more;
  return other;
}

CType Declarations::address_of(const std::string& location) const {
  if (parameters.contains(location)) return parameters.at(location);
  return globals.contains(location) ? globals.at(location) : CType{.stars = 1, .is_unknown = true};
}

int take_stars(Tokens& tokens) {
  int stars = 0;
  for (; tokens.accept("*"); ++stars) {
    while (tokens.accept("volatile") || tokens.accept("const") || tokens.accept("_atomic")) {
    }
  }
  return stars;
}

std::optional<Type> type_named(const std::string& name) {
  static const std::map<std::string, int> sizes = {
      {"int8", 1}, {"int16", 2}, {"int32", 4}, {"int64", 8}, {"intptr", 8},
      {"char", 1}, {"short", 2}, {"int", 4},   {"long", 8},  {"llong", 8}};
  std::string bare = lower_case(name);
  remove_suffix(bare, "_t");
  const bool is_signed = !bare.starts_with('u');
  const auto found = sizes.find(bare.substr(is_signed ? 0 : 1));
  if (found == sizes.end()) return std::nullopt;
  return Type{found->second, is_signed};
}

bool starts_c_type(const Token& token) {
  if (!token.is_name()) return false;
  const std::string word = lower_case(token.text);
  return is_qualifier(word) || word == "unsigned" || word == "signed" || base_type(word) ||
         is_refused_type(word);
}

std::optional<CType> parse_c_type(Tokens& tokens) {
  std::optional<CType> type;
  std::optional<bool> is_signed;
  bool is_atomic = false;
  bool is_bracketed = false;
  if (tokens.at("struct") && tokens.at("srcu_struct", 1)) tokens.next();
  while (starts_c_type(tokens.peek())) {
    // In "int u8 = 1", the second is the name.
    if (type && !contains({"int", "long"}, tokens.peek().text) && base_type(tokens.peek().text))
      break;
    const Token& token = tokens.next();
    const std::string word = lower_case(token.text);
    if (is_refused_type(word)) {
      throw Error(token.where, "'" + token.text +
                                   "' is not a type that can run here; use an integer of 8 to 64 "
                                   "bits, such as uint64_t");
    }
    if (word == "signed" || word == "unsigned") is_signed = word == "signed";
    if (word == "_atomic" || word == "atomic") {
      is_atomic = true;
      is_bracketed = is_bracketed || tokens.accept("(");
    }
    if (const auto named = base_type(word); named && (!type || word != "int")) type = named;
  }
  if (is_signed && !type) type = CType{kInt};
  if (!type) return std::nullopt;
  type->type.is_signed = is_signed.value_or(type->type.is_signed);
  type->is_atomic = type->is_atomic || is_atomic;
  if (is_bracketed) {
    type->stars = take_stars(tokens);
    type->is_atomic = type->stars == 0;
    tokens.expect(")");
  }
  type->stars += take_stars(tokens);
  return type;
}

}  // namespace fenceline
