name: clr-load-order
doc: >
  The article says that x86 may reorder two loads, and its model for the CLR lets them. x86-TSO,
  which came later, does not. The outcome is the flag without the data.
source: "Brumme, Memory Model, the article"
mapping: ecma-cli
threads:
  - |
    store(data, 1, plain)
    store(ready, 1, release)
  - |
    r0 = load(ready, plain)
    r1 = load(data, plain)
exists: 1:r0=1 /\ 1:r1=0
expect: {ecma-cli: sometimes, clr2: sometimes, tso: never}
---
name: clr-volatile-SB
doc: >
  Volatile is only acquire and release, so a volatile load may pass a volatile store, unlike in
  Java. The outcome is each thread missing the other's store.
source: "Brumme, Memory Model, the article"
mapping: ecma-cli
threads:
  - |
    store(x, 1, seq_cst)
    r0 = load(y, seq_cst)
  - |
    store(y, 1, seq_cst)
    r0 = load(x, seq_cst)
exists: 0:r0=0 /\ 1:r0=0
expect: {ecma-cli: sometimes, clr2: sometimes}
---
name: clr-false-sharing
doc: >
  Two threads count in one cache line. That is slow, as the false-sharing benchmarks show, but the
  outcome, a lost count, cannot be.
source: "Brumme, Memory Model, the article"
mapping: ecma-cli
place: {line: [a, b]}
threads:
  - |
    store(a, load(a, plain) + 1, plain)
    store(a, load(a, plain) + 1, plain)
  - |
    store(b, load(b, plain) + 1, plain)
    store(b, load(b, plain) + 1, plain)
exists: ~(a=2 /\ b=2)
expect: {ecma-cli: never, clr2: never}
