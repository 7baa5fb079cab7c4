name: prism-3.7.1-overwrites
doc: >
  Each thread finds its last write overwritten by the other's first. That outcome needs the writes
  in a circle.
source: "Sutter, Prism: a principle-based sequential memory model, 3.7.1"
mapping: prism
threads:
  - |
    store(x, 1, seq_cst)
    store(y, 2, seq_cst)
    r1 = load(y, seq_cst)
  - |
    store(y, 3, seq_cst)
    store(x, 4, seq_cst)
    r2 = load(x, seq_cst)
exists: 0:r1=3 /\ 1:r2=1
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.7.2-stale-values
doc: >
  Each thread writes twice and then reads the other's variable. The outcome is both getting the
  first value.
source: "Sutter, Prism: a principle-based sequential memory model, 3.7.2"
mapping: prism
threads:
  - |
    store(x, 1, seq_cst)
    store(x, 2, seq_cst)
    r1 = load(y, seq_cst)
  - |
    store(y, 3, seq_cst)
    store(y, 5, seq_cst)
    r2 = load(x, seq_cst)
exists: 0:r1=3 /\ 1:r2=1
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.7.3-three-threads
doc: >
  The first thread's reads show that its write came before the third thread began. The outcome is
  that write overwriting the third's.
source: "Sutter, Prism: a principle-based sequential memory model, 3.7.3"
mapping: prism
threads:
  - |
    store(x, 1, seq_cst)
    r1 = load(y, seq_cst)
    r2 = load(y, seq_cst)
  - |
    store(y, 2, seq_cst)
  - |
    store(y, 4, seq_cst)
    store(x, 8, seq_cst)
    r4 = load(x, seq_cst)
exists: 0:r1=2 /\ 0:r2=4 /\ 2:r4=1
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.7.4-inferred-order
doc: >
  Two reads together show that x = 1 came before x = 2. The outcome is x ending as 1 all the same.
source: "Sutter, Prism: a principle-based sequential memory model, 3.7.4"
mapping: prism
threads:
  - |
    store(x, 1, seq_cst)
    store(y, 3, seq_cst)
    r1 = load(y, seq_cst)
  - |
    store(y, 4, seq_cst)
    r2 = load(x, seq_cst)
  - |
    store(x, 2, seq_cst)
exists: 0:r1=4 /\ 1:r2=2 /\ x=1
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.7.5-speculation
doc: >
  A store through a pointer sits between two reads of y. When it points elsewhere, the second read
  may see either write. The outcome is the earlier one.
source: "Sutter, Prism: a principle-based sequential memory model, 3.7.5"
mapping: prism
init: {x: "&z"}
threads:
  - |
    store(x, &w, seq_cst)
    store(y, 2, seq_cst)
    store(y, 4, seq_cst)
    store(x, &z, seq_cst)
  - |
    r1 = load(y, seq_cst)
    r6 = load(x, seq_cst)
    store(*r6, 7, seq_cst)
    r8 = load(y, seq_cst)
exists: 1:r1=2 /\ 1:r8=2
expect: {prism: sometimes}
racy: {prism: false}
