// Orders that are named in one place and used in another.
#include <algorithm>

#include "commands/advise/code/slots.h"

namespace fenceline::orders {
namespace {

bool is_order_word(const std::string& word) {
  return contains({"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"}, word);
}

// An order's name or a known constant, that ends at the token.
std::optional<Origin> order_at(const CText& text, size_t index, bool is_cpp, const Slots& found) {
  if (std::optional<Origin> named = order_named_at(text, index, is_cpp)) return named;
  const auto constant = found.constants.find(text[index]);
  const size_t first =
      constant == found.constants.end() ? text.size() : text.start_of_postfix(index);
  if (first == text.size()) return std::nullopt;
  return Origin{0, text.span(first, index), constant->second.value.prefix, constant->first};
}

// The constant whose whole value ends at the token, or "".
std::string constant_defined_at(const CText& text, size_t index) {
  const size_t first = text.start_of_postfix(index);
  if (first == text.size()) return "";
  if (text.directive(index) == "define" && first - 2 == text.directive_start(index) &&
      !text.are_in_one_part(index, index + 1))
    return text[first - 1];
  const bool is_braced = text[first - 1] == "{" && text[index + 1] == "}";
  if ((text[first - 1] != "=" && !is_braced) ||
      !contains({";", ""}, text[index + (is_braced ? 2 : 1)]))
    return "";
  for (size_t at = first - 2; at < text.size() && !contains({";", "{", "}", ")"}, text[at]); --at) {
    if (text[at] == "const" || text[at] == "constexpr") return text[first - 2];
  }
  return "";
}

void find_constants(const std::vector<CText>& documents, bool is_cpp, Slots& found) {
  for (size_t document = 0; document < documents.size(); ++document) {
    const CText& text = documents[document];
    for (size_t at = 0; at < text.size(); ++at) {
      const std::optional<Origin> value = order_at(text, at, is_cpp, found);
      const std::string name = value ? constant_defined_at(text, at) : "";
      if (name.empty()) continue;
      Constant& constant = found.constants[name];
      constant.value = *value;
      constant.value.document = document;
      ++constant.definitions;
    }
  }
}

// A marked order is equal to no other, and is no constant to the preprocessor.
bool can_be_marked(const CText& text, size_t first, size_t last) {
  const bool is_compared =
      (text[first - 1] == "=" && contains({"=", "!", "<", ">"}, text[first - 2]) &&
       text.touches_next(first - 2)) ||
      (contains({"=", "!"}, text[last + 1]) && text[last + 2] == "=");
  return !is_compared && contains({"", "define"}, text.directive(last)) &&
         text[first - 1] != "case" && contains({",", ")", ">", ";", ":", "}"}, text[last + 1]) &&
         constant_defined_at(text, last).empty();
}

}  // namespace

std::optional<Origin> order_named_at(const CText& text, size_t index, bool is_cpp) {
  std::string word = text[index];
  const bool is_builtin = remove_prefix(word, "__ATOMIC_");
  const bool is_scoped = text[index - 1] == "::" && text[index - 2] == "memory_order";
  if (!(is_builtin || is_scoped || remove_prefix(word, "memory_order_")) ||
      !is_order_word(lower_case(word)))
    return std::nullopt;
  const size_t first = text.start_of_postfix(index);
  if (first == text.size()) return std::nullopt;
  Origin named{0, text.span(first, index)};
  named.prefix = text.text_of({named.span.begin, named.span.end - word.size()});
  // Only some of the names may have been brought into scope.
  if (is_cpp && first == index && text.text().find("using std::memory_order_") != std::string::npos)
    named.prefix = is_builtin ? named.prefix : usual_prefix(true);
  return named;
}

void add_origins(const std::vector<CText>& documents, bool is_cpp, const Strings& flags,
                 Slots& found) {
  for (const std::string& flag : flags) {
    const CText text(flag.substr(flag.find('=') + 1));
    const auto value = flag.starts_with("-D") && text.size() > 0
                           ? order_named_at(text, text.size() - 1, is_cpp)
                           : std::nullopt;
    if (value) found.constants[flag.substr(2, flag.find('=') - 2)] = {*value, 1, false};
  }
  find_constants(documents, is_cpp, found);
  // One that is a whole argument of an access needs no number, so those come last.
  std::vector<Origin> direct;
  for (size_t document = 0; document < documents.size(); ++document) {
    const CText& text = documents[document];
    for (size_t at = 0; at < text.size(); ++at) {
      std::optional<Origin> origin = order_at(text, at, is_cpp, found);
      if (!origin) continue;
      const size_t first = text.start_of_postfix(at);
      const bool is_declared = first - 1 == text.directive_start(at) ||
                               (text.is_name(first - 1) && text.are_in_one_part(first, first - 1) &&
                                first - 2 != text.directive_start(at));
      if (is_declared) continue;
      if (!origin->constant.empty()) ++found.constants[origin->constant].uses;
      if (!can_be_marked(text, first, at)) continue;
      origin->document = document;
      const bool is_direct =
          origin->constant.empty() && std::ranges::any_of(found.slots, [&](const Slot& slot) {
            return slot.document == document && slot.order == origin->span;
          });
      (is_direct ? direct : found.origins).push_back(std::move(*origin));
    }
  }
  found.origins.insert(found.origins.end(), direct.begin(), direct.end());
  found.origins.resize(std::min<size_t>(found.origins.size(), kMostOrigins + 1));
}

}  // namespace fenceline::orders
