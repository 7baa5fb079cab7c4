#include "support/random_program.h"

#include <fmt/args.h>
#include <fmt/format.h>

#include "ir/operation.h"
#include "runtime/tuner/random.h"

namespace fenceline {
namespace {

// A call's arguments are evaluated in no set order, but a braced list is from left to right. With
// this, one seed gives one program under every compiler.
std::string filled(const std::string& pattern, const Strings& parts) {
  fmt::dynamic_format_arg_store<fmt::format_context> arguments;
  for (const std::string& part : parts) arguments.push_back(part);
  return fmt::vformat(pattern, arguments);
}

class Generator {
 public:
  explicit Generator(uint64_t seed) : random_(seed) {}

  std::string sequential() {
    std::string code;
    for (int i = 0; i < 14; ++i) code += "    " + statement(2) + "\n";
    return "types: {b: int8, h: uint16, w: int32, u: uint32}\n"
           "init: {x: -5, a: [1, -2, 3, 0x7fffffffffffffff], b: -3, h: 65535, w: 7, u: 1, '0:r1': "
           "-9}\n"
           "threads:\n  - |\n" +
           code;
  }

  std::string concurrent(const Shape& shape) {
    std::string text = "init: {x: 0, y: 0}\nthreads:\n";
    for (int thread = 0; thread < shape.threads; ++thread) {
      text += "  - |\n";
      loaded_ = 0;
      for (int left = 2 + random_.below(shape.statements - 1); left > 0; --left) {
        const bool guarded = shape.has_branches && loaded_ > 0 && random_.chance(0.2);
        const std::string guard =
            guarded ? fmt::format("if (r{} != 0) ", random_.below(loaded_)) : "";
        text += "    " + guard + shared_access(shape) + "\n";
      }
    }
    return text;
  }

 private:
  std::string pick(const std::string& choices) {
    const Strings all = words(choices);
    return all[random_.below(all.size())];
  }

  std::string order(Operation operation) {
    std::vector<Order> orders = orders_of(operation);
    std::erase_if(orders,
                  [](Order each) { return each == Order::kPlain || each >= Order::kAroundAtomic; });
    return std::string(name_of(orders[random_.below(orders.size())]));
  }

  std::string expression(int depth) {
    if (depth == 0 || random_.chance(0.2)) {
      return pick(
          "r0 r1 r2 r3 r0 r1 0 1 2 -1 63 64 4095 4096 -32769 0x80000000 0x123456789abcdef "
          "-9223372036854775808 9223372036854775807");
    }
    const std::string a = expression(depth - 1);
    const std::string b = expression(depth - 1);
    const int kind = random_.below(12);
    if (kind == 0) return fmt::format("{}({})", pick("- ~ !"), a);
    if (kind == 1) return fmt::format("({} ? {} : {})", expression(0), a, b);
    if (kind == 2) return fmt::format("({} {} (({} & 255) + 1))", a, pick("/ %"), b);
    if (kind == 3) return fmt::format("load({})", pick("x b h w u a[2]"));
    return fmt::format("({} {} {})", a, pick("+ - * & | ^ << >> == != < <= > >= && ||"), b);
  }

  std::string statement(int depth) {
    const std::string reg = pick("r0 r1 r2 r3");
    const std::string place = random_.chance(0.2) ? "a[r2 & 3]" : pick("x b h w u a[1]");
    // Adding a register keeps a constant from being refused as too wide for its location.
    const std::string value = "r3 + " + expression(1);
    switch (random_.below(depth > 0 ? 9 : 6)) {
      case 0:
        return fmt::format("store({}, {}, {})", place, value, order(Operation::kStore));
      case 1:
        return filled(
            "{} = {}({}, {}, {})",
            {reg,
             pick("exchange fetch_add fetch_sub fetch_and fetch_or fetch_xor fetch_min fetch_max"),
             place, random_.chance(0.3) ? reg : value, order(Operation::kExchange)});
      case 2:
        return filled("{} = cas({}, {}, {}, {})",
                      {reg, place, random_.chance(0.6) ? "load(" + place + ")" : reg, value,
                       order(Operation::kCas)});
      case 3:
        return fmt::format("{} = load({}, {})", reg, place, order(Operation::kLoad));
      case 4:
      case 5:
        return filled("{} {} {}", {reg, pick("= = += -= ^="), expression(3)});
      case 6:
        return filled("if ({}) {{ {} }} else {{ {} }}",
                      {expression(2), statement(depth - 1), statement(depth - 1)});
      case 7:
        return fmt::format("for (r{0} = 0; r{0} < 3; r{0}++) {{ {1} }}", 3 + depth,
                           statement(depth - 1));
      default:
        return fmt::format("r{0} = 2; do {{ {1} }} while (--r{0})", 3 + depth,
                           statement(depth - 1));
    }
  }

  std::string shared_access(const Shape& shape) {
    const auto ordered = [&](Operation operation) {
      return shape.has_orders ? order(operation) : "raw";
    };
    std::string place = pick("x y");
    std::string value = std::to_string(1 + random_.below(2));
    if (loaded_ > 0 && random_.chance(0.3)) {
      const std::string zero = fmt::format("r{0} - r{0}", random_.below(loaded_));
      if (random_.chance(0.5)) {
        place += "[" + zero + "]";
      } else {
        value = zero + " + " + value;
      }
    }
    const int kind = random_.below(shape.has_updates ? 11 : 9);
    if (kind < 4) return fmt::format("store({}, {}, {})", place, value, ordered(Operation::kStore));
    if (kind == 8)
      return fmt::format("fence({})", shape.has_orders ? order(Operation::kFence) : "seq_cst");
    const std::string reg = fmt::format("r{}", loaded_++);
    if (kind < 8) return fmt::format("{} = load({}, {})", reg, place, ordered(Operation::kLoad));
    if (kind == 9)
      return filled("{} = cas({}, {}, {}, {})", {reg, place, std::to_string(random_.below(2)),
                                                 value, ordered(Operation::kCas)});
    return filled("{} = {}({}, {}, {})",
                  {reg, pick("exchange fetch_add"), place, value, ordered(Operation::kExchange)});
  }

  runtime::Random random_;
  int loaded_ = 0;
};

}  // namespace

std::string random_sequential_test(uint64_t seed) { return Generator(seed).sequential(); }

std::string random_concurrent_test(uint64_t seed, const Shape& shape) {
  return Generator(seed).concurrent(shape);
}

}  // namespace fenceline
