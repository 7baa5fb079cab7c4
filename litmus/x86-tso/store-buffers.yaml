name: x86-store-buffering
doc: >
  A load passes its thread's buffered store while another thread writes what it loads: a
  triangular race. The outcome is each thread missing the other's store. A fence drains the
  buffer.
source: "Corensic, articles on the x86 memory model and data races, Triangular Data Races"
vary:
  form:
    broken: {V: sometimes, X: true}
    mended: {F: fence(seq_cst), V: never, X: false}
threads:
  - |
    store(x, 1)
    $F
    r0 = load(y)
  - |
    store(y, 1)
    $F
    r0 = load(x)
exists: 0:r0=0 /\ 1:r0=0
expect: {sc: never, tso: $V}
racy: {tso: $X}
---
name: x86-store-forwarding
doc: >
  A thread reads its own store from its buffer, before anyone else can see it. The outcome is two
  threads that each think their own store came first.
source: "Corensic, articles on the x86 memory model and data races, Memory Consistency Models"
threads:
  - |
    store(x, 1)
    r0 = load(x)
    r1 = load(y)
  - |
    store(y, 1)
    r0 = load(y)
    r1 = load(x)
exists: 0:r0=1 /\ 0:r1=0 /\ 1:r0=1 /\ 1:r1=0
expect: {sc: never, tso: sometimes}
---
name: x86-message-passing
doc: >
  Stores leave the buffer in order and loads keep theirs, so this race is not triangular. The
  outcome is the flag without the data.
source: "Corensic, articles on the x86 memory model and data races, Memory Consistency Models"
threads:
  - |
    store(data, 1)
    store(ready, 1)
  - |
    r0 = load(ready)
    r1 = load(data)
exists: 1:r0=1 /\ 1:r1=0
expect: {tso: never}
racy: {tso: false}
---
name: x86-Dekker
doc: >
  Each thread raises its flag and enters if the other's is down. The outcome is both inside.
source: "Corensic, articles on the x86 memory model and data races, Memory Consistency Models"
vary:
  form:
    broken: {V: sometimes}
    mended: {F: fence(seq_cst), V: never}
threads:
  - |
    store(a, 1)
    $F
    if (load(b) == 0) r0 = 1
  - |
    store(b, 1)
    $F
    if (load(a) == 0) r0 = 1
exists: 0:r0=1 /\ 1:r0=1
expect: {sc: never, tso: $V}
