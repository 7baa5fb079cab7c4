// libatomic, which compilers call for sizes that they have no instruction for.
#include <bit>

#include "checker/emulate/call.h"
#include "checker/library/locks.h"

namespace fenceline::emulate {
namespace {

using Value = Cpu::Value;

// The arguments of a call, in which a value of 16 bytes takes two registers.
class AtomicCall {
 public:
  AtomicCall(Call& call, int bytes, size_t first = 0)
      : call_(call), bytes_(bytes), index_(first), object_(next()) {}

  Word next() { return call_.argument(index_++); }
  Value next_value() {
    if (bytes_ < 16) return {Call::narrowed(next(), {bytes_, false})};
    if (call_.process().code.table().convention.pairs_start_even) index_ += index_ % 2;
    const Word low = next();
    return {low, next()};
  }
  Order next_order() {
    constexpr std::array kOrders = {Order::kRaw,     Order::kAcquire, Order::kAcquire,
                                    Order::kRelease, Order::kAcqRel,  Order::kSeqCst};
    return kOrders.at(std::min<size_t>(call_.number(index_++, {1, false}), kOrders.size() - 1));
  }

  Value read(const Word& from) {
    if (bytes_ < 16) return {call_.load(from, bytes_)};
    return {call_.load(from, 8), call_.load(call_.plus(from, 8), 8)};
  }
  void write(const Word& to, const Value& value) {
    call_.store(to, std::min(bytes_, 8), value[0]);
    if (bytes_ == 16) call_.store(call_.plus(to, 8), 8, value[1]);
  }
  void give(const Value& value) {
    call_.result = value[0];
    if (bytes_ == 16) call_.second_result = value[1];
  }

  Value load(Order order) {
    return call_.atomic(object_, bytes_, order, order, [](const Value&) { return std::nullopt; });
  }
  void store(const Value& value, Order order) {
    call_.atomic(object_, bytes_, order, order, {}, value);
  }
  Value exchange(const Value& value, Order order) {
    return call_.atomic(object_, bytes_, order, order, [&](const Value&) { return value; });
  }
  void compare_exchange(const Word& expected_at, const Value& wanted) {
    const Order order = next_order();
    const Order failure = next_order();
    const Value expected = read(expected_at);
    bool is_same = false;
    const Value old = call_.atomic(object_, bytes_, order, failure, [&](const Value& found) {
      is_same = call_.are_equal(found[0], expected[0]) && call_.are_equal(found[1], expected[1]);
      return is_same ? std::optional(wanted) : std::nullopt;
    });
    if (!is_same) write(expected_at, old);
    call_.give(is_same ? 1 : 0);
  }
  void update(Op op, bool inverts, bool gives_old) {
    const Value operand = next_value();
    const Order order = next_order();
    Value result;
    const Value old = call_.atomic(object_, bytes_, order, order, [&](const Value& found) {
      for (const int half : {0, 1})
        result.at(half) = call_.compute(op, found.at(half), operand.at(half));
      if (bytes_ == 16 && (op == Op::kAdd || op == Op::kSub))
        result[1] = call_.compute(op, result[1],
                                  op == Op::kAdd ? call_.compute(Op::kBelow, result[0], found[0])
                                                 : call_.compute(Op::kBelow, found[0], operand[0]));
      for (Word& half : result)
        half = Call::narrowed(inverts ? call_.compute(Op::kXor, half, {{-1}}) : half,
                              {std::min(bytes_, 8), false});
      return result;
    });
    give(gives_old ? old : result);
  }

