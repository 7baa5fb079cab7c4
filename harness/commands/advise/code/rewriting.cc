#include "commands/advise/code/rewriting.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "codegen/library/disassembly.h"

namespace fenceline::orders {
namespace {

// Only an atomic of the standard's is marked, and anything else passes through.
constexpr const char* kMarks = R"(
#ifdef __cplusplus
#include <atomic>
extern "C" int fenceline_hook_order(int, int);
extern "C" void *fenceline_hook_mark(int, const volatile void *);
#define FENCELINE_INLINE __attribute__((always_inline)) inline
template <class T> constexpr T fenceline_from(int origin, T order) {
  return (T)((int)order % 256 + 256 * origin);
}
template <class T> struct fenceline_passing {
  template <class U> static U &&pass(int, U &&other) { return static_cast<U &&>(other); }
};
template <> struct fenceline_passing<std::memory_order> {
  static std::memory_order pass(int mark, std::memory_order order) {
    return (std::memory_order)fenceline_hook_order(mark, (int)order);
  }
};
#define fenceline_order(mark, ...) \
  fenceline_passing<typename std::decay<decltype(__VA_ARGS__)>::type>::pass(mark, __VA_ARGS__)
FENCELINE_INLINE void fenceline_note(int, const volatile void *) {}
FENCELINE_INLINE void fenceline_note(int mark, const volatile std::atomic_flag *flag) {
  fenceline_hook_mark(mark, flag);
}
template <class T> FENCELINE_INLINE void fenceline_note(int mark, const volatile std::atomic<T> *x) {
  fenceline_hook_mark(mark, x);
}
#ifdef __cpp_lib_atomic_ref
template <class T> FENCELINE_INLINE void fenceline_note(int mark, const std::atomic_ref<T> *) {
  fenceline_hook_mark(mark, 0);
}
#endif
template <class T> FENCELINE_INLINE T &&fenceline_at_mark(int mark, T &&object) {
  fenceline_note(mark, __builtin_addressof(object));
  return static_cast<T &&>(object);
}
template <class T> FENCELINE_INLINE T &&fenceline_via_mark(int mark, T &&pointer) {
  fenceline_at_mark(mark, *pointer);
  return static_cast<T &&>(pointer);
}
#else
int fenceline_hook_order(int, int);
void *fenceline_hook_mark(int, const volatile void *);
#define fenceline_from(origin, order) ((order) % 256 + 256 * (origin))
#define fenceline_order fenceline_hook_order
#define fenceline_at_mark(mark, x) (*(__typeof__(&(x)))fenceline_hook_mark(mark, &(x)))
#endif
)";
static_assert(kOriginUnit == 256);

// Edits of expressions that may be nested, and may start or end at one place.
class NestedEdits {
 public:
  explicit NestedEdits(size_t documents) : parts_(documents) {}

  // `whole` is the expression that the edit is for. Of two that are as long, the first is the
  // outer.
  void open(size_t document, TextSpan whole, TextSpan replaced, std::string text) {
    parts_[document].push_back({{replaced.begin, replaced.end, std::move(text)},
                                {1, -static_cast<long>(whole.size()), ++count_}});
  }
  void close(size_t document, TextSpan whole, TextSpan replaced, std::string text) {
    parts_[document].push_back(
        {{replaced.begin, replaced.end, std::move(text)}, {0, whole.size(), -++count_}});
  }
  void wrap(size_t document, TextSpan span, std::string before, std::string after) {
    open(document, span, {span.begin, span.begin}, std::move(before));
    close(document, span, {span.end, span.end}, std::move(after));
  }

  // edited() keeps the order of those at one place.
  std::vector<Edits> finish() {
    std::vector<Edits> all;
    for (std::vector<Part>& parts : parts_) {
      std::ranges::sort(parts, {}, &Part::rank);
      Edits& edits = all.emplace_back();
      for (Part& part : parts) edits.push_back(std::move(part.edit));
    }
    return all;
  }

 private:
  struct Part {
    Edit edit;
    std::tuple<int, long, int> rank;
  };

