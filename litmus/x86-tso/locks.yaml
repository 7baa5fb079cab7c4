name: x86-lock-dec-spinlock
doc: >
  The lock is released by a plain store, which races with the spinning load. But that load follows
  a locked instruction, so the race is not triangular. The outcome is an update lost under the
  lock.
source: "Corensic, articles on the x86 memory model and data races, Spinlock and Triangular Races"
arch: x86_64
init: {lck: 1}
threads:
  - |
    acquire:
    lock decq (lck)
    jns enter
    spin:
    cmpq $0,(lck)
    jle spin
    jmp acquire
    enter:
    incq (count)
    movq $1,(lck)
  - |
    acquire:
    lock decq (lck)
    jns enter
    spin:
    cmpq $0,(lck)
    jle spin
    jmp acquire
    enter:
    incq (count)
    movq $1,(lck)
exists: count=1
expect: {tso: never}
racy: {tso: false}
---
name: x86-ticket-spinlock
doc: >
  A ticket is drawn with a locked add, and the next is called with an unlocked one, which only the
  holder makes. The outcome is an update lost under the lock.
source: "Corensic, articles on the x86 memory model and data races, Spinlock and Triangular Races"
arch: x86_64
threads:
  - |
    movq $1,%rax
    lock xaddq %rax,(next)
    spin:
    cmpq (serving),%rax
    jne spin
    incq (count)
    incq (serving)
  - |
    movq $1,%rax
    lock xaddq %rax,(next)
    spin:
    cmpq (serving),%rax
    jne spin
    incq (count)
    incq (serving)
exists: count=1
expect: {tso: never}
racy: {tso: false}
---
name: x86-recursive-lock-owner
doc: >
  A recursive lock checks, without the lock, whether the caller owns it. With an atomic owner a
  thread never sees its own number by mistake. Were it an ordinary variable, a compiler could park
  any value there, as the rewritten form does. The outcome is a thread that wrongly thinks it is
  the owner.
source: "Corensic, articles on the x86 memory model and data races, on benign races"
vary:
  form:
    atomic: {V: never}
    rewritten: {B: "store(owner, 42)", V: sometimes}
threads:
  - |
    if (load(owner) == 1) r0 = 1
    lock(m)
    $B
    store(owner, 1)
    store(owner, 0)
    unlock(m)
  - |
    if (load(owner) == 42) r0 = 1
    lock(m)
    store(owner, 42)
    store(owner, 0)
    unlock(m)
exists: 1:r0=1
expect: {cpp20: $V, tso: $V}
