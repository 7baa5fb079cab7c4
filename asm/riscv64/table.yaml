# 64-bit RISC-V, RV64GC. asm/README.md explains the notation.
#
# Sources: the psABI's "RISC-V Atomics ABI Specification"; Linux, arch/riscv/include/asm/barrier.h
# and cmpxchg.h. `ordered` is in neither: it is seq_cst with a full fence where one is lacking.
# Each LR/SC loop is a constrained one: at most 16 base integer instructions, and no other access.

model: rvwmo
plain_conditionals: true
# A misaligned access may be made a byte at a time.
misaligned: {whole_within: 1, torn_into: 1, atomics: fault}

operations:
  load:
    plain raw dependent: "{ld} {d},0({a})"
    acquire: "{ld} {d},0({a}); fence r,rw"
    seq_cst ordered: "fence rw,rw; {ld} {d},0({a}); fence r,rw"
  store:
    plain raw null_release: "s{s} {v},0({a})"
    release: "fence rw,w; s{s} {v},0({a})"
    seq_cst ordered: "fence rw,w; s{s} {v},0({a}); fence rw,rw"
    then_fence: "s{s} {v},0({a}); fence rw,rw"
  exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max: &amos
    raw dependent no_return: "{amo}.{s} {d},{v},0({a})"
    acquire: "{amo}.{s}.aq {d},{v},0({a})"
    release: "{amo}.{s}.rl {d},{v},0({a})"
    acq_rel seq_cst ordered: "{amo}.{s}.aqrl {d},{v},0({a})"
  cas cas_weak:
    raw dependent: "{begin} lr.{s} {compare}; sc.{s} {attempt}; {end}"
    acquire: "{begin} lr.{s}.aq {compare}; sc.{s} {attempt}; {end}"
    release: "{begin} lr.{s} {compare}; sc.{s}.rl {attempt}; {end}"
    acq_rel: "{begin} lr.{s}.aq {compare}; sc.{s}.rl {attempt}; {end}"
    seq_cst: "{begin} lr.{s}.aqrl {compare}; sc.{s}.rl {attempt}; {end}"
    ordered: "fence rw,rw; {begin} lr.{s} {compare}; sc.{s} {attempt}; {end}; fence rw,rw"
  fence:
    raw compiler light before_unless: ""
    dependent acquire: "fence r,rw"
    release: "fence rw,w"
    acq_rel: "fence.tso"
    load_load after_control: "fence r,r"
    load_store: "fence r,w"
    store_store: "fence w,w"
    seq_cst ordered store_load around_atomic after_lock after_unlock_lock: "fence rw,rw"
    before_atomic after_atomic after_srcu_unlock: "fence rw,rw"
    # membarrier(PRIVATE_EXPEDITED, 0, 0)
    heavy: "li a7,283; li a0,8; li a1,0; li a2,0; ecall"

variants:
  # A failed amocas releases nothing, so seq_cst needs a fence before it.
  zacas: &amocas
    cas cas_weak:
      raw dependent: "mv {d},{e}; amocas.{s} {d},{v},0({a}); {wrote}"
      acquire: "mv {d},{e}; amocas.{s}.aq {d},{v},0({a}); {wrote}"
      release: "mv {d},{e}; amocas.{s}.rl {d},{v},0({a}); {wrote}"
      acq_rel: "mv {d},{e}; amocas.{s}.aqrl {d},{v},0({a}); {wrote}"
      seq_cst ordered: "fence rw,rw; mv {d},{e}; amocas.{s}.aqrl {d},{v},0({a}); {wrote}"
  linux:
    exchange fetch_add fetch_and fetch_or fetch_xor:
      acquire: "{amo}.{s} {d},{v},0({a}); fence r,rw"
      release: "fence rw,w; {amo}.{s} {d},{v},0({a})"
    # One that fails branches past the barrier.
    cas:
      acquire: "{begin} lr.{s} {compare}; sc.{s} {attempt}; bnez {t},{loop}; fence r,rw; {done}:"
      release: "fence rw,w; {begin} lr.{s} {compare}; sc.{s} {attempt}; {end}"
      ordered: >-
        {begin} lr.{s} {compare}; sc.{s}.rl {attempt}; bnez {t},{loop}; fence rw,rw; {done}:
  linux bit:
    fetch_and fetch_or:
      acquire: "{amo}.{s}.aq {d},{v},0({a})"
      release: "{amo}.{s}.rl {d},{v},0({a})"
  # A byte or a halfword is changed within its word: t3 is that word's address, t2 its value, t4 the
  # shift, t5 the mask and t6 the operand.
  narrow:
    exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max cas cas_weak:
      raw dependent no_return: "{aim} lr.w {change}; sc.w {put}"
      acquire: "{aim} lr.w.aq {change}; sc.w {put}"
      release: "{aim} lr.w {change}; sc.w.rl {put}"
      acq_rel: "{aim} lr.w.aq {change}; sc.w.rl {put}"
      seq_cst: "{aim} lr.w.aqrl {change}; sc.w.rl {put}"
      ordered: "fence rw,rw; {aim} lr.w {change}; sc.w {put}; fence rw,rw"
  narrow zabha:
    exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max: *amos
  narrow zabha zacas: *amocas

