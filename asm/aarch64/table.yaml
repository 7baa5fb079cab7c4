# AArch64. asm/README.md explains the notation.
#
# Sources: Arm, "C/C++ Atomics Application Binary Interface Standard for the Arm 64-bit
# Architecture" (atomicsabi64); Linux, arch/arm64/include/asm/barrier.h and cmpxchg.h.
# `ordered` is in neither: it is seq_cst with a full barrier on whichever side lacks one.

model: aarch64

operations:
  load:
    plain raw dependent: "ldr{s} {d:w},[{a}]"
    acquire seq_cst: "ldar{s} {d:w},[{a}]"
    ordered: "dmb ish; ldar{s} {d:w},[{a}]"
  store:
    plain raw: "str{s} {v:w},[{a}]"
    release seq_cst: "stlr{s} {v:w},[{a}]"
    ordered: "stlr{s} {v:w},[{a}]; dmb ish"
  exchange fetch_add fetch_and fetch_or fetch_xor cas:
    raw dependent: "{loop}: ldxr{s} {d:w},[{a}]; {modify}; stxr{s} {t:4},{new},[{a}]; {retry}"
    acquire: "{loop}: ldaxr{s} {d:w},[{a}]; {modify}; stxr{s} {t:4},{new},[{a}]; {retry}"
    release: "{loop}: ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}"
    acq_rel seq_cst: "{loop}: ldaxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}"
    ordered: >-
      dmb ish; {loop}: ldaxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}; dmb ish
  fence:
    raw compiler after_unlock_lock: ""
    dependent acquire load_load load_store: "dmb ishld"
    store_store: "dmb ishst"
    # A release fence orders earlier loads too, which dmb ishst does not.
    release acq_rel seq_cst ordered store_load around_atomic after_lock: "dmb ish"

variants:
  linux:
    exchange fetch_add fetch_and fetch_or fetch_xor:
      ordered: "{loop}: ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; {retry}; dmb ish"
    cas:
      ordered: >-
        {loop}: ldxr{s} {d:w},[{a}]; {modify}; stlxr{s} {t:4},{new},[{a}]; cbnz {t:4},{loop};
        dmb ish; {done}:
  # The result always goes to a real register: into the zero register, the read would not acquire.
  lse:
    exchange fetch_add fetch_and fetch_or fetch_xor:
      raw dependent: "{prepare}; {amo}{s} {operand},{d:w},[{a}]"
      acquire: "{prepare}; {amo}a{s} {operand},{d:w},[{a}]"
      release: "{prepare}; {amo}l{s} {operand},{d:w},[{a}]"
      acq_rel seq_cst: "{prepare}; {amo}al{s} {operand},{d:w},[{a}]"
      ordered: "dmb ish; {prepare}; {amo}al{s} {operand},{d:w},[{a}]; dmb ish"
    cas:
      raw: "mov {d},{e}; cas{s} {d:w},{v:w},[{a}]"
      # A cas that succeeds may give the expected value back, with no dependency on its read.
      dependent acquire: "mov {d},{e}; casa{s} {d:w},{v:w},[{a}]"
      release: "mov {d},{e}; casl{s} {d:w},{v:w},[{a}]"
      acq_rel seq_cst: "mov {d},{e}; casal{s} {d:w},{v:w},[{a}]"
      ordered: "dmb ish; mov {d},{e}; casal{s} {d:w},{v:w},[{a}]; dmb ish"
  rcpc:
    load:
      acquire: "ldapr{s} {d:w},[{a}]"
  linux lse:
    exchange fetch_add fetch_and fetch_or fetch_xor:
      ordered: "{prepare}; {amo}al{s} {operand},{d:w},[{a}]"
    cas:
      ordered: "mov {d},{e}; casal{s} {d:w},{v:w},[{a}]"
  linux rcpc:
    load:
      acquire: "ldar{s} {d:w},[{a}]"

# Each feature, and its name in /proc/cpuinfo.
features: {lse: atomics, rcpc: lrcpc}

macros:
  exchange fetch_add fetch_and fetch_or fetch_xor:
    {retry: "cbnz {t:4},{loop}", new: "{u:w}", prepare: "", operand: "{v:w}"}
  exchange: {modify: "", new: "{v:w}", amo: swp}
  fetch_add: {modify: "add {u},{d},{v}", amo: ldadd}
  fetch_and: {modify: "and {u},{d},{v}", amo: ldclr, prepare: "mvn {t},{v}", operand: "{t:w}"}
  fetch_or: {modify: "orr {u},{d},{v}", amo: ldset}
  fetch_xor: {modify: "eor {u},{d},{v}", amo: ldeor}
  cas: {modify: "cmp {d},{e}; b.ne {done}", new: "{v:w}", retry: "cbnz {t:4},{loop}; {done}:"}

widths:
  1: {s: b}
  2: {s: h}
  4 8: {s: ""}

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
  vector: [0-31 v# q# d# s# h# b#]
  always_clobbered: [cc, x30]

toolchain:
  triple: aarch64-linux-gnu
  packages: gcc-aarch64-linux-gnu g++-aarch64-linux-gnu
  emulator: qemu-aarch64 -cpu max
  # Lets the assembler take newer instructions without letting the compiler use them.
  directive: .arch armv8.5-a

privileged: tlbi at eret svc hvc smc
