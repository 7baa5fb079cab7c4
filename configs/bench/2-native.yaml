# The instructions that the tables in asm/ choose among.
name: native/$instruction/solo
table: The machine's own instructions
arch: x86_64
vary:
  instruction:
    mfence: {code: mfence}
    lfence: {code: lfence}
    sfence: {code: sfence}
    lock_add: {code: "lock addl $0,-4(%rsp)"}
    xchg: {code: "xchgq %rax,(x)"}
    lock_xadd: {code: "lock xaddq %rax,(x)"}
    lock_cmpxchg: {code: "lock cmpxchgq %rbx,(x)"}
    mov_mfence: {code: "movq %rax,(x); mfence"}
threads: [$code]
---
name: native/${barrier}_$kind/solo
table: The machine's own instructions
arch: aarch64
vary: {barrier: [dmb, dsb], kind: [sy, st, ld, ish, ishst, ishld]}
threads: [$barrier $kind]
---
name: native/$instruction/solo
table: The machine's own instructions
arch: aarch64
init: {"0:X1": x}
vary:
  instruction:
    isb: {code: isb}
    ldar: {code: "ldar x0,[x1]"}
    stlr: {code: "stlr x0,[x1]"}
    stlr_ldar: {code: "stlr x0,[x1]; ldar x2,[x1]"}
    ldxr_stxr: {code: "again: ldxr x0,[x1]; add x0,x0,#1; stxr w2,x0,[x1]; cbnz w2,again"}
    ldaxr_stlxr: {code: "again: ldaxr x0,[x1]; add x0,x0,#1; stlxr w2,x0,[x1]; cbnz w2,again"}
threads: [$code]
---
name: native/$instruction/solo
table: The machine's own instructions
arch: aarch64
needs: [rcpc]
init: {"0:X1": x}
vary:
  instruction:
    ldapr: {code: "ldapr x0,[x1]"}
    stlr_ldapr: {code: "stlr x0,[x1]; ldapr x2,[x1]"}
threads: [$code]
---
name: native/$instruction/solo
table: The machine's own instructions
arch: aarch64
needs: [lse]
init: {"0:X1": x}
vary: {instruction: [ldadd, ldaddal, swp, swpal, cas, casal]}
threads: ["$instruction x2,x0,[x1]"]
---
name: native/$instruction/solo
table: The machine's own instructions
arch: ppc64le
vary: {instruction: [sync, lwsync, isync, eieio]}
threads: [$instruction]
