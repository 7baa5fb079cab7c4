#include "codegen/instrument/rewrite.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <regex>

#include "base/error.h"
#include "base/installation.h"
#include "codegen/instrument/known_calls.h"
#include "codegen/instrument/liveness.h"
#include "codegen/instrument/operands.h"
#include "codegen/instrument/unannounced.h"
#include "ir/instrumented.h"

namespace fenceline::instrument {
namespace {

constexpr int kMostFilledBytes = 512;
constexpr int64_t kUsualPriority = 65535;
// Where libstdc++ counts the threads in atomic::wait.
constexpr std::string_view kWaiterPools = "_ZZNSt8__detail18__waiter_pool_base6_S_forEPKvE3__w";
constexpr const char* kInitialisers = "\t.section fenceline_initialisers,\"aw\"\n";

std::string call_of_hook(std::string_view name) {
  return fmt::format("\tcall *{}{}@GOTPCREL(%rip)\n", kHookPrefix, name);
}

// Code that keeps these registers in the stack around `body`, which may call a function.
struct Saving {
  uint64_t vectors;
  bool has_flags;
  bool has_all;  // also those that a call would not change

  [[nodiscard]] int register_bytes() const {
    return 8 * std::ssize(kRegisters) + 16 * std::popcount(vectors);
  }
  [[nodiscard]] int stack_bytes() const { return register_bytes() + (has_flags ? 8 : 0); }

  [[nodiscard]] std::string around(const std::string& body) const {
    std::string saves =
        fmt::format("{}\tleaq -{}(%rsp), %rsp\n", has_flags ? "\tpushfq\n" : "", register_bytes());
    std::string loads;
    int offset = 0;
    const auto keep = [&](const char* move, const std::string& reg, int size, bool is_changed) {
      if (is_changed || has_all) saves += fmt::format("\t{} %{}, {}(%rsp)\n", move, reg, offset);
      if (is_changed) loads += fmt::format("\t{} {}(%rsp), %{}\n", move, offset, reg);
      offset += size;
    };
    for (int i = 0; i < std::ssize(kRegisters); ++i)
      keep("movq", std::string(kRegisters[i]), 8, i < kCallerSaved);
    for (int i = 0; i < kVectorRegisters; ++i) {
      if ((vectors & Live::vector(i)) != 0) keep("movups", fmt::format("xmm{}", i), 16, true);
    }
    return fmt::format("{}{}{}\tleaq {}(%rsp), %rsp\n{}", saves, body, loads, offset,
                       has_flags ? "\tpopfq\n" : "");
  }
};

// What an asm statement stands for, by asm/x86_64/inline.txt, and the register that it names.
std::pair<std::string, std::string> meaning_of(const std::string& statement) {
  static const auto rules = [] {
    std::vector<std::pair<std::regex, std::string>> all;
    for (const std::string& line : split(read_file(shipped("asm/x86_64/inline.txt")), '\n')) {
      const size_t arrow = line.find("  ->  ");
      if (arrow != std::string::npos) all.emplace_back(line.substr(0, arrow), words(line).back());
    }
    return all;
  }();
  std::smatch match;
  for (const auto& [pattern, meaning] : rules) {
    if (std::regex_match(statement, match, pattern)) return {meaning, match[match.size() - 1]};
  }
  return {};
}

class Rewriter {
 public:
  Rewriter(const Listing& listing, const std::set<std::string_view>& defined, bool is_optimised)
      : listing_(listing),
        defined_(defined),
        is_optimised_(is_optimised),
        analysis_(listing, defined) {}

  std::string rewrite() {
    size_t next = 0;
    for (const Function& function : listing_.functions) {
      for (; next < function.first; ++next) copy_data(listing_.lines[next]);
      rewrite(function);
      next = std::max(next, function.end);
    }
    for (; next < listing_.lines.size(); ++next) copy_data(listing_.lines[next]);
    return text_ + ending_ + "\t.section .rodata\n" + constants_;
  }

 private:
  void copy(const Line& line) { text_.append(line.text).append("\n"); }

  void copy_data(const Line& line) {
    if (line.name == ".section" || line.name == ".text" || line.name == ".data" ||
        line.name == ".bss") {
      std::string name(line.operands.empty() ? "" : line.operands[0]);
      priority_.reset();
      if (name.starts_with(".fini_array")) priority_ = Initialiser::kAtExit;
      if (remove_prefix(name, ".init_array"))
        priority_ = name.empty() ? kUsualPriority : std::stoi(name.substr(1));
      if (priority_) return void(text_ += kInitialisers);
    }
    if (line.name == ".size" &&
        line.operands == std::vector<std::string_view>{kWaiterPools, "2048"}) {
      ending_ = fmt::format(
          "\t.text\n.Lfenceline_waiters:\n\tleaq {}(%rip), %rdi\n\tjmp "
          "{}add_waiters@PLT\n{}\t.balign 8\n\t.quad 0, .Lfenceline_waiters\n",
          kWaiterPools, kHookPrefix, kInitialisers);
    }
    if (priority_ && line.name == ".quad") text_ += fmt::format("\t.quad {}\n", *priority_);
    copy(line);
  }

