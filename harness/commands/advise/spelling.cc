#include "commands/advise/spelling.h"

#include <fmt/format.h>
#include <utility>

#include "commands/convert/c_calls.h"

namespace fenceline {

Spelling::Spelling(const Test& test) : test_(test), text_(*test.text) {}

std::string Spelling::text_of(Span span) const {
  return text_.substr(span.begin, span.end - span.begin);
}

Spelling::Call Spelling::call_at(Position where) const {
  Call call{offset_of(text_, where), ""};
  size_t at = call.begin;
  while (at < text_.size() && (is_word(text_[at]) || text_[at] == ':')) call.name += text_[at++];
  at = text_.find_first_not_of(' ', at);
  if (at == std::string::npos || text_[at] != '(') return call;
  int depth = 0;
  for (size_t begin = at + 1; at < text_.size() && call.end == 0; ++at) {
    depth += (text_[at] == '(' || text_[at] == '[' ? 1 : 0) -
             (text_[at] == ')' || text_[at] == ']' ? 1 : 0);
    if (depth > 1 || (depth == 1 && text_[at] != ',')) continue;
    Span argument{std::exchange(begin, at + 1), at};
    while (argument.begin < at && is_space(text_[argument.begin])) ++argument.begin;
    while (argument.end > argument.begin && is_space(text_[argument.end - 1])) --argument.end;
    if (argument.begin < argument.end) call.arguments.push_back(argument);
    if (depth == 0) call.end = at + 1;
  }
  for (const Span& argument : call.arguments) {
    const std::string word = lower_case(text_of(argument));
    const bool is_order = order_named(word) || word.starts_with("memory_order") ||
                          word.starts_with("std::memory_order");
    call.orders = is_order ? call.orders + 1 : 0;
  }
  return call;
}

bool Spelling::names_failure_order(const Expr& access) const {
  return call_at(access.where).orders == 2;
}

bool Spelling::is_idiom(const Expr& access) const {
  const std::string name = call_at(access.where).name;
  return name.starts_with("rcu_") || name.ends_with("_bit_lock") || name.ends_with("_bit_unlock");
}

std::string Spelling::c11_name(Order order) const {
  const bool is_cpp =
      !test_.is_from_herd && text_.find("atomic_load") == std::string::npos &&
      (text_.find("std::") != std::string::npos || text_.find("memory_order") == std::string::npos);
  const std::string_view name = order == Order::kRaw         ? "relaxed"
                                : order == Order::kDependent ? "consume"
                                                             : name_of(order);
  return fmt::format("{}memory_order_{}", is_cpp ? "std::" : "", name);
}

Edit Spelling::last_arguments(const Call& call, const std::string& orders) const {
  const size_t others = call.arguments.size() - call.orders;
  const size_t end = call.arguments.empty() ? call.end - 1 : call.arguments.back().end;
  if (call.orders > 0) return {call.arguments[others].begin, end, orders};
  return {end, end, (others > 0 ? ", " : "") + orders};
}

std::vector<Edits> Spelling::reorder(const Expr& access, Order order, Order failure) const {
  const Call call = call_at(access.where);
  if (call.end == 0) return {};
  if (access.is(Operation::kFence)) return refence(call, order);
  if (test_.is_from_herd && test_.linux_kernel && call.orders == 0)
    return reorder_kernels(call, access.access()->operation, order);
  const bool is_member =
      call.begin > 0 && (text_[call.begin - 1] == '.' || text_[call.begin - 1] == '>');
  const bool is_function = call.name.find("atomic_") != std::string::npos;
  const auto name = [&](Order each) {
    if (is_member || is_function) return c11_name(each);
    const bool says_relaxed = each == Order::kRaw && text_.find("relaxed") != std::string::npos;
    return std::string(says_relaxed ? "relaxed" : name_of(each));
  };
  const bool has_failure = access.is(Operation::kCas) &&
                           (call.orders == 2 || is_function || failure != order_on_failure(order));
  Edits edits = {last_arguments(call, name(order) + (has_failure ? ", " + name(failure) : ""))};
  if (is_function && call.orders == 0)
    edits.push_back({call.begin + call.name.size(), call.begin + call.name.size(), "_explicit"});
  return {edits};
}

std::vector<Edits> Spelling::reorder_kernels(const Call& call, Operation operation,
                                             Order order) const {
  std::string name = call.name;
  const size_t name_end = call.begin + name.size();
  const bool takes_object =
      contains({"READ_ONCE", "WRITE_ONCE", "rcu_dereference", "smp_store_mb"}, name);
  if (takes_object || name == "smp_load_acquire" || name == "smp_store_release") {
    const bool loads = operation == Operation::kLoad;
    const size_t first = call.arguments.at(0).begin;
    const bool is_raw = order == Order::kRaw;
    Edits edits = {{call.begin, name_end,
                    is_raw ? (loads ? "READ_ONCE" : "WRITE_ONCE")
                           : (loads ? "smp_load_acquire" : "smp_store_release")}};
    const bool cancels = text_[first] == (is_raw ? '&' : '*');
    if (takes_object != is_raw)
      edits.push_back({first, first + (cancels ? 1 : 0), cancels ? "" : (is_raw ? "*" : "&")});
    return {edits};
  }
  for (const char* suffix : {"_relaxed", "_acquire", "_release"}) remove_suffix(name, suffix);
  // Only those that name a primitive with that order will be kept.
  Strings suffixes = {""};
  if (order == Order::kRaw) suffixes.emplace_back("_relaxed");
  if (order == Order::kAcquire) suffixes = {"_acquire"};
  if (order == Order::kRelease) suffixes = {"_release", "_unlock"};
  std::vector<Edits> ways;
  for (const std::string& suffix : suffixes)
    ways.push_back({{call.begin, name_end, name + suffix}});
  return ways;
}

std::string Spelling::fence(Order order) const {
  const Expr access = make_access(Operation::kFence, order, {}, {});
  Strings warnings;
  if (test_.is_from_herd)
    return test_.linux_kernel ? linux_call_text(access, {}) : c11_call_text(access, {}, warnings);
  if (order > Order::kSeqCst || text_.find("memory_order") == std::string::npos)
    return fmt::format("fence({})", name_of(order));
  const std::string name = c11_name(order);
  return fmt::format("{}atomic_thread_fence({})", name.starts_with("std::") ? "std::" : "", name);
}

std::vector<Edits> Spelling::refence(const Call& call, Order order) const {
  const size_t begin =
      call.begin - (call.begin >= 5 && text_.compare(call.begin - 5, 5, "std::") == 0 ? 5 : 0);
  if (order != Order::kRaw) return {{{begin, call.end, fence(order)}}};
  const size_t first = line_start(text_, begin);
  const size_t last = line_end(text_, call.end);
  const size_t after = std::min(text_.find_first_not_of("; ", call.end), text_.size());
  std::vector<Edits> ways;
  if (after == last && contains({"", "-"}, trim(text_of({first, begin}))))
    ways.push_back({{first, std::min(last + 1, text_.size())}});
  if (after != last) ways.push_back({{begin, after}});
  ways.push_back({{begin - (text_[begin - 1] == ' ' ? 1 : 0), after}});
  ways.push_back({{begin, after, "{} "}});
  return ways;
}

std::vector<Edits> Spelling::fence_before(Position statement, Order order) const {
  const size_t at = offset_of(text_, statement);
  const size_t first = line_start(text_, at);
  const std::string indent = text_of({first, at});
  const bool has_semicolons =
      test_.is_from_herd || trim(text_of({at, line_end(text_, at)})).ends_with(';');
  const std::string call = fence(order);
  std::vector<Edits> ways;
  if (contains({"", "-"}, trim(indent)))
    ways.push_back({{first, first, indent + call + (has_semicolons ? ";\n" : "\n")}});
  ways.push_back({{at, at, call + "; "}});
  // The body of an `if` or a loop may need braces now.
  size_t end = at;
  for (int depth = 0;
       end < text_.size() && (depth > 0 || !contains({";", "\n", "}"}, text_.substr(end, 1)));
       ++end)
    depth += (text_[end] == '(' || text_[end] == '{' ? 1 : 0) -
             (text_[end] == ')' || text_[end] == '}' ? 1 : 0);
  if (end < text_.size() && text_[end] == ';') ++end;
  ways.push_back({{at, at, "{ " + call + "; "}, {end, end, " }"}});
  return ways;
}

std::vector<Edits> Spelling::depend(const Expr& access, const std::string& reg) const {
  const Call call = call_at(access.where);
  if (call.arguments.empty() || text_of(call.arguments[0]) != access.operands[0].name()) return {};
  const Span name = call.arguments[0];
  const std::string zero = fmt::format("{0} - {0}", reg);
  if (test_.is_from_herd) return {{{name.end, name.end, " + (" + zero + ")"}}};
  return {{{name.end, name.end, "[" + zero + "]"}},
          {{name.begin, name.begin, "*(&"}, {name.end, name.end, " + (" + zero + "))"}}};
}

}  // namespace fenceline
