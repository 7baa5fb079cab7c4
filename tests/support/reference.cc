#include "support/reference.h"

#include <algorithm>
#include <map>

#include "ir/steps.h"

namespace fenceline {
namespace {

// An address is its location's number times this, plus an offset. No test's data is so large.
constexpr int64_t kSpacing = int64_t{1} << 40;

using Memory = std::map<int64_t, int64_t>;

int64_t word_of(const Test& test, const Value& value) {
  if (!value.is_address()) return value.number;
  return (test.find_location(value.location) - test.locations.data() + 1) * kSpacing + value.number;
}

Memory initial_memory(const Test& test) {
  Memory memory;
  for (const Location& location : test.locations) {
    for (int i = 0; i < std::ssize(location.initial); ++i) {
      memory[word_of(test, {i * location.type.bytes, location.name})] =
          word_of(test, location.initial[i]);
    }
  }
  return memory;
}

// Performs an access on a cell, and returns what was there.
int64_t update(int64_t& cell, Operation operation, Type type, int64_t first, int64_t second) {
  static const std::map<Operation, Op> arithmetic = {{Operation::kFetchAdd, Op::kAdd},
                                                     {Operation::kFetchAnd, Op::kAnd},
                                                     {Operation::kFetchOr, Op::kOr},
                                                     {Operation::kFetchXor, Op::kXor}};
  const int64_t old = cell;
  if (operation == Operation::kStore || operation == Operation::kExchange) cell = first;
  if (operation == Operation::kCas && old == type.wrap(first)) cell = second;
  if (operation == Operation::kFetchMin) cell = std::min(old, type.wrap(first));
  if (operation == Operation::kFetchMax) cell = std::max(old, type.wrap(first));
  if (arithmetic.contains(operation)) cell = *apply(arithmetic.at(operation), old, first);
  cell = type.wrap(cell);
  return old;
}

template <typename Register>
std::optional<std::string> final_state(const Test& test, const Memory& memory,
                                       const Register& reg) {
  State state;
  for (const Observable& item : test.question.observed) {
    const int64_t word =
        item.is_register()
            ? reg(item)
            : memory.at(word_of(test, {std::max(item.index, 0) * item.type.bytes, item.name}));
    const bool is_address = !test.escaping_locations().empty() && word >= kSpacing;
    state.push_back(is_address ? Value{word % kSpacing, test.locations.at(word / kSpacing - 1).name}
                               : Value{item.type.wrap(word)});
  }
  if (!test.question.project(state)) return std::nullopt;
  return test.question.spell(state);
}

struct Interpreter {
  const Test& test;
  Memory memory;
  std::map<std::string, int64_t> registers{};

  int64_t value(const Expr& expr) {
    const auto part = [&](size_t index) {
      return index < expr.operands.size() ? value(expr.operands[index]) : 0;
    };
    if (expr.is<expr::Number>()) return expr.get<expr::Number>().value;
    if (expr.is<expr::Register>()) return registers[expr.name()];
    if (expr.is<expr::Address>()) return word_of(test, {0, expr.name()});
    const int64_t first = part(0);
    if (expr.is<expr::Narrow>()) return expr.get<expr::Narrow>().type.wrap(first);
    if (expr.is<expr::Spin>()) return first != 0 ? value(expr) : 0;
    if (expr.is<expr::Assign>()) return registers[expr.name()] = first;
    if (expr.is<expr::Choice>()) return part(first != 0 ? 1 : 2);
    if (expr.is<expr::Unary>()) {
      return expr.is(expr::Unary::kComplement)
                 ? ~first
                 : *apply(expr.is(expr::Unary::kNot) ? Op::kEq : Op::kSub, 0, first);
    }
    if (expr.is(first != 0 ? Op::kLogicalOr : Op::kLogicalAnd)) return first != 0 ? 1 : 0;
    const int64_t second = part(1);
    if (expr.is(Op::kComma)) return second;
    if (expr.is<expr::Element>()) return first + second * expr.get<expr::Element>().type.bytes;
    if (expr.is<Op>()) return apply(expr.get<Op>(), first, second).value();
    if (expr.is(Operation::kFence)) return 0;
    const int64_t third = part(2);
    return update(memory.at(first), expr.access()->operation, expr.access()->type, second, third);
  }

