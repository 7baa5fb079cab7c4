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
    plain raw: "{st} {v},0({a})"
    release: "lwsync; {st} {v},0({a})"
    seq_cst: "sync; {st} {v},0({a})"
    ordered: "sync; {st} {v},0({a}); sync"
  exchange fetch_add fetch_and fetch_or fetch_xor cas:
    raw dependent: "{update}"
    acquire: "{update}; isync"
    release: "lwsync; {update}"
    acq_rel: "lwsync; {update}; isync"
    seq_cst: "sync; {update}; isync"
    ordered: "sync; {update}; sync"
  fence:
    raw compiler: ""
    dependent acquire release acq_rel load_load load_store store_store: "lwsync"
    seq_cst ordered store_load around_atomic after_lock after_unlock_lock: "sync"

variants:
  linux:
    load:
      acquire: "{ld} {d},0({a}); lwsync"
    exchange fetch_add fetch_and fetch_or fetch_xor cas:
      acquire: "{update}; lwsync"

# As the first address operand, r0 reads as zero.
macros:
  exchange: {update: "{loop}: {larx} {d},r0,{a}; {stcx} {v},r0,{a}; bne {loop}"}
  fetch_add fetch_and fetch_or fetch_xor:
    update: "{loop}: {larx} {d},r0,{a}; {op} {t},{d},{v}; {stcx} {t},r0,{a}; bne {loop}"
  fetch_add: {op: add}
  fetch_and: {op: and}
  fetch_or: {op: or}
  fetch_xor: {op: xor}
  cas:
    update: >-
      {loop}: {larx} {d},r0,{a}; cmpd {d},{e}; bne {done}; {stcx} {v},r0,{a}; bne {loop}; {done}:

widths:
  1: {ld: lbz, st: stb, larx: lbarx, stcx: stbcx.}
  2: {ld: lhz, st: sth, larx: lharx, stcx: sthcx.}
  4: {ld: lwz, st: stw, larx: lwarx, stcx: stwcx.}
  8: {ld: ld, st: std, larx: ldarx, stcx: stdcx.}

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
  vector: [0-31 f#, 0-31 v#]
  always_clobbered: [cr0, cr1, cr2, cr3, cr4, cr5, cr6, cr7, xer, ctr, lr]
  # Every assembler takes a register's number; not all take its name.
  by_number: true

toolchain:
  triple: powerpc64le-linux-gnu
  packages: gcc-powerpc64le-linux-gnu g++-powerpc64le-linux-gnu
  emulator: qemu-ppc64le

privileged: tlbie tlbiel tlbsync slbie slbia rfid mtmsr mtmsrd
