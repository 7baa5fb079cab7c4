#include "support/parsing.h"

namespace fenceline {
namespace {

Strings code_of(const Thread& thread) {
  Strings lines;
  for (const AssemblyLine& line : thread.assembly) lines.push_back(line.text);
  return lines;
}

Strings accesses_of(const Thread& thread) {
  Strings accesses;
  walk(thread.body, [&](const Expr& expr) {
    if (!expr.is<expr::Access>()) return;
    accesses.push_back(std::string(name_of(expr.access()->operation)) + "." +
                       std::string(name_of(expr.access()->order)));
  });
  return accesses;
}

std::string c_test(const std::string& body) {
  return "C t\n{}\nP0(int *x, int *y) {\n" + body + "\n}\n";
}

}  // namespace

TEST(Litmus, ReadsAnAssemblyTest) {
  const LitmusTest test = parse_one(R"((* before (* all *) else *)
AArch64 two (alias)
"A { brace and an unfinished (* comment
Cycle=Rfe Fre
{ uint64_t 0:X2; int16_t t[2] = {1, -2}; [y] = 3; P0:X1 = x; %p = t; (* here *) z = x; }
 P0              | P1            ;
 L0: LDR W0,[X1] | LDR W0,[%p]   ; // and here
 CBZ W0,L0       | (* empty; | *);
locations [t[1]; 0:X2;]
filter (y=3)
~exists (0:W0=1 /\ z=x);
)");
  EXPECT_EQ(test.name, "two");
  EXPECT_THAT(code_of(test.threads[0]), ElementsAre("L0:", "LDR W0,[X1]", "CBZ W0,L0"));
  EXPECT_THAT(code_of(test.threads[1]), ElementsAre("LDR W0,[X28]"));
  EXPECT_EQ(test.threads[1].registers.at("X28").initial, (Value{0, "t"}));
  EXPECT_THAT(test.find_location("t")->initial, ElementsAre(Value{1}, Value{-2}));
  EXPECT_EQ(test.find_location("x")->type, Type{4});
  EXPECT_EQ(test.question.quantifier, Quantifier::kForbidden);
  EXPECT_EQ(test.question.spell(State(5)), "0:X0=0; 0:X2=0; t[1]=0; [z]=0;");
  EXPECT_EQ(test.threads[0].assembly[2].where.line, 8);
}

TEST(Litmus, TurnsIntelOrderAround) {
  const LitmusTest test = parse_one(
      "X86 t\n{}\nP0;\nMOV [x],$1;\nLOCK; INC [x];\nXCHG [y],EAX;\n"
      "MOV EBX,[ECX];\nexists 0:EAX=1");
  EXPECT_THAT(code_of(test.threads[0]),
              ElementsAre("movl $1,(x)", "lock incl (x)", "xchg %eax,(y)", "mov (%rcx),%ebx"));
  EXPECT_EQ(test.question.observed[0].label(), "0:EAX");
}

TEST(Litmus, TellsCommentsFromDereferences) {
  const LitmusTest test = parse_one(c_test(R"(
    (* READ_ONCE(*x) is quoted; 1) so is this *)
    int r0 = READ_ONCE(*x); (*tight*)
    if (*y) (*x) = (* inner *) 1; /* (* */
    WRITE_ONCE(* y, (int)r0);)"));
  EXPECT_THAT(accesses_of(test.threads[0]),
              ElementsAre("load.raw", "load.plain", "store.plain", "store.raw"));
  EXPECT_EQ(test.question.quantifier, Quantifier::kNone);
}

TEST(Litmus, KnowsTheKernelsPrimitives) {
  const LitmusTest test = parse_one(c_test(R"(
    r0 = xchg(x, 1); r0 = cmpxchg_acquire(x, 1, 2); atomic_inc(x); r0 = atomic_sub_return_release(2, x);
    r0 = atomic_fetch_or(1, x); smp_wmb(); smp_mb__after_spinlock(); smp_store_mb(*y, 1);)"));
  EXPECT_TRUE(test.linux_kernel);
  EXPECT_THAT(
      accesses_of(test.threads[0]),
      ElementsAre("exchange.ordered", "cas.acquire", "fetch_add.no_return", "fetch_add.release",
                  "fetch_or.ordered", "fence.store_store", "fence.after_lock", "store.then_fence"));
}

TEST(Litmus, C11DefaultsToSeqCst) {
  const LitmusTest test = parse_one(c_test("int r0 = atomic_load(x); atomic_fetch_sub(y, 1);"));
  EXPECT_FALSE(test.linux_kernel);
  EXPECT_THAT(accesses_of(test.threads[0]), ElementsAre("load.seq_cst", "fetch_add.seq_cst"));
}

TEST(Litmus, RefusesByName) {
  EXPECT_THAT(parse_error(c_test("frob(x);")), StartsWith("t:4:1: frob is not one of"));
  EXPECT_THAT(parse_error(c_test("*x = q;")), StartsWith("t:4:6: q is not declared"));
  EXPECT_THAT(parse_error("AArch64 t\n{ 0:X1=PTE(x); }\nP0;\nNOP;"),
              StartsWith("t:2:8: 'PTE(' is about page tables"));
  EXPECT_THAT(parse_error("AArch64 t\nVariant=vmsa\n{}\nP0;\nNOP;"),
              StartsWith("t:2:1: the variant vmsa"));
  EXPECT_THAT(parse_error("PPC t\n{ __int128 x; }\nP0;\nsync;"),
              HasSubstr("'__int128' is not a type"));
  EXPECT_THAT(parse_error("PPC t\n{}\nP0|P1;\nsync;"),
              StartsWith("t:4:1: this row has 1 columns, not 2"));
  EXPECT_THAT(error_of([] { parse_tests("MIPS t\n{}\nP0;", "t.litmus"); }),
              HasSubstr("the dialect MIPS"));
}

}  // namespace fenceline
