name: n2153-mailbox
doc: >
  A worker polls mailboxes with raw loads, and pays for an acquire fence only when one has a
  message. The outcome is a message whose contents are not there yet.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 5.1"
vary:
  form:
    broken: {V: sometimes}
    mended: {F: fence(acquire), V: never}
init: {boxes: [0, 0]}
threads:
  - |
    store(work, 42, plain)
    store(boxes[1], 1, release)
  - |
    for (r0 = 0; r0 < 2; r0++) {
      if (load(boxes[r0]) == 1) {
        $F
        r1 = 1
        r2 = load(work, plain)
      }
    }
exists: 1:r1=1 /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-lock-release
doc: >
  One release fence serves for letting go of two locks. The outcome is a thread that takes the
  second lock and misses work done under it.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 5.2"
vary:
  form:
    broken: {V: sometimes}
    mended: {F: fence(release), V: never}
init: {a: 1, b: 1}
threads:
  - |
    store(work, 42, plain)
    $F
    store(a, 0)
    store(b, 0)
  - |
    r0 = cas(b, 0, 1, acquire)
    if (r0 == 0) r1 = load(work, plain)
exists: 1:r0=0 /\ 1:r1=0
expect: {n2153: $V}
---
name: n2153-refcount
doc: >
  Each owner uses an object and drops its reference with a release; only the last needs an
  acquire, before it recycles the object. The outcome is an owner that reads the recycled object.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 5.3"
vary:
  form:
    broken: {O: raw, V: sometimes}
    mended: {O: release, F: fence(acquire), V: never}
init: {object: 1, references: 2}
threads:
  - |
    r0 = load(object, plain)
    if (fetch_add(references, -1, $O) == 1) {
      $F
      store(object, -1, plain)
    }
  - |
    r0 = load(object, plain)
    if (fetch_add(references, -1, $O) == 1) {
      $F
      store(object, -1, plain)
    }
exists: 0:r0=-1 \/ 1:r0=-1
expect: {n2153: $V}
---
name: n2153-split-counters
doc: >
  Each thread counts in a place of its own, and a reader adds the places up. The outcome is two
  readers that disagree on which count came first, which for statistics does no harm.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.1"
threads:
  - |
    store(a, load(a) + 700)
  - |
    store(b, load(b) + 1100)
  - |
    r0 = load(a)
    r0 += load(b)
  - |
    r0 = load(b)
    r0 += load(a)
exists: 2:r0=700 /\ 3:r0=1100
expect: {n2153: sometimes}
---
name: n2153-lockless-lookup
doc: >
  A writer inserts into a hash chain under a lock, while a reader walks the chain with none. A
  node is its next pointer and its key. The outcome is a node that is found before its key is set.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.2"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
init: {bucket: "&last", added: [0, 0], last: [0, 9]}
threads:
  - |
    lock(m)
    store(added[1], 7, plain)
    store(added[0], load(bucket))
    $F
    store(bucket, &added)
    unlock(m)
  - |
    r0 = load(bucket, $R)
    r1 = load(r0[1], plain)
    if (r1 < 9) {
      r2 = load(r0[0], $R)
      if (r2) r3 = load(r2[1], plain)
    }
exists: 1:r1=0 \/ (1:r1=7 /\ 1:r3=0)
expect: {n2153: $V}
---
name: n2153-compiler-barrier-handler
doc: >
  An interrupt handler runs on its thread's own CPU, so a compiler barrier is all that it needs.
  Here it is inlined right after the store that publishes the buffer. The outcome is a buffer with
  no size.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.3"
threads:
  - |
    store(buffer, 16, plain)
    fence(compiler)
    store(pb, &buffer)
    r0 = load(pb, dependent)
    if (r0) r1 = load(*r0, plain)
exists: 0:r0=buffer /\ 0:r1=0
expect: {n2153: never}
---
name: n2153-compiler-barrier-thread
doc: >
  The same handler on another CPU. A compiler barrier emits no instruction, so now the buffer can
  be seen with no size.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.3"
threads:
  - |
    store(buffer, 16, plain)
    fence(compiler)
    store(pb, &buffer)
  - |
    r0 = load(pb, dependent)
    if (r0) r1 = load(*r0, plain)
exists: 1:r0=buffer /\ 1:r1=0
expect: {n2153: sometimes}