 private:
  Call& call_;
  int bytes_;
  size_t index_;
  Word object_;
};

void describe_sized(Descriptions& all, int bytes) {
  const auto add = [&](const std::string& name, const std::function<void(AtomicCall&)>& act) {
    all["__atomic_" + name + "_" + std::to_string(bytes)] = [=](Call& call) {
      AtomicCall atomic(call, bytes);
      act(atomic);
    };
  };
  add("load", [](AtomicCall& call) { call.give(call.load(call.next_order())); });
  add("store", [](AtomicCall& call) {
    const Value value = call.next_value();
    call.store(value, call.next_order());
  });
  add("exchange", [](AtomicCall& call) {
    const Value value = call.next_value();
    call.give(call.exchange(value, call.next_order()));
  });
  add("compare_exchange", [](AtomicCall& call) {
    const Word expected_at = call.next();
    call.compare_exchange(expected_at, call.next_value());
  });
  static const std::map<std::string, Op> ops = {{"add", Op::kAdd}, {"sub", Op::kSub},
                                                {"and", Op::kAnd}, {"or", Op::kOr},
                                                {"xor", Op::kXor}, {"nand", Op::kAnd}};
  for (const auto& each : ops) {
    add("fetch_" + each.first,
        [&](AtomicCall& call) { call.update(each.second, each.first == "nand", true); });
    add(each.first + "_fetch",
        [&](AtomicCall& call) { call.update(each.second, each.first == "nand", false); });
  }
}

// The forms that are given a size, and their values in memory. Any but an aligned power of two
// takes a lock.
void describe_any_size(Descriptions& all, const std::string& name,
                       const std::function<void(AtomicCall&)>& without_lock,
                       const std::function<void(Call&, int64_t)>& with_lock) {
  all["__atomic_" + name] = [=](Call& call) {
    const int64_t bytes = call.number(0);
    if (bytes <= 16 && std::has_single_bit(static_cast<uint64_t>(bytes)) &&
        call.address(1) % bytes == 0) {
      AtomicCall atomic(call, static_cast<int>(bytes), 1);
      return without_lock(atomic);
    }
    const Call::Address lock = call.stand_in(call.address(1));
    call.access(lock, library::awaiting(
                          library::on_word(library::Action::kCompareExchange, Order::kSeqCst, 1)));
    with_lock(call, bytes);
    call.access(lock, library::on_word(library::Action::kStore, Order::kSeqCst));
  };
}

}  // namespace

void describe_atomics(Descriptions& all) {
  for (const int bytes : {1, 2, 4, 8, 16}) describe_sized(all, bytes);
  describe_any_size(
      all, "load",
      [](AtomicCall& call) {
        const Word to = call.next();
        call.write(to, call.load(call.next_order()));
      },
      [](Call& call, int64_t bytes) {
        copy_bytes(call, call.argument(2), call.argument(1), bytes);
      });
  describe_any_size(
      all, "store",
      [](AtomicCall& call) {
        const Value value = call.read(call.next());
        call.store(value, call.next_order());
      },
      [](Call& call, int64_t bytes) {
        copy_bytes(call, call.argument(1), call.argument(2), bytes);
      });
  describe_any_size(
      all, "exchange",
      [](AtomicCall& call) {
        const Value value = call.read(call.next());
        const Word to = call.next();
        call.write(to, call.exchange(value, call.next_order()));
      },
      [](Call& call, int64_t bytes) {
        for (int64_t at = 0; at < bytes; ++at) {
          const Word given = call.load(call.plus(call.argument(2), at), 1);
          call.store(call.plus(call.argument(3), at), 1,
                     call.load(call.plus(call.argument(1), at), 1));
          call.store(call.plus(call.argument(1), at), 1, given);
        }
      });
  describe_any_size(
      all, "compare_exchange",
      [](AtomicCall& call) {
        const Word expected_at = call.next();
        call.compare_exchange(expected_at, call.read(call.next()));
      },
      [](Call& call, int64_t bytes) {
        bool is_same = true;
        const int size = (call.argument(1).value | call.argument(2).value | bytes) % 8 == 0 ? 8 : 1;
        for (int64_t at = 0; at < bytes && is_same; at += size)
          is_same = call.are_equal(call.load(call.plus(call.argument(1), at), size),
                                   call.load(call.plus(call.argument(2), at), size));
        copy_bytes(call, call.argument(is_same ? 1 : 2), call.argument(is_same ? 3 : 1), bytes);
        call.give(is_same ? 1 : 0);
      });
  // Whether one of 16 bytes is depends on the CPU.
  all["__atomic_is_lock_free"] = [](Call& call) {
    call.give(call.number(0) == 16 ? call.choose(2) : call.number(0) <= 8 ? 1 : 0);
  };
  all["__atomic_feraiseexcept"] = [](Call&) {};
}

}  // namespace fenceline::emulate