  void rewrite(const Function& function) {
    const FrameFacts facts = analysis_.facts_of(function);
    std::multimap<size_t, Unannounced> accesses;
    if (!is_optimised_ && !facts.has_wide_registers) accesses = unannounced_in(listing_, function);
    auto loop = facts.loops.begin();
    for (size_t i = function.first; i < function.end; ++i) {
      const Line& line = listing_.lines[i];
      if (line.is_inline) {
        i = rewrite_inline(i, function.end, facts) - 1;
        continue;
      }
      if (loop != facts.loops.end() && loop->line == i) add_loop_head(*loop++, facts);
      for (auto [access, end] = accesses.equal_range(i); access != end; ++access)
        announce(access->second, i, facts);
      if (line.kind != Line::Kind::kInstruction) {
        copy(line);
      } else if (line.target().empty() || line.target().starts_with(".L")) {
        rewrite_instruction(line, facts);
      } else {
        rewrite_call(i);
      }
      if (i == facts.prologue) add_prologue(facts);
    }
  }

  void announce(const Unannounced& access, size_t line, const FrameFacts& facts) {
    text_ += Saving{facts.vectors, are_flags_live(listing_, line), false}.around(
        fmt::format("\tleaq {}, %rdi\n\t{}, %rsi\n{}", access.address,
                    access.size == 0 ? "leaq (,%rcx,8)" : fmt::format("movq ${}", access.size),
                    call_of_hook(access.is_write ? "write" : "read")));
  }

  std::string label_of_text(std::string_view text) {
    std::string label = fmt::format(".Lfenceline{}", ++labels_);
    constants_ += fmt::format(
        "{}:\n\t.byte {}0\n", label,
        fmt::format("{:d},", fmt::join(std::vector<int>(text.begin(), text.end()), ",")));
    return label;
  }

  void add_unknown(std::string_view hook, std::string_view text) {
    text_ += fmt::format("\tleaq {}(%rip), %rdi\n{}", label_of_text(text), call_of_hook(hook));
  }

  void add_meaning(const std::string& statement, const FrameFacts& facts,
                   std::string_view original) {
    const auto [meaning, reg] = meaning_of(statement);
    const std::map<std::string, std::memory_order> orders = {
        {"seq_cst", std::memory_order_seq_cst},
        {"acquire", std::memory_order_acquire},
        {"release", std::memory_order_release}};
    if (meaning == "thread_pointer") {
      text_ += fmt::format("\tmovq {0}@GOTPCREL(%rip), {1}\n\tmovq {2}({1}), {1}\n", kContextSymbol,
                           reg, offsetof(ProgramContext, thread_pointer));
    } else if (orders.contains(meaning)) {
      text_ += Saving{facts.vectors, true, false}.around(fmt::format(
          "\tmovl ${}, %edi\n{}", static_cast<int>(orders.at(meaning)), call_of_hook("fence")));
    } else if (meaning.empty()) {
      add_unknown("unknown_instruction", statement);
      text_ += original;  // it may define a label
    }
  }

  // Returns the line after it.
  size_t rewrite_inline(size_t first, size_t end, const FrameFacts& facts) {
    std::string original;
    std::string statement;
    size_t next = first;
    for (; next < end && listing_.lines[next].is_inline; ++next) {
      const Line& line = listing_.lines[next];
      const bool is_debugging = line.name == ".loc" || line.name == ".file" ||
                                (line.kind == Line::Kind::kLabel && line.name.starts_with(".L") &&
                                 !is_digit(line.name[2]));
      if (is_debugging) {
        copy(line);
        if (statement.empty()) continue;
        ++next;
        break;
      }
      original.append(line.text).append("\n");
      statement.append(line.text).append(" ");
    }
    add_meaning(join(words(lower_case(replace_all(statement, ";", " "))), " "), facts, original);
    return next;
  }

  // The compiler makes these for an intrinsic, or in a function that is kept from the sanitizer.
  void rewrite_instruction(const Line& line, const FrameFacts& facts) {
    const bool is_atomic =
        line.is_locked || line.name == "lock" ||
        (line.name.starts_with("xchg") && std::ranges::any_of(line.operands, is_memory));
    const bool is_unseen =
        is_atomic || line.name.ends_with("fence") || line.name.starts_with("movnt") ||
        contains({"rdtsc", "rdtscp", "rdrand", "rdseed", "xbegin", "syscall"}, line.name) ||
        line.text.find("%fs:") != std::string_view::npos;
    if (is_unseen)
      return add_meaning(join(words(line.text), " "), facts, std::string(line.text) + "\n");
    if (line.name != "pause" && line.text != "rep nop") copy(line);
  }

