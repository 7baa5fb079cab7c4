// Lowered code, really run, against what its source means.
#include <fmt/format.h>

#include "commands/campaign/prepare.h"
#include "commands/worker.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "support/parsing.h"
#include "support/random_program.h"
#include "support/reference.h"

namespace fenceline {

class Execution : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (GetParam().starts_with("riscv64+") &&
        only_state("threads: ['r0 = cas(x, 0, 1)']") != "0:r0=0; [x]=1;")
      GTEST_SKIP() << "the assembler or the emulator lacks Zabha and Zacas";
  }

  // The parameter is an architecture and its features.
  static std::string only_state(const std::string& text) {
    const Strings parts = split(GetParam(), '+');
    Target target = make_target(arch_named(parts[0]), Strings(parts.begin() + 1, parts.end()));
    const Prepared prepared = prepare({"t", "t", parse_one(text)}, target);
    if (prepared.result.status != Status::kOk) return prepared.result.message.text();
    const runtime::Report report =
        run_in_worker(worker_command(target), prepared, {.iterations = 300});
    Strings states = {report.failure};
    for (const runtime::StateCount& row : report.tally.states) states.push_back(row.state);
    return join(states, "");
  }
};

TEST_P(Execution, RandomProgramsComputeWhatTheySay) {
  for (uint64_t seed = 0; seed < 25; ++seed) {
    const std::string text = random_sequential_test(seed);
    ASSERT_EQ(only_state(text), interpret(parse_one(text))) << text;
  }
}

TEST_P(Execution, RegistersStartAtTheirValuesOnABranchNotTaken) {
  EXPECT_EQ(only_state("init: {'0:r2': -9223372036854775808}\n"
                       "threads: ['if (load(x)) { r0 = 1; r2 = 1 } else { r1 = r1 + 1 }']"),
            "0:r0=0; 0:r1=1; 0:r2=-9223372036854775808; [x]=0;");
}

TEST_P(Execution, PointersComeBackByName) {
  EXPECT_EQ(
      only_state(
          "init: {p: '&a[1]', a: [4, 5], x: 0}\n"
          "threads: ['r0 = exchange(p, &x); r1 = load(*r0); r2 = r0 + 8; store(r0[-1], &p)']"),
      "0:r0=a+8; 0:r1=5; 0:r2=a+16; a[0]=p; a[1]=5; [p]=x; [x]=0;");
}

TEST_P(Execution, LocksAreTakenAndReleased) {
  EXPECT_EQ(only_state("threads: ['lock(m); r0 = try_lock(m); unlock(m); r1 = try_lock(m)']"),
            "0:r0=0; 0:r1=1; [m]=1;");
}

TEST_P(Execution, AThreadMayHaveMoreValuesThanX86HasRegisters) {
  std::string code;
  for (int i = 0; i < 10; ++i) {
    code += fmt::format("r{0} += cas(x{0}, 0, r{1} + {0}) + 100 / ({0} + load(x{0}) + 1);", i,
                        (i + 9) % 10);
  }
  const std::string text = "threads: ['" + code + "']";
  EXPECT_EQ(only_state(text), interpret(parse_one(text)));
}

TEST_P(Execution, NeighboursInAWordKeepApart) {
  EXPECT_EQ(
      only_state("types: {a: int8, b: uint8, c: int16, s: int32}\ninit: {b: 200, s: -2}\n"
                 "place: [{word: [a, b, c]}, {straddle: s}]\n"
                 "threads: ['store(a, -1); r0 = fetch_add(c, -3); r1 = load(b); r2 = load(s)']"),
      "0:r0=0; 0:r1=200; 0:r2=-2; [a]=-1; [b]=200; [c]=-3; [s]=-2;");
}

TEST_P(Execution, AssemblyMayUseTheCompilersRegistersAndUnknownInstructions) {
  const std::map<std::string, std::pair<std::string, std::string>> tests = {
      {"x86_64",
       {"movq $6,%rbp; bswapq %rbp; movq %rbp,(x); movq $7,%rax; mulq %rax\nobserve: [0:rbp, "
        "0:rax, x]",
        "0:rax=49; 0:rbp=432345564227567616; [x]=432345564227567616;"}},
      {"aarch64",
       {"MOV X30,#6; REV X29,X30; STR X29,[X18]\ninit: {0:X18: x}\nobserve: [0:X30, x]",
        "0:X30=6; [x]=432345564227567616;"}},
      {"ppc64le",
       {"li r1,6; stdbrx r1,r0,r2; popcntd r13,r1\ninit: {0:r2: x}\nobserve: [0:r13, x]",
        "0:r13=2; [x]=432345564227567616;"}},
      {"riscv64",
       {"li sp,6; fcvt.d.l ft0,sp; fcvt.l.d gp,ft0; sd gp,0(tp)\ninit: {0:tp: x}\nobserve: [0:gp, "
        "x]",
        "0:x3=6; [x]=6;"}}};
  const std::string arch = split(GetParam(), '+')[0];
  if (!tests.contains(arch)) GTEST_SKIP() << "no sample of its assembly";
  EXPECT_EQ(only_state("arch: " + arch + "\nthreads:\n- " + tests.at(arch).first),
            tests.at(arch).second);
  EXPECT_THAT(only_state("arch: " + arch + "\nthreads:\n- |\n  nop\n  frobnicate 1\n  nop"),
              StartsWith("t:5:3: the assembler says"));
  EXPECT_THAT(only_state("arch: " + arch + "\nthreads:\n- |\n  nop\n  " +
                         (arch == "x86_64"    ? "jmp"
                          : arch == "riscv64" ? "j"
                                              : "b") +
                         " away"),
              StartsWith("t:5:3: 'away' is neither a label"));
}

// Each architecture with none of its features, and with all.
Strings every_target() {
  Strings targets;
  for (const Arch arch : architectures()) {
    std::string with_all = name_of(arch);
    for (const auto& [feature, flag] : table_for(arch).features) with_all += "+" + feature;
    targets.push_back(name_of(arch));
    if (with_all != name_of(arch)) targets.push_back(with_all);
  }
  return targets;
}

INSTANTIATE_TEST_SUITE_P(EveryArchitecture, Execution, testing::ValuesIn(every_target()),
                         [](const auto& each) { return replace_all(each.param, "+", "_"); });

}  // namespace fenceline
