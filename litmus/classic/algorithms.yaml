name: Dekker
doc: >
  The entry to Dekker's lock: raise your flag, and go in if the other's is down. r0 says that a
  thread went in. Both can, unless each store is ordered with the load after it.
tags: [algorithm]
vary:
  form:
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    fences: {W: release, R: acquire, F: fence(seq_cst)}
threads:
  - |
    store(a, 1, $W)
    $F
    if (load(b, $R) == 0) r0 = 1
  - |
    store(b, 1, $W)
    $F
    if (load(a, $R) == 0) r0 = 1
exists: 0:r0=1 /\ 1:r0=1
expect:
  sc: never
  tso: {sometimes: [Dekker+rel+acq], never: ["*"]}
  aarch64: never
  rc11: {sometimes: [Dekker+rel+acq], never: ["*"]}
---
name: Peterson
doc: >
  The entry to Peterson's lock: raise your flag, give way, and go in if the other is not
  interested or has given way since. r0 says that a thread went in. The portable cure fences both
  before and after giving way.
tags: [algorithm]
vary:
  form:
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    fences: {W: release, R: acquire, F: fence(seq_cst), G: fence(seq_cst)}
threads:
  - |
    store(a, 1, $W)
    $G
    store(turn, 1, $W)
    $F
    if (load(b, $R) == 0 || load(turn, $R) != 1) r0 = 1
  - |
    store(b, 1, $W)
    $G
    store(turn, 2, $W)
    $F
    if (load(a, $R) == 0 || load(turn, $R) != 2) r0 = 1
exists: 0:r0=1 /\ 1:r0=1
expect:
  sc: never
  rc11: {sometimes: [Peterson+rel+acq], never: ["*"]}
---
name: seqlock
doc: >
  The writer makes the sequence number odd, writes, and makes it even again. A reader trusts what
  it read if the number was even and did not change. The outcome is a trusted pair that is half
  old and half new. An acquire load cannot replace the reader's fence, nor a release store the
  writer's: both order the wrong side.
tags: [algorithm]
vary:
  form:
    broken: {W: release, R: acquire}
    mended: {W: raw, R: raw, FW: fence(release), FR: fence(acquire)}
threads:
  - |
    store(seq, 1, $W)
    $FW
    store(a, 1)
    store(b, 1)
    store(seq, 2, release)
  - |
    r0 = load(seq, acquire)
    r1 = load(a)
    r2 = load(b)
    $FR
    r3 = load(seq, $R)
    r4 = r0 == r3 && (r0 & 1) == 0 && r1 != r2
exists: 1:r4=1
expect:
  sc: never
  rc11: {never: [seqlock+mended], sometimes: ["*"]}
---
name: ticket-lock
doc: >
  Take a ticket, wait until it is served, add one to x, and serve the next. The ticket can be raw,
  but the wait must acquire and the hand-over must release, or the critical sections overlap.
tags: [algorithm]
vary:
  form:
    broken: {W: raw, R: raw}
    mended: {W: release, R: acquire}
threads:
  - |
    r0 = fetch_add(next, 1)
    while (load(serving, $R) != r0) {}
    r1 = load(x)
    store(x, r1 + 1)
    store(serving, r0 + 1, $W)
  - |
    r0 = fetch_add(next, 1)
    while (load(serving, $R) != r0) {}
    r1 = load(x)
    store(x, r1 + 1)
    store(serving, r0 + 1, $W)
exists: x=1
expect:
  rc11: {never: [ticket-lock+mended], sometimes: ["*"]}
---
name: spsc-queue
doc: >
  A single-producer, single-consumer ring of one slot. The producer pushes 1 and, if the slot is
  free again, 2; the consumer pops once. It must get 1: not 0, which is the slot before the push,
  and not 2, which is the slot after it was handed back.
tags: [algorithm]
vary:
  form:
    broken: {W: raw, R: raw}
    mended: {W: release, R: acquire}
threads:
  - |
    store(slot, 1)
    store(tail, 1, $W)
    if (load(head, $R) == 1) { store(slot, 2); store(tail, 2, $W) }
  - |
    r0 = load(tail, $R)
    if (r0 != 0) { r1 = load(slot); store(head, 1, $W) }
exists: 1:r0=1 /\ 1:r1!=1
expect:
  sc: never
  tso: never
  aarch64: {never: [spsc-queue+mended], sometimes: ["*"]}
  rc11: {never: [spsc-queue+mended], sometimes: ["*"]}
---
name: Chase-Lev
doc: >
  A work-stealing deque with two tasks. The owner takes from the bottom while a thief claims the
  first task and then steals again. r2 is the task that each got last. Without a full fence between
  the owner's write of bottom and its read of top, both get the task 20, even on x86.
tags: [algorithm]
vary:
  form:
    broken: {F: fence(acq_rel)}
    mended: {F: fence(seq_cst)}
init: {bottom: 2, tasks: [10, 20]}
threads:
  - |
    r0 = load(bottom) - 1
    store(bottom, r0)
    $F
    r1 = load(top)
    if (r1 <= r0) r2 = load(tasks[r0])
    if (r1 == r0) { if (cas(top, r1, r1 + 1, seq_cst) != r1) r2 = 0 }
    if (r1 >= r0) store(bottom, r0 + 1)
  - |
    cas(top, 0, 1, seq_cst)
    r0 = load(top, acquire)
    $F
    if (r0 < load(bottom, acquire)) {
      r1 = load(tasks[r0])
      if (cas(top, r0, r0 + 1, seq_cst) == r0) r2 = r1
    }
exists: 0:r2=20 /\ 1:r2=20
expect:
  sc: never
  rc11: {never: [Chase-Lev+mended], sometimes: ["*"]}
