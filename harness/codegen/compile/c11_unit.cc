// A portable test as C11 atomics. Each step becomes a statement, so the order of evaluation is the
// test's, and a result that nothing uses is as plain to the compiler as it was in the source.
#include <fmt/format.h>

#include <set>

#include "codegen/compile/unit.h"
#include "ir/steps.h"

namespace fenceline {
namespace {

// The weakest of C's that does the job.
std::string c11_order(Order order) {
  static const std::map<Order, const char*> names = {
      {Order::kDependent, "consume"},  {Order::kAcquire, "acquire"}, {Order::kLoadLoad, "acquire"},
      {Order::kLoadStore, "acquire"},  {Order::kRelease, "release"}, {Order::kAcqRel, "acq_rel"},
      {Order::kStoreStore, "release"}, {Order::kSeqCst, "seq_cst"},  {Order::kOrdered, "seq_cst"},
      {Order::kStoreLoad, "seq_cst"}};
  return std::string("memory_order_") + (names.contains(order) ? names.at(order) : "relaxed");
}

class C11Thread {
 public:
  C11Thread(const Test& test, const Thread& thread)
      : test_(test), thread_(thread), routine_(flatten(thread)) {}

  UnitThread write() {
    UnitThread result;
    for (const Step& step : routine_.steps) {
      if (step.where.line != 0) result.code += line_marker(test_, step.where);
      result.code += statement(step) + " ";
    }
    result.code += line_marker(test_);
    std::string variables;
    for (int reg = 0; reg < std::ssize(routine_.registers); ++reg) {
      const std::string& name = routine_.registers[reg];
      const auto declared = thread_.registers.find(name);
      const Value first = declared == thread_.registers.end() ? Value{} : declared->second.initial;
      variables += fmt::format("long v{} = {};\n", reg, value({.constant = first}));
      if (!name.empty()) result.registers[name] = fmt::format("v{}", reg);
    }
    for (const size_t index : used_) {
      result.start += fmt::format(
          "char *at{0} = ((char *const *)fenceline_at)[{0}] + fenceline_shift;\n", index);
    }
    result.start += variables;
    return result;
  }

 private:
  std::string pointer(const Operand& operand) {
    if (!operand.constant.is_address()) return value(operand);
    const size_t index = test_.find_location(operand.constant.location) - test_.locations.data();
    used_.insert(index);
    return fmt::format("(at{} + {})", index, operand.constant.number);
  }

  std::string value(const Operand& operand) {
    if (operand.is_register()) return fmt::format("v{}", operand.reg);
    if (operand.constant.is_address()) return "(long)" + pointer(operand);
    return fmt::format("(long){:#x}UL", static_cast<uint64_t>(operand.constant.number));
  }

  std::string statement(const Step& step) {
    const std::string result = step.result == kNoRegister ? "" : value({step.result}) + " = ";
    if (const auto* label = step.as<step::Label>()) return fmt::format("label{}:;", label->number);
    if (const auto* jump = step.as<step::Jump>()) return fmt::format("goto label{};", jump->label);
    if (const auto* branch = step.as<step::Branch>())
      return fmt::format("if ({}) goto label{};", computation(branch->comparison, step),
                         branch->label);
    if (const Op* op = step.as<Op>()) return result + computation(*op, step) + ";";
    if (const auto* narrow = step.as<step::Narrow>())
      return fmt::format("{}({}_t){};", result, narrow->type.name(), value(step.in[0]));
    if (!step.access()) return result + value(step.in[0]) + ";";
    if (step.access()->is_fence()) return fence(step);
    const std::string full = step.is(Order::kOrdered) ? fence(step) : "";
    return full + access(step, result) + full;
  }

  // Sums wrap, and shifts count modulo 64.
  std::string computation(Op op, const Step& step) {
    const bool wraps = op <= Op::kMul || op == Op::kShl;
    return fmt::format("(long)({}{} {} ({}{}))", wraps ? "(unsigned long)" : "", value(step.in[0]),
                       name_of(op), value(step.in[1]),
                       op == Op::kShl || op == Op::kSar ? " & 63" : "");
  }

  static std::string fence(const Step& step) {
    const Order order = step.access()->order;
    if (order > Order::kStoreLoad)
      throw Error(step.where,
                  fmt::format("C11 has no {} fence; leave out --compiler", name_of(order)));
    if (order == Order::kCompiler) return "atomic_signal_fence(memory_order_seq_cst);";
    return "atomic_thread_fence(" + c11_order(order) + ");";
  }

  std::string access(const Step& step, const std::string& result) {
    const auto& access = step.get<step::Access>();
    const std::string type = access.type.name() + "_t";
    const std::string operand = value(step.in[1]);
    if (access.order == Order::kPlain) {
      const std::string place = fmt::format("*({} *){}", type, pointer(step.in[0]));
      return access.operation == Operation::kLoad ? result + place + ";"
                                                  : place + " = " + operand + ";";
    }
    const std::string place = fmt::format("(_Atomic {} *){}", type, pointer(step.in[0]));
    const std::string order = c11_order(access.order);
    const std::string keep = result.empty() ? "" : result + "seen;";
    if (access.operation == Operation::kCas) {
      const bool is_weak = access.wrote != kNoRegister;
      return fmt::format(
          "{{ {} seen = {}; {}atomic_compare_exchange_{}_explicit({}, &seen, {}, {}, {}); {} }}",
          type, operand, is_weak ? value({access.wrote}) + " = " : "", is_weak ? "weak" : "strong",
          place, value(step.in[2]), c11_order(strongest(access.order, access.failure_order)),
          c11_order(access.failure_order), keep);
    }
    if (access.operation == Operation::kFetchMin || access.operation == Operation::kFetchMax) {
      return fmt::format(
          "{{ {0} given = {1}, seen = 0; while (!atomic_compare_exchange_weak_explicit({2}, &seen, "
          "given {3} seen ? given : seen, {4}, memory_order_relaxed)) {{}} {5} }}",
          type, operand, place, access.operation == Operation::kFetchMin ? '<' : '>', order, keep);
    }
    return fmt::format("{}atomic_{}_explicit({}, {}{});",
                       access.operation == Operation::kStore ? "" : result,
                       name_of(access.operation), place,
                       access.operation == Operation::kLoad ? "" : operand + ", ", order);
  }

  const Test& test_;
  const Thread& thread_;
  Routine routine_;
  std::set<size_t> used_;  // locations
};

}  // namespace

Unit c11_unit(const Test& test) {
  Unit unit{false, line_marker(test) + "#include <stdatomic.h>\n#include <stdint.h>\n"};
  for (const Thread& thread : test.threads) unit.threads.push_back(C11Thread(test, thread).write());
  return unit;
}

}  // namespace fenceline
