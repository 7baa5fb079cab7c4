# AArch64. asm/README.md explains the notation.
#
# Sources: Arm, "C/C++ Atomics Application Binary Interface Standard for the Arm 64-bit
# Architecture" (atomicsabi64); Linux, arch/arm64/include/asm/barrier.h and cmpxchg.h.
# `ordered` is in neither: it is seq_cst with a full barrier on whichever side lacks one.

model: aarch64
capitals: true
# A cas that succeeds may give back the expected value rather than the one that it read.
cas_may_forward: true
# The Arm ARM, "Requirements for single-copy atomicity". lse2 also makes an aligned pair one access.
misaligned: {whole_within: 1, lse2: 16, torn_into: 1, atomics: fault}

operations:
  load:
    plain raw dependent: "ldr{s} {d:w},[{a}]"
    acquire seq_cst: "ldar{s} {d:w},[{a}]"
    ordered: "dmb ish; ldar{s} {d:w},[{a}]"
  store:
    plain raw null_release: "str{s} {v:w},[{a}]"
    release seq_cst: "stlr{s} {v:w},[{a}]"
    ordered: "stlr{s} {v:w},[{a}]; dmb ish"
    then_fence: "str{s} {v:w},[{a}]; dmb ish"
  exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max cas:
    raw dependent no_return: "{loop}: ldxr{s} {d:w},[{a}]; {modify}; stxr{s} {t:4},{new},[{a}]; {retry}"
    acquire: "{loop}: ldaxr{s} {d:w},[{a}]; {modify}; stxr{s} {t:4},{new},[{a}]; {retry}"
    release: "{loop}: ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}"
    acq_rel seq_cst: "{loop}: ldaxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}"
    ordered: >-
      dmb ish; {loop}: ldaxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}; dmb ish
  # One attempt: {f} is the store-conditional's status, turned round at the end.
  cas_weak:
    raw dependent: "mov {f},#1; ldxr{s} {d:w},[{a}]; {modify}; stxr{s} {f:4},{new},[{a}]; {end}"
    acquire: "mov {f},#1; ldaxr{s} {d:w},[{a}]; {modify}; stxr{s} {f:4},{new},[{a}]; {end}"
    release: "mov {f},#1; ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {f:4},{new},[{a}]; {end}"
    acq_rel seq_cst: "mov {f},#1; ldaxr{s} {d:w},[{a}]; {modify}; stlxr{s} {f:4},{new},[{a}]; {end}"
    ordered: >-
      dmb ish; mov {f},#1; ldaxr{s} {d:w},[{a}]; {modify}; stlxr{s} {f:4},{new},[{a}]; {end}; dmb ish
  fence:
    raw compiler light after_unlock_lock before_unless: ""
    dependent acquire load_load load_store after_control: "dmb ishld"
    store_store: "dmb ishst"
    # A release fence orders earlier loads too, which dmb ishst does not.
    release acq_rel seq_cst ordered store_load around_atomic after_lock: "dmb ish"
    before_atomic after_atomic after_srcu_unlock: "dmb ish"
    # membarrier(PRIVATE_EXPEDITED, 0, 0)
    heavy: "mov x8,#283; mov x0,#8; mov x1,#0; mov x2,#0; svc #0"

