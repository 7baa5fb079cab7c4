#include "codegen/lower/mapping.h"

#include <mutex>
#include <utility>

#include "base/installation.h"
#include "frontend/text/yaml.h"

namespace fenceline {
namespace {

Order read_order(const std::string& name, Operation operation, Position where) {
  // An operation on a lock has the order of the access that it is built from.
  if (operation >= Operation::kLock)
    operation = operation == Operation::kUnlock ? Operation::kStore : Operation::kCas;
  const std::optional<Order> order = order_named(lower_case(name));
  if (order && takes_order(operation, *order)) return *order;
  Strings names;
  for (const Order each : orders_of(operation)) names.emplace_back(name_of(each));
  throw Error(where, "'" + name + "' is not an order of " + std::string(name_of(operation)) + "; " +
                         suggest(name, names));
}

void read_row(Operation operation, const Yaml& row, Mapping& mapping) {
  if (!row.is_map()) {
    const Order order = read_order(row.text(), operation, row.where);
    mapping.orders[{operation, Order::kRaw}] = order;
    for (const Order from : orders_of(operation)) mapping.orders[{operation, from}] = order;
    return;
  }
  for (const auto& [from, to] : row.entries()) {
    for (const std::string& name : words(from.text())) {
      mapping.orders[{operation, read_order(name, operation, from.where())}] =
          read_order(to.text(), operation, to.where);
    }
  }
}

Mapping read_mapping(const Path& file) {
  const Yaml root = read_yaml(file);
  root.allow_keys({"doc", "model", "simpler_model", "orders"});
  Mapping mapping{file.stem(), root["model"].is_null() ? kCppModel : root["model"].text(), {}};
  if (const Yaml* simpler = root.find("simpler_model")) mapping.simpler_model = simpler->text();
  if (mapping.model.ends_with(".cat")) mapping.model = file.parent_path() / mapping.model;
  for (const auto& [operations, row] : root.require("orders").entries()) {
    for (const std::string& name : words(operations.text())) {
      const std::optional<Operation> operation = operation_named(lower_case(name));
      if (!operation) {
        throw Error(operations.where(),
                    "unknown operation '" + name + "'; " + suggest(name, operation_names()));
      }
      read_row(*operation, row, mapping);
    }
  }
  return mapping;
}

}  // namespace

const Mapping& mapping_named(const std::string& name_or_file) {
  static std::mutex mutex;
  static std::map<std::string, Mapping> mappings;
  const std::lock_guard lock(mutex);
  if (const auto known = mappings.find(name_or_file); known != mappings.end()) return known->second;
  const Path file = file_or_shipped(name_or_file, "configs/mappings", ".yaml", "mapping");
  try {
    return mappings[name_or_file] = read_mapping(file);
  } catch (const Error& error) {
    throw Error(error.in(file));
  }
}

Test mapped(Test test) {
  if (test.mapping.empty()) return test;
  const auto& orders = mapping_named(std::exchange(test.mapping, "")).orders;
  for (Thread& thread : test.threads) {
    walk(thread.body, [&](Expr& expr) {
      auto* access = expr.as<expr::Access>();
      if (access == nullptr) return;
      auto found = orders.find({access->operation, access->order});
      // A mapping need not list these two.
      if (found == orders.end() && (expr.is(Operation::kFetchMin) || expr.is(Operation::kFetchMax)))
        found = orders.find({Operation::kFetchAdd, access->order});
      if (found == orders.end()) return;
      const bool is_simple = expr.is(Operation::kFence) || found->second <= Order::kRaw;
      for (const Group& group : test.groups) {
        if (is_simple || group.kind != Group::Kind::kStraddle ||
            group.locations[0] != named_location(expr.operands[0]))
          continue;
        throw Error(expr.where,
                    "the mapping would order this access, which straddles two cache lines "
                    "and could stall or trap the machine; run the test without it");
      }
      access->order = found->second;
      access->failure_order = strongest(access->failure_order, order_on_failure(access->order));
    });
  }
  return test;
}

}  // namespace fenceline