# These are never turned on by themselves, since the assembler may lack them.
features: {zabha: zabha, zacas: zacas}

macros:
  exchange fetch_add fetch_and fetch_or fetch_xor fetch_min fetch_max cas cas_weak:
    aim: "{shifts}; {loop}:"
    shifts: >-
      andi {t3},{a},-4; slli {t4},{a},3; li {t5},{mask}; sllw {t5},{t5},{t4}; sllw {t6},{v},{t4}
    change: "{t2},0({t3}); {op} {u},{t2},{t6}; xor {u},{u},{t2}; {merge}"
    replace: "xor {u},{t6},{t2}; {merge}"
    merge: "and {u},{u},{t5}; xor {u},{u},{t2}"
    put: "{t},{u},0({t3}); bnez {t},{loop}; srlw {d},{t2},{t4}"
  exchange: {amo: amoswap, change: "{t2},0({t3}); {replace}"}
  fetch_add: {amo: amoadd, op: add}
  fetch_and: {amo: amoand, op: and}
  fetch_or: {amo: amoor, op: or}
  fetch_xor: {amo: amoxor, op: xor}
  fetch_min fetch_max:
    change: >-
      {t2},0({t3}); srlw {d},{t2},{t4}; {extend}; mv {u},{t2}; {keeps},{done}; {replace}; {done}:
  fetch_min: {amo: "amomin{unsigned}", keeps: "bge{unsigned} {v},{d}"}
  fetch_max: {amo: "amomax{unsigned}", keeps: "bge{unsigned} {d},{v}"}
  cas cas_weak:
    compare: "{d},0({a}); bne {d},{expected},{done}"
    change: "{t2},0({t3}); and {u},{t2},{t5}; bne {u},{t7},{done}; {replace}"
  cas:
    begin: "{widen}; {loop}:"
    attempt: "{t},{v},0({a})"
    end: "bnez {t},{loop}; {done}:"
    aim: "{shifts}; sllw {t7},{e},{t4}; {loop}:"
    put: "{t},{u},0({t3}); bnez {t},{loop}; {done}: srlw {d},{t2},{t4}"
    wrote: ""
  # One attempt: {f} is the store-conditional's status, turned round at the end.
  cas_weak:
    begin: "{widen}; li {f},1;"
    attempt: "{f},{v},0({a})"
    end: "{done}: seqz {f},{f}"
    aim: "{shifts}; sllw {t7},{e},{t4}; li {f},1;"
    put: "{f},{u},0({t3}); {done}: seqz {f},{f}; srlw {d},{t2},{t4}"
    wrote: "xor {f},{d},{e}; slli {f},{f},{spare}; seqz {f},{f}"

# lr.w extends the sign of what it reads.
widths:
  1: {s: b, ld: lbu, mask: 255, spare: 56}
  2: {s: h, ld: lhu, mask: 65535, spare: 48}
  4: {s: w, ld: lw, spare: 32, widen: "addiw {u},{e},0", expected: "{u}"}
  8: {s: d, ld: ld, spare: 0, widen: "", expected: "{e}"}

signs:
  signed: {unsigned: ""}
  unsigned: {unsigned: u}

narrow:
  int8: "slli {d},{x},56; srai {d},{d},56"
  int16: "slli {d},{x},48; srai {d},{d},48"
  int32: "addiw {d},{x},0"
  uint8: "andi {d},{x},255"
  uint16: "slli {d},{x},48; srli {d},{d},48"
  uint32: "slli {d},{x},32; srli {d},{d},32"

extend:
  int8: "slli {d},{d},56; srai {d},{d},56"
  int16: "slli {d},{d},48; srai {d},{d},48"
  int32: ""
  uint8: "andi {d},{d},255"
  uint16: "slli {d},{d},48; srli {d},{d},48"
  uint32: "slli {d},{d},32; srli {d},{d},32"

