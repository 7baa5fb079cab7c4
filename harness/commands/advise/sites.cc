#include "commands/advise/sites.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "commands/advise/spelling.h"
#include "commands/convert/c_calls.h"
#include "frontend/load.h"

namespace fenceline {
namespace {

uint32_t strength_of(Operation operation, Order order) {
  using enum Order;
  const auto bit = [](Order each) { return 1U << static_cast<unsigned>(each); };
  const bool is_fence = operation == Operation::kFence;
  const uint32_t acquires = bit(kAcquire) | bit(kDependent) | bit(kLoadLoad);
  const uint32_t releases = bit(kRelease) | bit(kStoreStore);
  const uint32_t all = acquires | releases | bit(kSeqCst) | bit(kLight) | bit(kBeforeAtomic) |
                       bit(kAfterAtomic) | bit(kAroundAtomic) | bit(kAfterLock);
  switch (order) {
    case kRaw:
    case kNoReturn:
      return 0;
    case kAcquire:
      return acquires;
    case kRelease:
      return releases;
    case kAcqRel:
      return acquires | releases;
    case kSeqCst:
    case kStoreLoad:
      return all;
    case kOrdered:
      return is_fence ? all : all | bit(kOrdered) | bit(kThenFence);
    case kHeavy:
      return all | bit(kHeavy);
    default:
      return bit(order);
  }
}

bool is_fence_statement(const Statement& statement) {
  return statement.kind == Statement::Kind::kExpression && statement.expr.is(Operation::kFence);
}

// Those that no model of a program's outcomes needs, or that mean more than an order, stay.
bool may_change(const Expr& call) {
  using enum Order;
  const auto& access = call.get<expr::Access>();
  if (access.operation > Operation::kFence) return false;
  return access.order != kPlain && access.order != kCompiler &&
         (access.order != kNoReturn || access.is_of_bit) && access.order != kNullRelease &&
         access.order != kBeforeUnless && !is_only_the_kernels(access.operation, access.order);
}

// What tells two expressions of one kind apart, besides a name and orders.
int64_t detail_of(const Expr& expr) {
  if (expr.is<expr::Number>()) return expr.get<expr::Number>().value;
  if (expr.is<expr::Unary>()) return static_cast<int>(expr.get<expr::Unary>());
  if (expr.is<Op>()) return static_cast<int>(expr.get<Op>());
  return expr.access() ? static_cast<int>(expr.access()->operation) : 0;
}

using TextPlace = std::pair<int, int>;
using Orders = std::vector<std::pair<Order, Order>>;

TextPlace text_place(Position where) { return {where.line, where.column}; }

// The code without its orders and fences, and those in the order written.
struct Shape {
  std::string code;
  Orders orders;
  // A function's text is in the code once for each call, so a place has several indices in
  // `orders`: those of its accesses, and those that follow the start of its statement.
  std::multimap<std::pair<TextPlace, Operation>, long> accesses;
  std::multimap<TextPlace, long> statements;

  explicit Shape(const Test& test) {
    for (const Thread& thread : test.threads) add(thread.body);
  }

  void add(const Block& block) {
    code += "{";
    for (const Statement& statement : block) {
      const bool is_fence = is_fence_statement(statement);
      statements.emplace(text_place(statement.start), orders.size());
      walk(statement.expr, [&](const Expr& expr) {
        const expr::Access* access = expr.access();
        if (access)
          accesses.emplace(std::pair(text_place(expr.where), access->operation), orders.size());
        if (!is_fence)
          code += fmt::format("{} {} {},", expr.kind.index(), expr.name(), detail_of(expr));
        if (access)
          orders.emplace_back(access->order,
                              expr.is(Operation::kCas) ? access->failure_order : Order::kRaw);
      });
      if (is_fence) continue;
      add(statement.body);
      add(statement.otherwise);
    }
    code += "}";
  }
};

class SiteFinder {
 public:
  SiteFinder(const Test& test, Latitude latitude)
      : test_(test), latitude_(latitude), spelling_(test), shape_(test) {}

  std::vector<Site> run() {
    for (const Thread& thread : test_.threads) {
      has_accessed_ = false;
      add_block(thread.body, 1);
      ++thread_;
    }
    return std::move(sites_);
  }

