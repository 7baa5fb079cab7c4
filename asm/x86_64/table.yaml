# x86-64, in AT&T syntax. asm/README.md explains the notation.
#
# Sources: Sevcik and Sewell, "C/C++11 mappings to processors", x86 table; Linux,
# arch/x86/include/asm/barrier.h. Only a store followed by a load can be reordered, and a locked
# instruction (xchg is one) is a full fence.

model: tso
# What both Intel (SDM volume 3, "Guaranteed atomic operations") and AMD (APM volume 2, "Access
# atomicity") promise. With avx, an aligned move of 16 bytes is atomic too.
misaligned: {whole_within: 8, torn_into: 8, atomics: whole}
features: {avx: avx}

operations:
  load:
    plain raw dependent acquire seq_cst: "{load}"
    ordered: "mfence; {load}"
  store:
    plain raw release null_release: "mov{s} {v:wi},({a})"
    seq_cst ordered then_fence: "movq {v:i},{t}; xchg{s} {t:w},({a})"
  exchange:
    raw dependent acquire release acq_rel seq_cst ordered: "movq {v:i},{d}; xchg{s} {d:w},({a})"
  fetch_add:
    raw dependent acquire release acq_rel seq_cst ordered: "movq {v:i},{d}; lock xadd{s} {d:w},({a})"
  cas:
    raw dependent acquire release acq_rel seq_cst ordered: >-
      movq {e:i},%rax; lock cmpxchg{s} {v:w},({a}); movq %rax,{d}
  cas_weak:
    raw dependent acquire release acq_rel seq_cst ordered: >-
      movq {e:i},%rax; lock cmpxchg{s} {v:w},({a}); movq %rax,{d}; sete {f:1}; movzbq {f:1},{f}
  fetch_min fetch_max:
    raw dependent acquire release acq_rel seq_cst ordered: >-
      {loop}: {load}; {extend}; movq {d},%rax; movq {d},{t}; cmpq {v},{t}; cmov{loses}q {v},{t};
      lock cmpxchg{s} {t:w},({a}); jne {loop}
  fetch_add fetch_and fetch_or fetch_xor:
    no_return: "lock {op}{s} {v:wi},({a})"
  fetch_and fetch_or fetch_xor:
    raw dependent acquire release acq_rel seq_cst ordered: >-
      {loop}: {load}; movq {d},%rax; movq {d},{t}; {op}q {v:i},{t};
      lock cmpxchg{s} {t:w},({a}); jne {loop}
  fence:
    raw compiler light dependent acquire release acq_rel load_load load_store store_store: ""
    around_atomic before_atomic after_atomic after_lock after_unlock_lock before_unless: ""
    after_control: ""
    seq_cst ordered store_load after_srcu_unlock: "mfence"
    # membarrier(PRIVATE_EXPEDITED, 0, 0). The call also changes rcx and r11.
    heavy: "movl $324,%eax; movl $8,%edi; movl $0,%esi; movl $0,%edx; movl $0,%r11d; syscall"

variants:
  linux:
    fence:
      seq_cst ordered store_load after_srcu_unlock: "lock addl $0,-4(%rsp)"
    # It reads first, so one that fails is no fence.
    try_lock:
      acquire: >-
        {load}; cmpq $0,{d}; jne {done};
        movq {e:i},%rax; lock cmpxchg{s} {v:w},({a}); movq %rax,{d}; {done}:
  linux bit:
    fetch_and fetch_or fetch_xor:
      acquire release ordered: >-
        lock {bit_op}{s} {bit},({a}); setc {d:1}; movzbq {d:1},{d}; shlq {bit},{d}

macros:
  fetch_add: {op: add}
  fetch_min: {loses: "{greater}"}
  fetch_max: {loses: "{less}"}
  fetch_and: {op: and, bit_op: btr}
  fetch_or: {op: or, bit_op: bts}
  fetch_xor: {op: xor, bit_op: btc}

widths:
  1: {s: b, load: "movzbq ({a}),{d}"}
  2: {s: w, load: "movzwq ({a}),{d}"}
  4: {s: l, load: "movl ({a}),{d:4}"}
  8: {s: q, load: "movq ({a}),{d}"}

signs:
  signed: {less: l, greater: g}
  unsigned: {less: b, greater: a}

narrow:
  int8: "movsbq {x:1},{d}"
  int16: "movswq {x:2},{d}"
  int32: "movslq {x:4},{d}"
  uint8: "movzbq {x:1},{d}"
  uint16: "movzwq {x:2},{d}"
  uint32: "movl {x:4},{d:4}"

extend:
  int8: "movsbq {d:1},{d}"
  int16: "movswq {d:2},{d}"
  int32: "movslq {d:4},{d}"
  uint8: "movzbq {d:1},{d}"
  uint16: "movzwq {d:2},{d}"
  uint32: "movl {d:4},{d:4}"

immediate: {prefix: "$", least: -2147483648, most: 2147483647}

