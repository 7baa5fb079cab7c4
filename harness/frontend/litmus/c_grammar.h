// The grammar of a thread in a C .litmus file.
#pragma once

#include "frontend/c/c_library.h"
#include "frontend/c/grammar.h"
#include "frontend/litmus/file_scope.h"

namespace fenceline {

// One call_rcu. Its function gets a thread of its own, which waits for a grace period first.
struct Callback {
  Token function;
  CType type{};                  // of its argument
  std::optional<Expr> head{};    // that argument, if it is a constant
  std::optional<Expr> domain{};  // for SRCU
};

struct Callbacks {
  std::vector<Callback> all;
  size_t expected = 0;  // in the whole test, for rcu_barrier
};

class CGrammar : public Grammar {
 public:
  CGrammar(Tokens& tokens, Test& test, Thread& thread, const FileScope& scope, Callbacks& callbacks)
      : Grammar(tokens, test, thread, Syntax::kHerd),
        scope_(scope),
        callbacks_(callbacks),
        first_callback_(callbacks.all.size()) {}

  // (int *x, int *y) { ... }
  void function();
  void callback(size_t index);

 private:
  void parameter();
  void finish(Block body);
  [[nodiscard]] bool starts_type(const Token& token) const override;
  std::optional<CType> type() override;
  Expr assign(Expr target, Expr value) override;
  Expr operand() override;
  Expr named(const Token& name);
  Expr call(const Token& name);
  Expr call(const Token& name, std::vector<Expr> arguments);
  bool is_kernels_fetch(const Call& call);
  void note_library(const Token& name, bool is_c11);

  // In c_structs.cc:
  // As far as its declarations say.
  CType type_of(const Expr& expr);
  Expr postfix(Expr value) override;
  Expr member(Expr pointer, const Token& name);
  Expr element(Expr pointer);
  Expr container_of();
  Expr poison(const Call& call);

  // In c_callbacks.cc:
  std::optional<Expr> rcu_call(const Call& call);
  Expr queue_callback(const Call& call);
  void settle_callbacks(Block& body);

  const FileScope& scope_;
  Callbacks& callbacks_;
  size_t first_callback_;                 // that this thread queues
  std::map<std::string, CType> deduced_;  // of auto variables
};

}  // namespace fenceline