 private:
  [[nodiscard]] std::vector<Order> usual_orders(Operation operation) const {
    using enum Order;
    std::vector<Order> orders = {kRaw, kAcquire, kRelease, kAcqRel, kSeqCst};
    if (test_.linux_kernel && operation == Operation::kFence) {
      orders = {kRaw, kLoadLoad, kStoreStore, kOrdered};
      if (test_.has_order(kNoReturn)) orders.insert(orders.end(), {kBeforeAtomic, kAfterAtomic});
      if (has_spin_lock()) orders.push_back(kAfterLock);
    } else if (test_.linux_kernel) {
      orders = {kRaw, kAcquire, kRelease};
      if (is_read_modify_write(operation)) orders.push_back(kOrdered);
    } else if (operation == Operation::kFence) {
      if (latitude_.is_for_machine) orders.push_back(kStoreStore);
      if (latitude_.has_asymmetric) orders.insert(orders.end(), {kLight, kHeavy});
    }
    std::erase_if(orders, [&](Order order) { return !takes_order(operation, order); });
    return orders;
  }

  [[nodiscard]] bool has_spin_lock() const {
    return std::ranges::any_of(
        shape_.accesses, [](const auto& each) { return each.first.second == Operation::kLock; });
  }

  static bool has_access(const Statement& statement) {
    bool found = false;
    const Block alone = {statement};
    walk(alone, [&](const Expr& expr) {
      found = found || (expr.is<expr::Access>() && !expr.is(Operation::kFence));
    });
    return found;
  }

  void add_block(const Block& block, double frequency) {
    constexpr double kShareOfBranch = 0.9;
    constexpr double kRoundsOfLoop = 1.5;
    bool follows_fence = false;
    std::string loaded;  // the register that the last load went to
    for (const Statement& statement : block) {
      const Expr& expr = statement.expr;
      const bool is_fence = is_fence_statement(statement);
      if (has_accessed_ && !follows_fence && statement.start.line != 0 &&
          (has_access(statement) || statement.opens_call))
        add_gap(statement.start, frequency);
      // One that is part of a primitive cannot be made stronger in the place of a new one.
      const bool may_grow =
          is_fence && may_change(expr) && !statement.opens_call && statement.start.line != 0;
      follows_fence =
          is_fence ? follows_fence || may_grow : follows_fence && !has_access(statement);
      // A primitive is priced as one access, though it may retry.
      const bool is_primitives = statement.start.line == 0 || statement.opens_call;
      const double rounds = is_primitives && test_.linux_kernel ? 1 : kRoundsOfLoop;
      const double inner = frequency * (statement.is_loop() ? rounds : kShareOfBranch);
      walk(expr, [&](const Expr& each) {
        if (!each.is<expr::Access>()) return;
        // First, since its edit goes before an order that is added at the same place.
        if (latitude_.is_for_machine && !loaded.empty() && !is_fence)
          add_dependency(each, loaded, frequency);
        if (may_change(each)) add_access(each, statement.is_loop() ? inner : frequency);
        has_accessed_ = has_accessed_ || !is_fence;
        ++accesses_;
      });
      if (expr.is<expr::Assign>() && has_access(statement)) loaded = expr.name();
      has_accessed_ = has_accessed_ || (statement.is_loop() && has_access(statement));
      add_block(statement.body, inner);
      add_block(statement.otherwise, inner);
    }
  }

  // Adds the choice with the first way that gives the same code with just those orders.
  void offer(Site& site, Choice choice, const std::vector<Edits>& ways,
             const Orders& orders) const {
    for (const Edits& way : ways) {
      try {
        const Test changed = reread(test_, edited(*test_.text, way));
        const Shape shape(changed);
        if (shape.orders != orders ||
            (shape.code != shape_.code && site.kind != Site::Kind::kDependency))
          continue;
        choice.edits = way;
        site.choices.push_back(std::move(choice));
        return;
      } catch (const Error&) {
        continue;
      }
    }
  }

  void keep(Site site) {
    if (site.choices.size() > 1) sites_.push_back(std::move(site));
  }

  void add_gap(Position where, double frequency) {
    if (!gaps_.insert(text_place(where)).second) return;
    Site site{Site::Kind::kGap, Operation::kFence, thread_, where, "", frequency, {{}}};
    const auto [first, end] = shape_.statements.equal_range(text_place(where));
    for (const Order order : usual_orders(Operation::kFence)) {
      if (order == Order::kRaw) continue;
      auto orders = shape_.orders;
      for (auto copy = end; copy != first;)
        orders.insert(orders.begin() + (--copy)->second, {order, Order::kRaw});
      offer(site, {order, Order::kRaw, strength_of(Operation::kFence, order)},
            spelling_.fence_before(where, order), orders);
    }
    keep(std::move(site));
  }

  void add_dependency(const Expr& access, const std::string& reg, double frequency) {
    const Operation operation = access.access()->operation;
    if (operation > Operation::kStore || !access.operands[0].is<expr::Address>()) return;
    Site site{Site::Kind::kDependency, operation, thread_, access.where, reg, frequency, {{}}};
    offer(site, {Order::kDependent, Order::kRaw, 1}, spelling_.depend(access, reg), shape_.orders);
    keep(std::move(site));
  }

