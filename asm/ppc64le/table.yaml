# 64-bit little-endian POWER. asm/README.md explains the notation.
#
# Sources: the leading-sync mapping of McKenney and Silvera, "Example POWER Implementation for
# C/C++ Memory Model" (WG21 N2745); Linux, arch/powerpc/include/asm/barrier.h and atomic.h.
# `ordered` is in neither: it has a sync on both sides.

model: power

operations:
  load:
    plain raw dependent: "{ld} {d},0({a})"
    acquire: "{ld} {d},0({a}); cmpw {d},{d}; bne {done}; {done}: isync"
    seq_cst: "sync; {ld} {d},0({a}); cmpw {d},{d}; bne {done}; {done}: isync"
    ordered: "sync; {ld} {d},0({a}); sync"
  store:
    plain raw null_release: "{st} {v},0({a})"
    release: "lwsync; {st} {v},0({a})"
    seq_cst: "sync; {st} {v},0({a})"
    ordered: "sync; {st} {v},0({a}); sync"
    then_fence: "{st} {v},0({a}); sync"
  exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max cas cas_weak:
    raw dependent no_return: "{update}"
    acquire: "{update}; isync"
    release: "lwsync; {update}"
    acq_rel: "lwsync; {update}; isync"
    seq_cst: "sync; {update}; isync"
    ordered: "sync; {update}; sync"
  fence:
    raw compiler light: ""
    dependent acquire release acq_rel load_load load_store store_store after_control: "lwsync"
    seq_cst ordered store_load around_atomic after_lock after_unlock_lock before_unless: "sync"
    before_atomic after_atomic after_srcu_unlock: "sync"
    # membarrier(PRIVATE_EXPEDITED, 0, 0). The call may change r0 and r3 to r12, so all are named.
    heavy: >-
      li r0,365; li r3,8; li r4,0; li r5,0; or r6,r7,r8; or r9,r10,r11; li r12,0; sc

variants:
  linux:
    load:
      acquire: "{ld} {d},0({a}); lwsync"
    exchange fetch_add fetch_and fetch_or fetch_xor:
      acquire: "{update}; lwsync"
    # One that fails branches past the barrier.
    cas:
      acquire: "{attempt}; lwsync; {done}:"
      ordered: "sync; {attempt}; sync; {done}:"

# As the first address operand, r0 reads as zero.
macros:
  exchange: {update: "{loop}: {larx} {d},r0,{a}; {stcx} {v},r0,{a}; bne {loop}"}
  fetch_add fetch_and fetch_or fetch_xor:
    update: "{loop}: {larx} {d},r0,{a}; {op} {t},{d},{v}; {stcx} {t},r0,{a}; bne {loop}"
  fetch_add: {op: add}
  fetch_and: {op: and}
  fetch_or: {op: or}
  fetch_xor: {op: xor}
  fetch_min fetch_max:
    update: >-
      {loop}: {larx} {d},r0,{a}; {extend}; mr {t},{d}; {compare} {d},{v}; {keeps} {done}; mr {t},{v};
      {done}: {stcx} {t},r0,{a}; bne {loop}
  fetch_min: {keeps: ble}
  fetch_max: {keeps: bge}
  cas:
    attempt: "{loop}: {larx} {d},r0,{a}; cmpd {d},{e}; bne {done}; {stcx} {v},r0,{a}; bne {loop}"
    update: "{attempt}; {done}:"
  cas_weak:
    update: >-
      li {f},0; {larx} {d},r0,{a}; cmpd {d},{e}; bne {done}; {stcx} {v},r0,{a}; bne {done};
      li {f},1; {done}:

widths:
  1: {ld: lbz, st: stb, larx: lbarx, stcx: stbcx.}
  2: {ld: lhz, st: sth, larx: lharx, stcx: sthcx.}
  4: {ld: lwz, st: stw, larx: lwarx, stcx: stwcx.}
  8: {ld: ld, st: std, larx: ldarx, stcx: stdcx.}

signs:
  signed: {compare: cmpd}
  unsigned: {compare: cmpld}

