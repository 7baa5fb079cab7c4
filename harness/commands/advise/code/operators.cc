// Accesses that are written with no call: `x`, `x = 1`, `++x`. They are found by the names that the
// text declares as atomic.
#include <algorithm>
#include <set>

#include "commands/advise/code/slots.h"

namespace fenceline::orders {
namespace {

class AtomicNames {
 public:
  void read(const CText& text) {
    for (size_t at = 0; at < text.size(); ++at) {
      if (text[at] == "auto" && text[at + 1] == "&" && text[at + 3] == "=")
        scalars.insert(text[at + 2]);
      if (const size_t end = end_of_type(text, at); end < text.size())
        read_declarators(text, at, end + 1);
    }
  }

  std::set<std::string> scalars;
  std::set<std::string> narrow;  // than an int
  std::set<std::string> arrays;  // or pointers, or containers

 private:
  [[nodiscard]] size_t end_of_type(const CText& text, size_t at) const {
    const std::string& word = text[at];
    if (word == "_Atomic") return text[at + 1] == "(" ? text.partner(at + 1) : at;
    if (word != "atomic" && !word.starts_with("atomic_") && !aliases_.contains(word))
      return text.size();
    return text[at + 1] == "<"                       ? text.angle_partner(at + 1)
           : text[at + 1] == "(" || word == "atomic" ? text.size()
                                                     : at;
  }

  void read_declarators(const CText& text, size_t type, size_t at) {
    const size_t first = text.start_of_postfix(type);
    if (text[first - 1] == "=" && text[first - 3] == "using") aliases_.insert(text[first - 2]);
    const std::string declared = text.text_of(text.span(type, std::min(at + 1, text.size() - 1)));
    const bool is_narrow =
        narrow.contains(text[type]) ||
        std::ranges::any_of(words("8_t 16_t char short"), [&](const std::string& part) {
          return declared.find(part) != std::string::npos;
        });
    if (is_narrow && text[first - 3] == "using") narrow.insert(text[first - 2]);
    const bool is_element = text[first - 1] == "<";
    if (is_element) at = text.angle_partner(first - 1) + 1;
    for (bool is_more = true; is_more; is_more = text[at++] == ",") {
      bool is_array = is_element;
      std::string name;
      for (; text.is_name(at) || text[at] == "*" || text[at] == "&"; ++at) {
        is_array |= text[at] == "*";
        if (text.is_name(at) && !text[at].starts_with("__") && text[at] != "alignas")
          name = text[at];
      }
      (text[first - 1] == "typedef"  ? aliases_
       : is_array || text[at] == "[" ? arrays
                                     : scalars)
          .insert(name);
      if (is_narrow) narrow.insert(name);
      for (; at < text.size() && !contains({",", ";", ")", "}"}, text[at]); ++at)
        at = text.partner(at) == text.size() ? at : std::max(at, text.partner(at));
    }
  }