  void run(const Block& block) {
    for (const Statement& statement : block) {
      if (statement.kind == Statement::Kind::kDoWhile) run(statement.body);
      if (statement.kind == Statement::Kind::kExpression ||
          statement.kind == Statement::Kind::kIf) {
        run(value(statement.expr) != 0 ? statement.body : statement.otherwise);
        continue;
      }
      while (value(statement.expr) != 0) run(statement.body);
    }
  }
};

class Simulator {
 public:
  Simulator(const Test& test, bool store_buffers) : test_(test), store_buffers_(store_buffers) {}

  StateSet run() {
    Machine start{initial_memory(test_), {}};
    for (const Thread& thread : test_.threads) {
      Routine& routine = routines_.emplace_back(flatten(thread));
      Core& core = start.cores.emplace_back();
      for (const auto& [name, reg] : thread.registers) {
        core.registers[routine.register_named(name)] = word_of(test_, reg.initial);
      }
    }
    for (std::vector<Machine> left = {start}; !left.empty();) {
      const Machine machine = std::move(left.back());
      left.pop_back();
      if (seen_.insert(machine).second) explore(machine, left);
    }
    return states_;
  }

 private:
  struct Core {
    size_t next = 0;
    std::map<int, int64_t> registers;
    std::vector<std::pair<int64_t, int64_t>> buffer;
    auto operator<=>(const Core&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  struct Machine {
    Memory memory;
    std::vector<Core> cores;
    auto operator<=>(const Machine&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  void explore(const Machine& machine, std::vector<Machine>& left) {
    bool is_final = true;
    for (size_t index = 0; index < machine.cores.size(); ++index) {
      if (const Core& core = machine.cores[index]; !core.buffer.empty()) {
        Machine& drained = left.emplace_back(machine);
        drained.memory.at(core.buffer[0].first) = core.buffer[0].second;
        drained.cores[index].buffer.erase(drained.cores[index].buffer.begin());
        is_final = false;
      }
      if (machine.cores[index].next == routines_[index].steps.size()) continue;
      is_final = false;
      Machine after = machine;
      if (advance(after, index)) left.push_back(std::move(after));
    }
    if (!is_final) return;
    std::vector<Core> cores = machine.cores;
    const auto state = final_state(test_, machine.memory, [&](const Observable& item) {
      return cores[item.thread].registers[routines_[item.thread].register_named(item.name)];
    });
    if (state) states_.insert(*state);
  }

  // False if the step must wait for the store buffer to drain.
  bool advance(Machine& machine, size_t index) {
    Core& core = machine.cores[index];
    const Step& step = routines_[index].steps[core.next++];
    std::array<int64_t, 3> in{};
    for (size_t i = 0; i < in.size(); ++i) {
      in[i] = step.in[i].is_register() ? core.registers[step.in[i].reg]
                                       : word_of(test_, step.in[i].constant);
    }
    if (step.is<step::Move>()) core.registers[step.result] = in[0];
    if (step.is<Op>()) core.registers[step.result] = apply(step.get<Op>(), in[0], in[1]).value();
    const auto* branch = step.as<step::Branch>();
    if (step.is<step::Jump>() || (branch && apply(branch->comparison, in[0], in[1]) == 1))
      core.next = routines_[index].label_steps()[*step.target()];
    const step::Access* access = step.access();
    if (!access) return true;
    if (access->operation == Operation::kStore && store_buffers_) {
      core.buffer.emplace_back(in[0], access->type.wrap(in[1]));
      return true;
    }
    if (access->operation != Operation::kLoad && !core.buffer.empty()) return false;
    if (access->operation == Operation::kFence) return true;
    int64_t old = update(machine.memory.at(in[0]), access->operation, access->type, in[1], in[2]);
    for (const auto& [address, value] : core.buffer) {
      if (address == in[0]) old = value;
    }
    if (step.result != kNoRegister) core.registers[step.result] = old;
    return true;
  }

  const Test& test_;
  bool store_buffers_;
  std::vector<Routine> routines_;
  std::set<Machine> seen_;
  StateSet states_;
};

}  // namespace

std::string interpret(const Test& test) {
  Interpreter interpreter{test, initial_memory(test)};
  for (const auto& [name, reg] : test.threads[0].registers) {
    interpreter.registers[name] = word_of(test, reg.initial);
  }
  interpreter.run(test.threads[0].body);
  return final_state(test, interpreter.memory,
                     [&](const Observable& item) { return interpreter.registers[item.name]; })
      .value();
}

StateSet simulate(const Test& test, bool store_buffers) {
  return Simulator(test, store_buffers).run();
}

}  // namespace fenceline
