name: prism-3.6.1-optimistic-versioning
doc: >
  A reader notes the version, reads, and checks the version with a cas; -1 means that a writer is
  at work. One attempt is shown. The outcome is a checked read of a half-made update. The paper
  calls this free of races, but by its own rule R7 the read that is thrown away races with the
  writer.
source: "Sutter, Prism: a principle-based sequential memory model, 3.6.1"
mapping: prism
threads:
  - |
    r0 = load(w, seq_cst)
    if (r0 != -1) {
      r1 = load(x, plain)
      r2 = load(y, plain)
      r3 = cas(w, r0, r0, seq_cst) == r0
    }
  - |
    r0 = exchange(w, -1, seq_cst)
    store(x, 1, plain)
    store(y, 1, plain)
    store(w, r0 + 1, seq_cst)
exists: 0:r3=1 /\ ((0:r1=0 /\ 0:r2=1) \/ (0:r1=1 /\ 0:r2=0))
expect: {prism: never}
---
name: prism-3.6.3-coarsening
doc: >
  An atomic block is one global lock here. Blocks keep their order, so the outcome, the second
  write without the first, cannot be.
source: "Sutter, Prism: a principle-based sequential memory model, 3.6.3"
mapping: prism
threads:
  - |
    lock(atomic); store(x, 1, plain); unlock(atomic)
    lock(atomic); store(y, 2, plain); unlock(atomic)
  - |
    lock(atomic); r1 = load(y, plain); unlock(atomic)
    lock(atomic); r2 = load(x, plain); unlock(atomic)
exists: 1:r1=2 /\ 1:r2=0
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.6.4-partly-synchronised
doc: >
  Only x is inside atomic blocks, so y has a race. The outcome is an x that is neither of its
  values, which the race on y does not excuse.
source: "Sutter, Prism: a principle-based sequential memory model, 3.6.4"
mapping: prism
threads:
  - |
    lock(atomic); store(x, 1, plain); unlock(atomic)
    store(y, 2, plain)
  - |
    r1 = load(y, plain)
    lock(atomic); r2 = load(x, plain); unlock(atomic)
exists: ~(1:r2=0 \/ 1:r2=1)
expect: {prism: never}
racy: {prism: true}
---
name: prism-3.6.5-partly-synchronised
doc: >
  An atomic block publishes the write before it. The read of y is made only once x was seen, which
  is the case that the paper calls free of races. The outcome is the old y.
source: "Sutter, Prism: a principle-based sequential memory model, 3.6.5"
mapping: prism
threads:
  - |
    store(y, 2, plain)
    lock(atomic); store(x, 1, plain); unlock(atomic)
  - |
    lock(atomic); r2 = load(x, plain); unlock(atomic)
    if (r2 == 1) r1 = load(y, plain)
exists: 1:r2=1 /\ 1:r1=0
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.6.6-intervening-block
doc: >
  An empty atomic block between two writes protects neither: both may move into it and change
  places. The outcome is the second without the first.
source: "Sutter, Prism: a principle-based sequential memory model, 3.6.6"
mapping: prism
threads:
  - |
    store(x, 1, plain)
    lock(atomic); unlock(atomic)
    store(y, 2, plain)
  - |
    lock(atomic); r1 = load(y, plain); unlock(atomic)
    lock(atomic); r2 = load(x, plain); unlock(atomic)
exists: 1:r1=2 /\ 1:r2=0
racy: {prism: true}
stated: sometimes
