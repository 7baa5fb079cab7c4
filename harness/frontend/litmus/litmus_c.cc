// The threads of a C .litmus file.
#include <fmt/format.h>

#include "base/limits.h"
#include "frontend/litmus/c_grammar.h"
#include "frontend/litmus/litmus.h"

namespace fenceline {
namespace {

std::vector<Declarations> read_all_threads(Tokens& tokens, Test& test, const FileScope& scope,
                                           Callbacks& callbacks) {
  std::vector<Declarations> declarations;
  for (size_t i = 0; i < test.threads.size(); ++i) {
    tokens.accept("void");
    if (!tokens.accept(fmt::format("p{}", i))) tokens.fail(fmt::format("P{}", i));
    CGrammar grammar(tokens, test, test.threads[i], scope, callbacks);
    grammar.function();
    declarations.push_back(std::move(grammar.declarations()));
  }
  for (size_t i = 0; i < callbacks.all.size(); ++i) {
    const Token function = callbacks.all[i].function;
    if (test.threads.size() == limits::kThreads)
      throw Error(function.where, "each call_rcu gets a thread, and this makes too many");
    const bool is_taken = contains(test.thread_names(), function.text);
    test.threads.emplace_back().name = function.text + (is_taken ? std::to_string(i) : "");
    CGrammar grammar(tokens, test, test.threads.back(), scope, callbacks);
    grammar.callback(i);
    declarations.push_back(std::move(grammar.declarations()));
  }
  return declarations;
}

}  // namespace

SourceText with_exact_orders(SourceText text) {
  const std::string marker = " /* fenceline: ";
  for (size_t at = 0; (at = text.text().find(marker, at)) != std::string::npos; ++at) {
    size_t begin = at;
    size_t end = at + marker.size();
    while (begin > 0 && is_word(text.text()[begin - 1])) --begin;
    while (end < text.size() && is_word(text.text()[end])) ++end;
    if (text.text().compare(begin, 13, "memory_order_") != 0 ||
        text.text().compare(end, 3, " */") != 0)
      continue;
    text.blank(begin, at + marker.size());
    text.blank(end, end + 3);
  }
  return text;
}

size_t count_c_threads(const Tokens& tokens) {
  size_t threads = 0;
  for (size_t i = 0; tokens.peek(i).kind != Token::Kind::kEnd; ++i) {
    if (tokens.at("(", i + 1) && tokens.at(fmt::format("p{}", threads), i)) ++threads;
  }
  return threads;
}

std::vector<Declarations> read_c_threads(Tokens& tokens, Test& test, const FileScope& scope) {
  Callbacks callbacks;
  // It waits for callbacks that come later in the text too, so those are counted first.
  if (scope.mentions("rcu_barrier")) {
    Tokens again = tokens;
    Test draft = test;
    read_all_threads(again, draft, scope, callbacks);
    callbacks = {.all = {}, .expected = callbacks.all.size()};
  }
  return read_all_threads(tokens, test, scope, callbacks);
}

}  // namespace fenceline