variants:
  linux:
    exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max:
      ordered: "{loop}: ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}; dmb ish"
    cas:
      ordered: >-
        {loop}: ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; cbnz {t:4},{loop};
        dmb ish; {done}:
    # It reads first, so one that fails acquires nothing.
    try_lock:
      acquire: >-
        ldr{s} {d:w},[{a}]; cbnz {d},{done}; {loop}: ldaxr{s} {d:w},[{a}]; cbnz {d},{done};
        stxr{s} {t:4},{v:w},[{a}]; cbnz {t:4},{loop}; {done}:
  # The result always goes to a real register: into the zero register, the read would not acquire.
  lse:
    exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max:
      raw dependent: "{prepare}; {amo}{s} {operand},{d:w},[{a}]"
      acquire: "{prepare}; {amo}a{s} {operand},{d:w},[{a}]"
      release: "{prepare}; {amo}l{s} {operand},{d:w},[{a}]"
      acq_rel seq_cst: "{prepare}; {amo}al{s} {operand},{d:w},[{a}]"
      ordered: "dmb ish; {prepare}; {amo}al{s} {operand},{d:w},[{a}]; dmb ish"
    fetch_add fetch_and fetch_or fetch_xor:
      no_return: "{prepare}; {amo_store}{s} {operand},[{a}]"
    cas cas_weak:
      raw: "mov {d},{e}; cas{s} {d:w},{v:w},[{a}]; {wrote}"
      # A cas that succeeds may give the expected value back, with no dependency on its read.
      dependent acquire: "mov {d},{e}; casa{s} {d:w},{v:w},[{a}]; {wrote}"
      release: "mov {d},{e}; casl{s} {d:w},{v:w},[{a}]; {wrote}"
      acq_rel seq_cst: "mov {d},{e}; casal{s} {d:w},{v:w},[{a}]; {wrote}"
      ordered: "dmb ish; mov {d},{e}; casal{s} {d:w},{v:w},[{a}]; dmb ish; {wrote}"
  rcpc:
    load:
      acquire: "ldapr{s} {d:w},[{a}]"
  linux lse:
    exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max:
      ordered: "{prepare}; {amo}al{s} {operand},{d:w},[{a}]"
    cas:
      ordered: "mov {d},{e}; casal{s} {d:w},{v:w},[{a}]"
    try_lock:
      acquire: "ldr{s} {d:w},[{a}]; cbnz {d},{done}; mov {d},{e}; casa{s} {d:w},{v:w},[{a}]; {done}:"
  linux rcpc:
    load:
      acquire: "ldar{s} {d:w},[{a}]"

# Each feature, and its name in /proc/cpuinfo.
features: {lse: atomics, lse2: uscat, rcpc: lrcpc}

macros:
  exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max:
    {retry: "cbnz {t:4},{loop}", new: "{u:w}", prepare: "", operand: "{v:w}"}
  exchange: {modify: "", new: "{v:w}", amo: swp}
  fetch_add: {modify: "add {u},{d},{v}", amo: ldadd, amo_store: stadd}
  fetch_and:
    {modify: "and {u},{d},{v}", amo: ldclr, amo_store: stclr, prepare: "mvn {t},{v}", operand: "{t:w}"}
  fetch_or: {modify: "orr {u},{d},{v}", amo: ldset, amo_store: stset}
  fetch_xor: {modify: "eor {u},{d},{v}", amo: ldeor, amo_store: steor}
  fetch_min: {modify: "{extend}; cmp {d},{v}; csel {u},{d},{v},{less}", amo: "ld{sign}min"}
  fetch_max: {modify: "{extend}; cmp {d},{v}; csel {u},{v},{d},{less}", amo: "ld{sign}max"}
  cas cas_weak: {modify: "cmp {d},{e}; b.ne {done}", new: "{v:w}"}
  cas: {retry: "cbnz {t:4},{loop}; {done}:", wrote: ""}
  cas_weak: {end: "{done}: eor {f},{f},#1", wrote: "cmp {d},{e}; cset {f},eq"}

widths:
  1: {s: b}
  2: {s: h}
  4 8: {s: ""}

signs:
  signed: {sign: s, less: lt}
  unsigned: {sign: u, less: lo}

narrow:
  int8: "sxtb {d},{x:4}"
  int16: "sxth {d},{x:4}"
  int32: "sxtw {d},{x:4}"
  uint8: "and {d},{x},#255"
  uint16: "and {d},{x},#65535"
  uint32: "mov {d:4},{x:4}"

extend:
  int8: "sxtb {d},{d:4}"
  int16: "sxth {d},{d:4}"
  int32: "sxtw {d},{d:4}"
  uint8 uint16 uint32: ""