  std::set<std::string> aliases_;
};

// Whether something that only names the object, or declares another, has the tokens in it.
bool is_not_a_use(const CText& text, size_t first, size_t last) {
  const std::string& before = text[first - 1];
  const auto ends_value = [&](size_t at) {
    return text.is_name(at) || contains({")", "]"}, text[at]) || is_digit(text[at][0]);
  };
  const size_t open = text.enclosing(first);
  if (!contains({"", "define"}, text.directive(first)) ||
      first - 1 == text.directive_start(first) ||
      contains({"(", "{", ".", "::", "["}, text[last + 1]) ||
      contains({"sizeof", "decltype", "alignof", "typeof", "__typeof__", "offsetof",
                "static_assert", "_Static_assert", "addressof"},
               text[open - 1]) ||
      (text[open] == "(" && open - 2 == text.directive_start(first) && text.touches_next(open - 1)))
    return true;
  if (!text.are_in_one_part(first, first - 1) || first - 2 == text.directive_start(first))
    return false;
  if (before == "&")
    return text[first - 2] != "&" || !text.touches_next(first - 2) || text[first - 3] == "auto";
  if (before == "*")
    return text[first - 2] == "*" || text[first - 2] == ">" || text.is_name(first - 2);
  if (before == ">")
    return text.is_name(text.angle_partner(first - 1) - 1) && text.touches_next(first - 2);
  if (before == ",") return text[open] != "(";
  if (before == "[") return !ends_value(first - 2);
  return text.is_name(first - 1) || before == "#" ||
         (before == ")" &&
          contains({"_Atomic", "alignas", "_Alignas"}, text[text.partner(first - 1) - 1]));
}

// `first` and `last` are the object's.
std::optional<Slot> slot_of_use(const CText& text, size_t first, size_t last) {
  static const std::map<std::string, std::string> updates = {{"+", "fetch_add"},
                                                             {"-", "fetch_sub"},
                                                             {"&", "fetch_and"},
                                                             {"|", "fetch_or"},
                                                             {"^", "fetch_xor"}};
  Slot slot{.form = Slot::Form::kConversion,
            .verb = "load",
            .whole = text.span(first, last),
            .object = text.span(first, last)};
  const auto update = [&](Slot::Form form, const std::string& sign, size_t from, size_t to) {
    slot.kind = sign == "=" ? SlotKind::kStore : SlotKind::kUpdate;
    slot.form = form;
    slot.verb = sign == "=" ? "store" : updates.at(sign.substr(0, 1));
    slot.whole = text.span(from, to);
    slot.is_statement = starts_statement(text, from) && contains({";", ""}, text[to + 1]);
  };
  const auto is_double = [&](size_t at) {
    return text[at] == "+" && text[at + 1] == "+" && text.touches_next(at);
  };
  const bool is_compound = text[last + 2] == "=" && text.touches_next(last + 1) &&
                           !contains({"=", "!", "<", ">", ")", "]"}, text[last + 1]);
  if (text[last + 1] == "--" || is_double(last + 1)) {
    update(Slot::Form::kPostfix, text[last + 1], first, last + (text[last + 1] == "--" ? 1 : 2));
    slot.sign = {slot.object.end, slot.whole.end};
  } else if (text[first - 1] == "--" || is_double(first - 2)) {
    if (text[last + 1] == "->") return slot;
    update(Slot::Form::kPrefix, text[first - 1], first - (text[first - 1] == "--" ? 1 : 2), last);
    slot.sign = {slot.whole.begin, slot.object.begin};
  } else if (is_compound || (text[last + 1] == "=" && text[last + 2] != "=")) {
    const size_t equals = last + (is_compound ? 2 : 1);
    size_t end = equals + 1;
    while (end < text.size() && !contains({";", ",", ")", "}"}, text[end]))
      end = std::max(end, text.partner(end) < text.size() ? text.partner(end) : end) + 1;
    if (text[end] != ";" || (is_compound && !updates.contains(text[last + 1]))) return std::nullopt;
    update(Slot::Form::kAssignment, text[last + 1], first, end - 1);
    slot.whole.end = text.between(equals, end).end;
    slot.sign = {slot.object.end, text.between(equals, end).begin};
    if (!slot.is_statement) return std::nullopt;
  }
  return slot;
}

}  // namespace

void add_operators(const std::vector<CText>& documents, bool is_cpp, Slots& found) {
  AtomicNames names;
  for (const CText& text : documents) names.read(text);
  const size_t calls = found.slots.size();
  for (size_t document = 0; document < documents.size(); ++document) {
    const CText& text = documents[document];
    for (size_t at = 0; at < text.size(); ++at) {
      size_t last = at;
      while (names.arrays.contains(text[at]) && text[last + 1] == "[")
        last = text.partner(last + 1);
      if (last >= text.size() || (last == at && !names.scalars.contains(text[at]))) continue;
      const size_t first = text.start_of_postfix(at);
      if (first == text.size() || (is_cpp && text[last + 1] == "->") ||
          is_not_a_use(text, first, last))
        continue;
      std::optional<Slot> slot = slot_of_use(text, first, last);
      // The old value plus one is then not the new value, once that wraps round.
      if (slot && slot->form == Slot::Form::kPrefix && !slot->is_statement &&
          names.narrow.contains(text[at]))
        continue;
      // A call's own object is not read.
      for (size_t i = 0; slot && i < calls; ++i) {
        if (found.slots[i].document == document && found.slots[i].object == slot->object)
          slot.reset();
      }
      if (!slot) continue;
      slot->document = document;
      slot->prefix = usual_prefix(is_cpp);
      found.slots.push_back(std::move(*slot));
    }
  }
}

}  // namespace fenceline::orders
