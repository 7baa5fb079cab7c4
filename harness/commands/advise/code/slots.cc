#include "commands/advise/code/slots.h"

namespace fenceline::orders {
namespace {

struct Verb {
  SlotKind kind = SlotKind::kLoad;
  size_t operands = 0;  // besides the object and the orders
};

std::optional<Verb> verb_named(const std::string& name) {
  if (name == "load" || name == "test") return Verb{SlotKind::kLoad, 0};
  if (name == "store") return Verb{SlotKind::kStore, 1};
  if (name == "clear") return Verb{SlotKind::kStore, 0};
  if (name == "test_and_set") return Verb{SlotKind::kUpdate, 0};
  if (name == "thread_fence") return Verb{SlotKind::kFence, 0};
  if (name.starts_with("compare_exchange")) return Verb{SlotKind::kCas, 2};
  const bool is_update =
      name == "exchange" || name.starts_with("fetch_") || name.ends_with("_fetch");
  return is_update ? std::optional(Verb{SlotKind::kUpdate, 1}) : std::nullopt;
}

// The slots of the call whose name is at `at`; none if it is no atomic's.
std::vector<Slot> slots_of_call(const CText& text, size_t at, bool is_cpp) {
  std::string name = text[at];
  const bool is_method = text[at - 1] == "." || text[at - 1] == "->";
  Slot slot{.prefix = usual_prefix(is_cpp), .is_through_pointer = text[at - 1] == "->"};
  slot.is_builtin =
      !is_method && (remove_prefix(name, "__atomic_") || remove_prefix(name, "__c11_atomic_"));
  if (is_method ? !is_cpp
                : !slot.is_builtin && !remove_prefix(name, "atomic_flag_") &&
                      !remove_prefix(name, "atomic_"))
    return {};
  const bool is_explicit =
      slot.is_builtin || remove_suffix(name, "_explicit") || name == "thread_fence";
  if (slot.is_builtin) remove_suffix(name, "_n");
  if (slot.is_builtin) slot.prefix = "__ATOMIC_";
  const std::optional<Verb> verb = verb_named(slot.verb = name);
  const size_t first = text.start_of_postfix(at);
  const size_t close = text.partner(at + 1);
  const bool is_declared = !is_method && text.are_in_one_part(first, first - 1) &&
                           text.is_name(first - 1) && first - 2 != text.directive_start(at);
  if (!verb || first == text.size() || !text.are_in_one_part(first, close) || is_declared ||
      text[close + 1] == "{")
    return {};
  slot.kind = verb->kind;
  slot.whole = text.span(first, close);
  slot.sign = text.span(at, at);
  slot.is_statement = starts_statement(text, first) && text[close + 1] == ";";
  const std::vector<TextSpan> arguments = text.arguments(at + 1);
  slot.has_arguments = !arguments.empty();
  const size_t most = verb->kind == SlotKind::kCas ? 2 : 1;
  const size_t operands = verb->operands + (is_method || verb->kind == SlotKind::kFence ? 0 : 1);
  const size_t given = is_explicit ? most : arguments.size() - std::min(operands, arguments.size());
  if (arguments.size() < operands + given || given > (is_method || is_explicit ? most : 0))
    return {};
  if (is_method) slot.object = text.span(first, at - 2);
  if (!is_method && verb->kind != SlotKind::kFence)
    slot.object = text.between(arguments[0].begin, arguments[0].end);

  std::vector<Slot> slots(most, slot);
  for (size_t i = 0; i < most; ++i) {
    if (i == 1) slots[i].kind = SlotKind::kFailure;
    if (i == 1) slots[i].prefix = slots[0].prefix;
    if (i >= given) {
      slots[i].form = i == 1      ? Slot::Form::kDerived
                      : is_method ? Slot::Form::kMethod
                                  : Slot::Form::kFunction;
      continue;
    }
    const auto [before, after] = arguments[arguments.size() - given + i];
    if (after == before + 1 || text[before + 1] == "{" ||
        (is_method && is_digit(text[before + 1][0])))
      return {};
    slots[i].order = text.span(before + 1, after - 1);
    if (const auto named = order_named_at(text, after - 1, is_cpp)) slots[i].prefix = named->prefix;
  }
  return slots;
}

}  // namespace

bool starts_statement(const CText& text, size_t first) {
  const std::string& before = text[first - 1];
  if (!text.are_in_one_part(first, first - 1)) return text.directive(first).empty();
  size_t label = first - 2;
  while (before == ":" &&
         (text.is_name(label) || text[label] == "::" || is_digit(text[label][0])) &&
         text[label] != "default")
    --label;
  return contains({";", "{", "}", "else", "do"}, before) ||
         (before == ":" && contains({"case", "default"}, text[label])) ||
         (before == ")" && contains({"if", "while", "for"}, text[text.partner(first - 1) - 1]));
}

void add_calls(const CText& text, size_t document, bool is_cpp, Slots& found) {
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at + 1] != "(" || at - 1 == text.directive_start(at)) continue;
    for (Slot& slot : slots_of_call(text, at, is_cpp)) {
      slot.document = document;
      found.slots.push_back(std::move(slot));
    }
  }
}

Slots find_slots(const std::vector<CText>& documents, bool is_cpp, const Strings& flags,
                 Reach reach) {
  Slots found;
  for (size_t document = 0; document < documents.size(); ++document)
    add_calls(documents[document], document, is_cpp, found);
  if (reach.has_operators) add_operators(documents, is_cpp, found);
  if (reach.follows_origins) add_origins(documents, is_cpp, flags, found);
  return found;
}

}  // namespace fenceline::orders