  void rewrite_call(size_t index) {
    const Line& line = listing_.lines[index];
    const std::string_view symbol = line.target();
    if (defined_.contains(symbol)) return copy(line);
    auto [entry, is_new] = calls_.try_emplace(symbol);
    if (is_new) entry->second = known_call(symbol);
    const std::optional<KnownCall>& known = entry->second;
    if (!known) {
      add_unknown("unknown_call", symbol);
    } else if (known->symbol == symbol) {
      copy(line);
    } else {
      text_ += fmt::format("\t{} {}@PLT\n", line.name, known->symbol);
    }
    if (symbol.starts_with("__tsan_write") && is_copy(index)) text_ += call_of_hook("defer_write");
  }

  // Whether the write that this call announces is made only after the next call announces a read.
  [[nodiscard]] bool is_copy(size_t index) const {
    for (size_t i = index + 1; i < listing_.lines.size(); ++i) {
      const Line& line = listing_.lines[i];
      if (line.writes_memory() || line.is_jump() || line.is_return() ||
          line.name.starts_with("rep"))
        return false;
      if (line.is_call()) return line.target().starts_with("__tsan_read");
    }
    return false;
  }

  // Nothing is below the stack pointer yet, and %r11 and the flags are free.
  void add_prologue(const FrameFacts& facts) {
    if (facts.loops.empty() && !facts.takes_addresses) return;
    text_ += fmt::format("\tmovq {}@GOTPCREL(%rip), %r11\n", kContextSymbol);
    if (!facts.loops.empty()) {
      text_ += fmt::format(
          "\tcmpq {0}(%r11), %rbp\n\tjbe .Lfenceline{1}\n\tmovq %rbp, {0}(%r11)\n.Lfenceline{1}:\n",
          offsetof(ProgramContext, newest_frame), ++labels_);
    }
    text_ += fmt::format("\tmovq {}(%r11), %r11\n", offsetof(ProgramContext, fill));
    for (int offset = 8; offset <= std::min(facts.below, kMostFilledBytes); offset += 8)
      text_ += fmt::format("\tmovq %r11, -{}(%rbp)\n", offset);
  }

  void add_mask(const Live& live, const FrameFacts& facts, size_t register_bytes) {
    std::vector<int> mask;
    const auto add = [&](bool is_live, int size) {
      mask.insert(mask.end(), size, is_live ? 0xFF : 0);
    };
    for (int i = 0; i < std::ssize(kRegisters); ++i) {
      add((live.registers & Live::low_byte(i)) != 0, 1);
      add((live.registers & 2 * Live::low_byte(i)) != 0, 7);
    }
    for (int i = 0; i < kVectorRegisters; ++i) {
      if ((facts.vectors & Live::vector(i)) != 0) add((live.registers & Live::vector(i)) != 0, 16);
    }
    mask.resize(register_bytes);
    for (int offset = -facts.below; offset < facts.above; ++offset)
      add(live.frame[offset + kMostBelow], 1);
    if (!mask.empty()) constants_ += fmt::format("\t.byte {}\n", fmt::join(mask, ","));
  }

  void add_loop_head(const LoopHead& loop, const FrameFacts& facts) {
    const Saving saving{facts.vectors, are_flags_live(listing_, loop.line),
                        loop.certain.registers != 0};
    const int register_bytes = saving.has_all ? saving.register_bytes() : 0;
    constants_ += fmt::format("\t.balign 8\n.Lfenceline{}:\n\t.long {}, {}, {}, 0\n", ++labels_,
                              register_bytes, facts.below, facts.above);
    add_mask(loop.certain, facts, register_bytes);
    add_mask({0, loop.possible.frame & ~loop.certain.frame}, facts, register_bytes);
    text_ +=
        saving.around(fmt::format("\tleaq .Lfenceline{}(%rip), %rdi\n\tmovq %rsp, %rsi\n\tmovq "
                                  "%rbp, %rdx\n\tleaq {}(%rsp), %rcx\n{}",
                                  labels_, saving.stack_bytes(), call_of_hook("loop")));
  }

  const Listing& listing_;
  const std::set<std::string_view>& defined_;
  bool is_optimised_;
  LivenessAnalysis analysis_;
  std::map<std::string_view, std::optional<KnownCall>> calls_;
  std::string text_, ending_, constants_;
  std::optional<int64_t> priority_;  // of the constructors in this section
  int labels_ = 0;
};

}  // namespace

Strings make_replayable(const Strings& assemblies, bool is_optimised) {
  const std::vector<Listing> listings(assemblies.begin(), assemblies.end());
  std::set<std::string_view> defined;
  for (const Listing& listing : listings)
    defined.insert(listing.symbols.begin(), listing.symbols.end());
  if (!defined.contains("main"))
    throw Error("it has no main(); to check a header, write a C or C++ test");
  Strings texts;
  for (const Listing& listing : listings)
    texts.push_back(Rewriter(listing, defined, is_optimised).rewrite());
  texts[0] += fmt::format(
      "{0}\t.balign 8\n\t.quad 0, 0\n\t.data\n\t.balign 8\n\t.globl {1}\n{1}:\n"
      "\t.quad main, __start_fenceline_initialisers, __stop_fenceline_initialisers\n",
      kInitialisers, kProgramSymbol);
  return texts;
}

}  // namespace fenceline::instrument