immediate: {prefix: "#", least: 0, most: 4095}

basic:
  move: "mov {d},{x}"
  small_constant: "mov {d},#{n}"
  constant: "movz {d},#{h0}; movk {d},#{h1},lsl #16; movk {d},#{h2},lsl #32; movk {d},#{h3},lsl #48"
  jump: "b {target}"

# Comparisons avoid cset: through a conditional select, a dependency no longer orders two loads.
compute:
  "+": "add {d},{x},{y:i}"
  "-": "sub {d},{x},{y:i}"
  "*": "mul {d},{x},{y}"
  "&": "and {d},{x},{y}"
  "|": "orr {d},{x},{y}"
  "^": "eor {d},{x},{y}"
  "/": "sdiv {d},{x},{y}"
  "%": "sdiv {t},{x},{y}; mul {t},{t},{y}; sub {d},{x},{t}"
  "<<": "lsl {d},{x},{y}"
  ">>": "asr {d},{x},{y}"
  "==": "eor {d},{x},{y}; clz {d},{d}; lsr {d},{d},#6"
  # The sign of x - y, corrected for overflow.
  "<": >-
    sub {t},{x},{y}; eor {u},{x},{y}; eor {d},{t},{x}; and {d},{d},{u}; eor {d},{d},{t};
    lsr {d},{d},#63

branch:
  "==": "cmp {x},{y:i}; b.eq {target}"
  "!=": "cmp {x},{y:i}; b.ne {target}"
  "<": "cmp {x},{y:i}; b.lt {target}"
  "<=": "cmp {x},{y:i}; b.le {target}"
  ">": "cmp {x},{y:i}; b.gt {target}"
  ">=": "cmp {x},{y:i}; b.ge {target}"

registers:
  general: [0-17 x# w# w# w#, 19-28 x# w# w# w#]
  reserved: [x18 w18, x29 w29, x30 w30]
  vector: [0-31 v# q# d# s# h# b# z#]
  # The compiler neither knows nor uses these.
  other: [0-15 p#]
  stack: [sp wsp]
  zero: [xzr wzr]
  always_clobbered: [cc, x30]

vectors:
  v q d s h b z:
    {bytes: 16, clear: "movi v{n}.2d,#0", load: "ldr q{n},[{a}]", store: "str q{n},[{a}]"}
  p: {clear: "pfalse p{n}.b"}

before:
  b. beq bne bl bg bh bc bm bp bv cs cin cneg cc adc sbc ngc fcsel fccmp mrs: "cmn sp,#0"
  ldff ldnf rdffr: "setffr"
  stx stlx: "clrex"
after:
  smstart: "smstop"
returns: ret
calls: bl blr
convention: {arguments: x0 x1 x2 x3 x4 x5 x6 x7, result: x0, second_result: x1, stack: sp, link: x30,
             real: v0, pairs_start_even: true}
least_orders: {acquire_read: Q, release_write: L, full_fence: DMB.ISH}
system_calls: futex=98 gettid=178 sched_yield=124 getpid=172
traps: brk udf
address_bits: 48
# GCC's and Clang's "outline atomics" are calls that branch on this.
runtime_features: {lse: __aarch64_have_lse_atomics}

toolchain:
  triple: aarch64-linux-gnu
  packages: gcc-aarch64-linux-gnu g++-aarch64-linux-gnu
  emulator: qemu-aarch64 -cpu max
  # Lets the assembler take newer instructions without letting the compiler use them.
  directive: .arch armv8.5-a
  # For an assembly test, each of these that the assembler has.
  extensions: >-
    .arch_extension fp16; .arch_extension crypto; .arch_extension sha3; .arch_extension bf16;
    .arch_extension i8mm; .arch_extension sve2; .arch_extension sme; .arch_extension ls64;
    .arch_extension mops; .arch_extension rcpc3; .arch_extension lse128; .arch_extension cssc

privileged: tlbi at eret svc hvc smc