  std::vector<std::vector<Part>> parts_;
  int count_ = 0;
};

std::string spelt(Order order, const std::string& prefix) {
  return prefix + (prefix.ends_with("ATOMIC_") ? upper_case(word_for(order)) : word_for(order));
}

// With its line, if nothing else is on that.
TextSpan statement_span(const std::string& text, TextSpan call) {
  const TextSpan statement{call.begin, text.find(';', call.end) + 1};
  const TextSpan line{line_start(text, call.begin), line_end(text, statement.end)};
  const bool is_alone = trim(text.substr(line.begin, line.size())).size() == statement.size();
  return is_alone && line.end < text.size() ? TextSpan{line.begin, line.end + 1} : TextSpan{};
}

// `orders` is the text of its one or two.
void respell_operator(const Slot& slot, const std::string& orders, bool is_cpp,
                      NestedEdits& edits) {
  const TextSpan start{slot.whole.begin, slot.object.begin};
  const bool gives_new_value = slot.form == Slot::Form::kPrefix && !slot.is_statement;
  edits.open(slot.document, slot.whole, start,
             (gives_new_value ? "(" : "") + (is_cpp ? "" : "atomic_" + slot.verb + "_explicit(&"));
  const std::string call = is_cpp ? "." + slot.verb + "(" : ", ";
  if (slot.form == Slot::Form::kAssignment) {
    edits.close(slot.document, slot.object, slot.sign, call);
    edits.close(slot.document, slot.whole, {slot.whole.end, slot.whole.end}, ", " + orders + ")");
    return;
  }
  const std::string step = !gives_new_value ? "" : slot.verb == "fetch_add" ? " + 1)" : " - 1)";
  edits.close(slot.document, slot.whole, {slot.object.end, slot.whole.end},
              call + (slot.kind == SlotKind::kLoad ? "" : "1, ") + orders + ")" + step);
}

void respell_slot(const Slots& found, size_t index, const Respelling& all, const CText& text,
                  bool is_cpp, NestedEdits& edits) {
  using enum Slot::Form;
  const Slot& slot = found.slots[index];
  const Order order = all.slots.at(index);
  std::string orders = spelt(order, slot.prefix);
  if (slot.kind == SlotKind::kCas && found.slots[index + 1].form == kDerived &&
      (slot.form == kFunction || all.slots.at(index + 1) != order_on_failure(order)))
    orders += ", " + spelt(all.slots.at(index + 1), slot.prefix);
  if (slot.kind == SlotKind::kFence && order == Order::kRaw && slot.is_statement) {
    const TextSpan line = statement_span(text.text(), slot.whole);
    const std::string before = trim(text.text().substr(0, line.begin));
    if (line.size() > 0 && !before.ends_with(')') && !before.ends_with("else") &&
        !before.ends_with(':'))
      return edits.open(slot.document, line, line, "");
  }
  if (slot.form == kArgument) return edits.open(slot.document, slot.order, slot.order, orders);
  if (slot.form > kDerived) return respell_operator(slot, orders, is_cpp, edits);
  if (slot.form == kFunction)
    edits.close(slot.document, slot.sign, {slot.sign.end, slot.sign.end}, "_explicit");
  if (slot.form != kDerived)
    edits.close(slot.document, slot.whole, {slot.whole.end - 1, slot.whole.end - 1},
                (slot.has_arguments ? ", " : "") + orders);
}

}  // namespace

std::string word_for(Order order) {
  return order == Order::kRaw ? "relaxed" : std::string(name_of(order));
}

std::string marks_header() { return fmt::format("#line 1 \"{}\"{}", kOwnLines, kMarks); }

std::vector<Edits> marking_edits(const Slots& found, size_t documents, bool is_cpp) {
  using enum Slot::Form;
  NestedEdits edits(documents);
  for (size_t index = 0; index < found.slots.size(); ++index) {
    const Slot& slot = found.slots[index];
    const size_t mark = index * kSlotKinds + static_cast<size_t>(slot.kind);
    if (slot.form == kArgument) {
      edits.wrap(slot.document, slot.order,
                 fmt::format("fenceline_{}order({}, {}", slot.is_builtin ? "hook_" : "", mark,
                             slot.is_builtin && is_cpp ? "(int)(" : "("),
                 "))");
    } else if (slot.form == kFunction) {
      edits.wrap(slot.document, slot.whole, fmt::format("(fenceline_hook_mark({}, 0), ", mark),
                 ")");
    } else if (slot.form != kDerived) {
      edits.wrap(
          slot.document, slot.object,
          fmt::format("fenceline_{}_mark({}, ", slot.is_through_pointer ? "via" : "at", mark), ")");
    }
  }
  for (size_t index = 1; index < found.origins.size(); ++index)
    edits.wrap(found.origins[index].document, found.origins[index].span,
               fmt::format("fenceline_from({}, ", index), ")");
  return edits.finish();
}

std::vector<Edits> respelling_edits(const Slots& found, const std::vector<CText>& documents,
                                    bool is_cpp, const Respelling& orders) {
  NestedEdits edits(documents.size());
  for (const auto& [index, order] : orders.slots)
    respell_slot(found, index, orders, documents[found.slots[index].document], is_cpp, edits);
  std::map<std::string, std::multiset<Order>> of_constants;
  for (const auto& [index, order] : orders.origins)
    of_constants[found.origins[index].constant].insert(order);
  std::set<std::string> redefined;
  for (const auto& [name, constant] : found.constants) {
    const std::multiset<Order>& uses = of_constants[name];
    if (uses.empty() || !constant.is_editable || constant.definitions > 1 ||
        uses.count(*uses.begin()) < constant.uses)
      continue;
    redefined.insert(name);
    edits.open(constant.value.document, constant.value.span, constant.value.span,
               spelt(*uses.begin(), constant.value.prefix));
  }
  for (const auto& [index, order] : orders.origins) {
    const Origin& origin = found.origins[index];
    if (!redefined.contains(origin.constant))
      edits.open(origin.document, origin.span, origin.span, spelt(order, origin.prefix));
  }
  return edits.finish();
}

}  // namespace fenceline::orders
