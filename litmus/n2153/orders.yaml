name: n2153-SB
doc: >
  Release and acquire together do not make ordered: an acquire load may pass an earlier release
  store. The outcome is that each thread misses the other's store.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 3.1 and 8"
vary:
  form:
    rel+acq: {W: release, R: acquire, V: sometimes}
    ordered: {W: ordered, R: ordered, V: never}
threads:
  - |
    store(x, 1, $W)
    r0 = load(y, $R)
  - |
    store(y, 1, $W)
    r0 = load(x, $R)
exists: 0:r0=0 /\ 1:r0=0
expect: {n2153: $V}
---
name: n2153-cumulativity
doc: >
  A release also passes on what its thread has read, because set A holds other threads' stores
  too. The outcome is a third thread that gets the signal but not the store that caused it.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 3"
vary:
  form:
    acquire: {F: acquire, V: sometimes}
    release: {F: release, V: never}
threads:
  - |
    store(x, 1)
  - |
    r0 = load(x)
    fence($F)
    store(y, 1)
  - |
    r0 = load(y, acquire)
    r1 = load(x)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect: {n2153: $V}
---
name: n2153-coherence
doc: >
  Even raw stores to one location have one order. The outcome is a reader that sees them
  backwards.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 2.3"
threads:
  - |
    store(x, 1)
    store(x, 2)
  - |
    r0 = load(x)
    r1 = load(x)
exists: 1:r0=2 /\ 1:r1=1
expect: {n2153: never}