narrow:
  int8: "extsb {d},{x}"
  int16: "extsh {d},{x}"
  int32: "extsw {d},{x}"
  uint8: "clrldi {d},{x},56"
  uint16: "clrldi {d},{x},48"
  uint32: "clrldi {d},{x},32"

extend:
  int8: "extsb {d},{d}"
  int16: "extsh {d},{d}"
  int32: "extsw {d},{d}"
  uint8 uint16 uint32: ""

basic:
  move: "mr {d},{x}"
  small_constant: "li {d},{n}"
  constant: "lis {d},{top}; ori {d},{d},{h2}; sldi {d},{d},32; oris {d},{d},{h1}; ori {d},{d},{h0}"
  jump: "b {target}"

compute:
  "+": "add {d},{x},{y}"
  "-": "subf {d},{y},{x}"
  "*": "mulld {d},{x},{y}"
  "&": "and {d},{x},{y}"
  "|": "or {d},{x},{y}"
  "^": "xor {d},{x},{y}"
  "/": "divd {d},{x},{y}"
  "%": "divd {t},{x},{y}; mulld {t},{t},{y}; subf {d},{t},{x}"
  # The instructions take counts modulo 128, and the language modulo 64.
  "<<": "clrldi {t},{y},58; sld {d},{x},{t}"
  ">>": "clrldi {t},{y},58; srad {d},{x},{t}"
  "==": "xor {d},{x},{y}; cntlzd {d},{d}; srdi {d},{d},6"
  # The sign of x - y, corrected for overflow.
  "<": >-
    subf {t},{y},{x}; xor {u},{x},{y}; xor {d},{t},{x}; and {d},{d},{u}; xor {d},{d},{t};
    srdi {d},{d},63

branch:
  "==": "cmpd {x},{y}; beq {target}"
  "!=": "cmpd {x},{y}; bne {target}"
  "<": "cmpd {x},{y}; blt {target}"
  "<=": "cmpd {x},{y}; ble {target}"
  ">": "cmpd {x},{y}; bgt {target}"
  ">=": "cmpd {x},{y}; bge {target}"

registers:
  general: [3-12 r#, 14-29 r#]
  # Usable, but never in another's place: r0 is no base register.
  special: [r0]
  reserved: [r1, r2, r13, r30, r31]
  vector: [0-31 fr# f# vs#, 0-31 v# vs#+32]
  always_clobbered: [cr0, cr1, cr2, cr3, cr4, cr5, cr6, cr7, xer, ctr, lr]
  # Every assembler takes a register's number; not all take its name.
  by_number: true

vectors:
  f: {clear: "xxlxor {n},{n},{n}"}
  v: {bytes: 16, clear: "vxor {n},{n},{n}", load: "lvx {n},0,{a}", store: "stvx {n},0,{a}"}

before:
  beq bne bl bg bn bs bu bc bt bf cr isel mcrf mfcr mfocrf: "li {t},0; mtcr {t}"
  bdn bdz mfctr: "li {t},0; mtctr {t}"
  adde addme addze subfe subfme subfze mfxer: "li {t},0; mtxer {t}"
  mflr: "li {t},0; mtlr {t}"
  stbcx sthcx stwcx stdcx: "ld {t},0(r1); stdcx. {t},0,r1; li {t},0; mtcr {t}"
returns: blr
calls: bl bctrl
convention: {arguments: r3 r4 r5 r6 r7 r8 r9 r10, result: r3, stack: r1, entry: r12, thread: r13, link: lr,
             second_result: r4, real: fr1, thread_local_bias: 32768}
least_orders: {acquire_fence: ISYNC, release_fence: LWSYNC, full_fence: SYNC}
system_calls: futex=221 gettid=207 sched_yield=158 getpid=20
traps: trap

toolchain:
  triple: powerpc64le-linux-gnu
  packages: gcc-powerpc64le-linux-gnu g++-powerpc64le-linux-gnu
  emulator: qemu-ppc64le

privileged: tlbie tlbiel tlbsync slbie slbia rfid mtmsr mtmsrd