  [[nodiscard]] std::vector<Choice> choices_for(const Expr& access) const {
    const bool is_cas = access.is(Operation::kCas);
    std::vector<Choice> all;
    for (const Order order : usual_orders(access.access()->operation)) {
      const bool is_kernels = test_.linux_kernel || !is_cas;
      const Order usual = is_kernels ? Order::kRaw : order_on_failure(order);
      if (usual != Order::kRaw && spelling_.names_failure_order(access)) all.push_back({order});
      all.push_back({order, usual});
    }
    return all;
  }

  void add_access(const Expr& access, double frequency) {
    const Operation operation = access.access()->operation;
    const auto [first, end] = shape_.accesses.equal_range({text_place(access.where), operation});
    if (first->second != accesses_) return;
    const std::string location =
        operation == Operation::kFence ? "" : named_location(access.operands[0]);
    Site site{Site::Kind::kAccess,
              operation,
              thread_,
              access.where,
              std::string(name_of(operation)) + (location.empty() ? "" : " of " + location),
              frequency};
    // A failure's promises are those of a load, and take bits that an access does not use.
    const auto rate = [&](Choice& choice) {
      constexpr uint32_t kOfFailure = 1U << static_cast<unsigned>(Order::kRcuLock);
      choice.strength = strength_of(operation, choice.order) |
                        (choice.failure > Order::kRaw ? kOfFailure : 0) |
                        (choice.failure >= Order::kSeqCst ? 2 * kOfFailure : 0);
    };
    Choice written{shape_.orders[accesses_].first, shape_.orders[accesses_].second};
    rate(written);
    const bool is_idiom = spelling_.is_idiom(access);
    for (Choice choice : choices_for(access)) {
      rate(choice);
      if (choice.strength == written.strength || (is_idiom && !written.is_at_most(choice)))
        continue;
      auto orders = shape_.orders;
      for (auto copy = end; copy != first;) {
        const auto own = orders.begin() + (--copy)->second;
        *own = {choice.order, choice.failure};
        if (operation == Operation::kFence && choice.order == Order::kRaw) orders.erase(own);
      }
      offer(site, choice, spelling_.reorder(access, choice.order, choice.failure), orders);
    }
    const auto is_stronger = [&](const Choice& each) { return each.strength > written.strength; };
    site.written = std::ranges::find_if(site.choices, is_stronger) - site.choices.begin();
    site.choices.insert(site.choices.begin() + static_cast<long>(site.written), written);
    keep(std::move(site));
  }

  const Test& test_;
  Latitude latitude_;
  Spelling spelling_;
  Shape shape_;
  std::vector<Site> sites_;
  std::set<TextPlace> gaps_;
  int thread_ = 0;
  long accesses_ = 0;  // before the one at hand, in the shape's order
  bool has_accessed_ = false;
};

}  // namespace

std::string Site::change_to(size_t choice, bool is_kernels) const {
  const Choice& now = choices[choice];
  const auto spell = [](const Choice& each) {
    const bool is_usual = each.failure == order_on_failure(each.order);
    return fmt::format("{}{}", name_of(each.order),
                       is_usual ? "" : fmt::format("/{}", name_of(each.failure)));
  };
  const auto plain = [&](const Choice& each) {
    return operation == Operation::kCas ? spell(each) : std::string(name_of(each.order));
  };
  const auto fence = [&](const Choice& each) {
    return is_kernels ? linux_call_text(make_access(Operation::kFence, each.order, {}, where), {})
                      : "fence(" + plain(each) + ")";
  };
  if (kind == Kind::kGap) return "add " + fence(now);
  if (kind == Kind::kDependency) return "make the address depend on " + name;
  if (operation == Operation::kFence && now.order == Order::kRaw)
    return "remove " + fence(choices[written]);
  if (operation == Operation::kFence && is_kernels)
    return fence(choices[written]) + " -> " + fence(now);
  return name + ": " + plain(choices[written]) + " -> " + plain(now);
}

std::vector<Site> sites_of(const Test& test, Latitude latitude) {
  return SiteFinder(test, latitude).run();
}

Test reread(const Test& test, const std::string& text) {
  Path file = test.file;
  if (!test.is_from_herd) file.replace_extension(".yaml");
  std::vector<Test> tests = parse_tests(text, file);
  if (tests.size() != 1) throw Error("it is not one test");
  tests[0].mapping = test.mapping;
  tests[0].linux_kernel = test.linux_kernel;
  return std::move(tests[0]);
}

}  // namespace fenceline
