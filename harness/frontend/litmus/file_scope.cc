// What file_scope.h looks up.
#include "frontend/litmus/file_scope.h"

#include <fmt/format.h>

#include "base/limits.h"

namespace fenceline {
namespace {

template <typename Value>
const Value* find_value(const std::map<std::string, Value>& all, const std::string& name) {
  const auto found = all.find(name);
  return found == all.end() ? nullptr : &found->second;
}

// The kernel's structs that are one word here.
const std::map<std::string, CType>& word_structs() {
  static const std::map<std::string, CType> all = {
      {"mutex", {}},
      {"rw_semaphore", {}},
      {"rcu_head", {.is_opaque = true}},
      {"srcu_struct", {.type = kInt, .is_opaque = true}}};
  return all;
}

}  // namespace

const CType* FileScope::named_type(const std::string& name) const {
  const CType* own = find_value(typedefs_, name);
  return own != nullptr || shipped_ == nullptr ? own : shipped_->named_type(name);
}

const Function* FileScope::function(const std::string& name) const {
  const Function* own = find_value(functions_, name);
  return own != nullptr || shipped_ == nullptr ? own : shipped_->function(name);
}

const FileScope::Variable* FileScope::variable(const std::string& name) const {
  return find_value(variables_, name);
}

Strings FileScope::callable_names() const {
  Strings names = shipped_ == nullptr ? macros_.names() : shipped_->callable_names();
  for (const auto& [name, function] : functions_) names.push_back(name);
  return names;
}

bool FileScope::mentions(std::string_view prefix) const {
  const auto found = called_.lower_bound(std::string(prefix));
  return found != called_.end() && found->starts_with(prefix);
}

bool FileScope::starts_type(const Token& token) const {
  return token.is_name() && (starts_c_type(token) || token.text == "struct" ||
                             token.text == "enum" || named_type(token.text) != nullptr);
}

std::optional<CType> FileScope::parse_type(Tokens& tokens) const {
  size_t ahead = 0;
  while (tokens.at("const", ahead) || tokens.at("volatile", ahead)) ++ahead;
  const Token& first = tokens.peek(ahead);
  if (starts_c_type(first) || !starts_type(first)) return parse_c_type(tokens);
  for (size_t i = 0; i <= ahead; ++i) tokens.next();
  CType type{kInt};
  if (const CType* named = named_type(first.text)) {
    type = *named;
  } else if (const std::string& name = tokens.expect_name("a name").text; first.text == "struct") {
    type = word_structs().contains(name) && !structs_.contains(name) ? word_structs().at(name)
                                                                     : CType{.structure = name};
  }
  while (tokens.accept("const") || tokens.accept("volatile")) continue;
  return type.with_stars(take_stars(tokens));
}

const std::vector<Member>& FileScope::members_of(const CType& type, Position where) const {
  if (const auto* own = find_value(structs_, type.structure)) return *own;
  if (shipped_ != nullptr) return shipped_->members_of(type, where);
  throw Error(where, "struct " + type.structure + " is not defined; define it before this");
}

const Member& FileScope::member(const CType& type, const Token& name) const {
  Strings names;
  for (const Member& each : members_of(type, name.where)) {
    if (each.name == name.text) return each;
    names.push_back(each.name);
  }
  throw Error(name.where, fmt::format("struct {} has no member {}; {}", type.structure, name.text,
                                      suggest(name.text, names)));
}

std::vector<Member> FileScope::slots_of(const CType& type, int length, Position where) const {
  std::vector<Member> slots;
  const auto add = [&](const std::string& prefix, const std::vector<Member>& inner) {
    for (const Member& each : inner) {
      const bool has_dot = !each.name.empty() && !each.name.starts_with('[');
      slots.push_back({prefix + (has_dot ? "." : "") + each.name, each.type, 0,
                       static_cast<int>(slots.size())});
    }
    if (slots.size() > limits::kArrayLength)
      throw Error(where, fmt::format("an object has at most {} values", limits::kArrayLength));
  };
  if (length > 0) {
    const std::vector<Member> element = slots_of(type, 0, where);
    for (int i = 0; i < length; ++i) add(fmt::format("[{}]", i), element);
    return slots;
  }
  if (!type.is_struct()) return {{"", type}};
  for (const Member& each : members_of(type, where))
    add(each.name, slots_of(each.type, each.length, where));
  return slots;
}

void FileScope::lay_out(Location& location, const CType& type, int length, Position where) const {
  const std::vector<Member> slots = slots_of(type, length, where);
  location.type = {};
  location.is_array = location.is_initialised = true;
  location.initial.resize(std::max(location.initial.size(), slots.size()));
  for (const Member& each : slots)
    location.members[int64_t{each.slot} * location.type.bytes] = each.name;
}

std::vector<Token> FileScope::with_enumerators(const std::vector<Token>& tokens) const {
  if (enumerators_.empty()) return tokens;
  std::vector<Token> all;
  for (Token token : tokens) {
    if (const int64_t* value = find_value(enumerators_, token.text)) {
      if (*value < 0) all.push_back({Token::Kind::kSymbol, "-", token.where});
      token.kind = Token::Kind::kNumber;
      token.number = *value < 0 ? -static_cast<uint64_t>(*value) : *value;
      token.text = std::to_string(token.number);
      token.is_decimal = true;
    }
    all.push_back(std::move(token));
  }
  return all;
}

Tokens FileScope::tokens_of(const SourceText& text) const {
  return {with_enumerators(macros_.expand(Tokens(text).rest())), text.where(text.size())};
}

}  // namespace fenceline