basic:
  move: "mv {d},{x}"
  move_to_vector: "fmv.d.x {d},{x}"
  move_from_vector: "fmv.x.d {d},{x}"
  small_constant constant: "li {d},{n}"
  jump: "j {target}"

compute:
  "+": "add {d},{x},{y}"
  "-": "sub {d},{x},{y}"
  "*": "mul {d},{x},{y}"
  "&": "and {d},{x},{y}"
  "|": "or {d},{x},{y}"
  "^": "xor {d},{x},{y}"
  "/": "div {d},{x},{y}"
  "%": "rem {d},{x},{y}"
  "<<": "sll {d},{x},{y}"
  ">>": "sra {d},{x},{y}"
  "==": "xor {d},{x},{y}; sltiu {d},{d},1"
  "<": "slt {d},{x},{y}"

branch:
  "==": "beq {x},{y},{target}"
  "!=": "bne {x},{y},{target}"
  "<": "blt {x},{y},{target}"
  "<=": "bge {y},{x},{target}"
  ">": "blt {y},{x},{target}"
  ">=": "bge {x},{y},{target}"

registers:
  general: [
    x5 x5 x5 x5 t0, x6 x6 x6 x6 t1, x7 x7 x7 x7 t2, x9 x9 x9 x9 s1,
    x10 x10 x10 x10 a0, x11 x11 x11 x11 a1, x12 x12 x12 x12 a2, x13 x13 x13 x13 a3,
    x14 x14 x14 x14 a4, x15 x15 x15 x15 a5, x16 x16 x16 x16 a6, x17 x17 x17 x17 a7,
    x18 x18 x18 x18 s2, x19 x19 x19 x19 s3, x20 x20 x20 x20 s4, x21 x21 x21 x21 s5,
    x22 x22 x22 x22 s6, x23 x23 x23 x23 s7, x24 x24 x24 x24 s8, x25 x25 x25 x25 s9,
    x26 x26 x26 x26 s10, x27 x27 x27 x27 s11, x28 x28 x28 x28 t3, x29 x29 x29 x29 t4,
    x30 x30 x30 x30 t5, x31 x31 x31 x31 t6]
  reserved: [x1 x1 x1 x1 ra, x2 x2 x2 x2 sp, x3 x3 x3 x3 gp, x4 x4 x4 x4 tp, x8 x8 x8 x8 s0 fp]
  zero: [x0 x0 x0 x0 zero]
  # Where a thread with too many values keeps the rest. Moves to and from them keep dependencies.
  vector: [0-7 f# ft#, 0-1 f#+8 fs#, 0-7 f#+10 fa#, 2-11 f#+16 fs#, 8-11 f#+20 ft#]
  vector_constraint: f
  always_clobbered: [x1]

vectors:
  f: {clear: "fmv.d.x f{n},x0"}

small_letters: true
# herd's, and the assembler's.
spellings: {.aq.rl: .aqrl}
# The assembler has no annotated loads and stores. Each of these is no weaker.
stand_ins:
  lb.aq lh.aq lw.aq ld.aq lbu.aq lhu.aq lwu.aq: "{plain}; fence r,rw"
  lb.aqrl lh.aqrl lw.aqrl ld.aqrl: "fence rw,rw; {plain}; fence r,rw"
  sb.rl sh.rl sw.rl sd.rl: "fence rw,w; {plain}"
  sb.aqrl sh.aqrl sw.aqrl sd.aqrl: "fence rw,w; {plain}; fence rw,rw"

before:
  sc.: "ld {t},0(x2); sc.d x0,{t},0(x2)"
returns: ret
calls: jal jalr call
convention: {arguments: x10 x11 x12 x13 x14 x15 x16 x17, result: x10, stack: x2, thread: x4, link: x1,
             second_result: x11, real: f10, thread_local_bias: 2048}
least_orders: {acquire_read: A, release_write: L, full_fence: FENCE.RW.RW}
system_calls: futex=98 gettid=178 sched_yield=124 getpid=172
traps: ebreak unimp

toolchain:
  triple: riscv64-linux-gnu
  packages: gcc-riscv64-linux-gnu g++-riscv64-linux-gnu
  emulator: qemu-riscv64
  # Every instruction then has four bytes, as distances such as .+8 take it to.
  directive: .option norvc
  extensions: .option arch,+zabha; .option arch,+zacas

privileged: sfence.vma sinval.vma hfence.vvma hfence.gvma sret mret wfi ecall