basic:
  move: "movq {x},{d}"
  small_constant: "movq ${n},{d}"
  constant: "movabsq ${n},{d}"
  jump: "jmp {target}"
  # Sets the trap flag, so that the CPU interrupts the thread after each instruction.
  single_step: "pushfq; orq $0x100,(%rsp); popfq"

# The operands of sub and xor are always two registers: with one, the CPU knows that the result is
# zero and drops the dependency.
compute:
  "+": "movq {x:i},{d}; addq {y:i},{d}"
  "-": "movq {x:i},{d}; subq {y:i},{d}"
  "*": "movq {x:i},{d}; imulq {y:i},{d}"
  "&": "movq {x:i},{d}; andq {y:i},{d}"
  "|": "movq {x:i},{d}; orq {y:i},{d}"
  "^": "movq {x:i},{d}; xorq {y:i},{d}"
  "/": "movq {x:i},%rax; cqto; idivq {y}; movq %rax,{d}"
  "%": "movq {x:i},%rax; cqto; idivq {y}; movq %rdx,{d}"
  "<<": "movq {y:i},%rcx; movq {x:i},{d}; shlq %cl,{d}"
  ">>": "movq {y:i},%rcx; movq {x:i},{d}; sarq %cl,{d}"
  "==": "movq {x:i},{t}; cmpq {y:i},{t}; sete {t:1}; movzbq {t:1},{d}"
  "<": "movq {x:i},{t}; cmpq {y:i},{t}; setl {t:1}; movzbq {t:1},{d}"

branch:
  "==": "cmpq {y:i},{x}; je {target}"
  "!=": "cmpq {y:i},{x}; jne {target}"
  "<": "cmpq {y:i},{x}; jl {target}"
  "<=": "cmpq {y:i},{x}; jle {target}"
  ">": "cmpq {y:i},{x}; jg {target}"
  ">=": "cmpq {y:i},{x}; jge {target}"

registers:
  prefix: "%"
  # The names at 8, 4, 2 and 1 bytes, and then any others.
  general:
    - rax eax ax al ah
    - rbx ebx bx bl bh
    - rcx ecx cx cl ch
    - rdx edx dx dl dh
    - rsi esi si sil
    - rdi edi di dil
    - 8-15 r# r#d r#w r#b
  # The compiler's own. In an assembly test they are renamed.
  reserved: [rbp ebp bp bpl]
  # Where a thread with too many values keeps the rest, without touching memory.
  vector: [0-15 xmm# ymm# zmm#]
  vector_constraint: x
  # The compiler neither knows nor uses these.
  other: [16-31 zmm# ymm# xmm#, 0-7 k#, 0-7 mm#]
  stack: [rsp esp sp spl]
  always_clobbered: [cc]
  # Any other instruction may use these without naming them.
  implicit: [rax, rbx, rcx, rdx, rsi, rdi]
  explicit_instructions: >-
    mov movabs movnti movzb movzw movsb movsw movsl add sub and or xor cmp test inc dec neg not lea
    imul shl shr sar xchg xadd sete setl setc bts btr btc mfence lfence sfence nop pause clflush clflushopt prefetchw
    jmp je jne jl jle jg jge js jns cqto idiv cmpxchg cmovl cmovg cmovb cmova
  # Of those, the ones that use some all the same.
  implied_by: {cqto: [rax, rdx], idiv: [rax, rdx], cmpxchg: [rax]}

vectors:
  xmm:
    bytes: 16
    clear: "pxor %xmm{n},%xmm{n}"
    load: "movdqu ({a}),%xmm{n}"
    store: "movdqu %xmm{n},({a})"
  ymm:
    bytes: 32
    clear: "vpxor %xmm{n},%xmm{n},%xmm{n}"
    load: "vmovdqu ({a}),%ymm{n}"
    store: "vmovdqu %ymm{n},({a})"
  zmm:
    bytes: 64
    clear: "vpxord %zmm{n},%zmm{n},%zmm{n}"
    load: "vmovdqu64 ({a}),%zmm{n}"
    store: "vmovdqu64 %zmm{n},({a})"
  k: {clear: "kxorw %k{n},%k{n},%k{n}"}
  mm: {clear: "pxor %mm{n},%mm{n}"}

before:
  j set cmov adc adox sbb rcl rcr cmc lahf pushf loope loopne: "testq %rsp,%rsp"
after:
  std: "cld"
returns: ret retq
calls: call callq
convention: {arguments: rdi rsi rdx rcx r8 r9, result: rax, second_result: rdx, stack: rsp,
             real: xmm0}
least_orders: {full_fence: MFENCE}
system_calls: futex=202 gettid=186 sched_yield=24 getpid=39
traps: ud2 ud1 int3

toolchain:
  triple: x86_64-linux-gnu
  packages: gcc-x86-64-linux-gnu g++-x86-64-linux-gnu
  emulator: qemu-x86_64 -cpu max
  # A test may push.
  flags: -mno-red-zone

privileged: invlpg invpcid wbinvd invd wrmsr rdmsr hlt cli sti
