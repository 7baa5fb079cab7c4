# x86-64, in AT&T syntax. asm/README.md explains the notation.
#
# Sources: Sevcik and Sewell, "C/C++11 mappings to processors", x86 table; Linux,
# arch/x86/include/asm/barrier.h. Only a store followed by a load can be reordered, and a locked
# instruction (xchg is one) is a full fence.

model: tso

operations:
  load:
    plain raw dependent acquire seq_cst: "{load}"
    ordered: "mfence; {load}"
  store:
    plain raw release: "mov{s} {v:wi},({a})"
    seq_cst ordered: "movq {v:i},{t}; xchg{s} {t:w},({a})"
  exchange:
    raw dependent acquire release acq_rel seq_cst ordered: "movq {v:i},{d}; xchg{s} {d:w},({a})"
  fetch_add:
    raw dependent acquire release acq_rel seq_cst ordered: "movq {v:i},{d}; lock xadd{s} {d:w},({a})"
  cas:
    raw dependent acquire release acq_rel seq_cst ordered: >-
      movq {e:i},%rax; lock cmpxchg{s} {v:w},({a}); movq %rax,{d}
  fetch_and fetch_or fetch_xor:
    raw dependent acquire release acq_rel seq_cst ordered: >-
      {loop}: {load}; movq {d},%rax; movq {d},{t}; {op}q {v:i},{t};
      lock cmpxchg{s} {t:w},({a}); jne {loop}
  fence:
    raw compiler dependent acquire release acq_rel load_load load_store store_store: ""
    around_atomic after_lock after_unlock_lock: ""
    seq_cst ordered store_load: "mfence"

variants:
  linux:
    fence:
      seq_cst ordered store_load: "lock addl $0,-4(%rsp)"

macros:
  fetch_and: {op: and}
  fetch_or: {op: or}
  fetch_xor: {op: xor}

widths:
  1: {s: b, load: "movzbq ({a}),{d}"}
  2: {s: w, load: "movzwq ({a}),{d}"}
  4: {s: l, load: "movl ({a}),{d:4}"}
  8: {s: q, load: "movq ({a}),{d}"}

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
  always_clobbered: [cc]
  # Any other instruction may use these without naming them.
  implicit: [rax, rbx, rcx, rdx, rsi, rdi]
  explicit_instructions: >-
    mov movabs movnti movzb movzw movsb movsw movsl add sub and or xor cmp test inc dec neg not lea
    imul shl shr sar xchg xadd sete setl mfence lfence sfence nop pause clflush clflushopt prefetchw
    jmp je jne jl jle jg jge js jns cqto idiv cmpxchg
  # Of those, the ones that use some all the same.
  implied_by: {cqto: [rax, rdx], idiv: [rax, rdx], cmpxchg: [rax]}

toolchain:
  triple: x86_64-linux-gnu
  packages: gcc-x86-64-linux-gnu g++-x86-64-linux-gnu
  emulator: qemu-x86_64 -cpu max
  # A test may push.
  flags: -mno-red-zone

privileged: invlpg invpcid wbinvd invd wrmsr rdmsr hlt cli sti
