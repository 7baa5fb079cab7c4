name: prism-3.5.1-canonical
doc: >
  The second thread writes y because it saw x. The outcome is a third that sees the effect without
  its cause. Interlocked variables rule that out, and so do locks.
source: "Sutter, Prism: a principle-based sequential memory model, 3.5.1"
mapping: prism
vary:
  form:
    interlocked: {O: seq_cst, V: never, X: false}
    locked: {O: plain, L: lock(m), U: unlock(m), V: never, X: false}
threads:
  - |
    $L
    store(x, 1, $O)
    $U
  - |
    $L
    if (load(x, $O) == 1) store(y, 1, $O)
    $U
  - |
    $L
    r0 = load(y, $O)
    if (r0 == 1) r1 = load(x, $O)
    $U
exists: 2:r0=1 /\ 2:r1=0
expect: {prism: $V}
racy: {prism: $X}
---
name: prism-3.5.2-initialisation
doc: >
  A pointer is handed on by a thread that never looks at the object. The outcome is a third thread
  that finds the object unbuilt.
source: "Sutter, Prism: a principle-based sequential memory model, 3.5.2"
mapping: prism
threads:
  - |
    store(object, 42, plain)
    store(p, &object, seq_cst)
  - |
    r2 = load(p, seq_cst)
    store(q, r2, seq_cst)
  - |
    r3 = load(q, seq_cst)
    if (r3) r4 = load(*r3, plain)
exists: 2:r3=object /\ 2:r4=0
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.5.3-initialisation
doc: >
  One object is built on another, each announced by a flag. The outcome is the inner one found
  unbuilt through the outer.
source: "Sutter, Prism: a principle-based sequential memory model, 3.5.3"
mapping: prism
threads:
  - |
    store(inner, 42, plain)
    store(p, &inner, plain)
    store(p_ready, 1, seq_cst)
  - |
    while (!load(p_ready, seq_cst)) {}
    store(outer, load(p, plain), plain)
    store(q, &outer, plain)
    store(q_ready, 1, seq_cst)
  - |
    while (!load(q_ready, seq_cst)) {}
    r0 = load(q, plain)
    r1 = load(*r0, plain)
    r2 = load(*r1, plain)
exists: ~2:r2=42
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.5.4-hand-rolled-lock
doc: >
  An interlocked counter gives three threads their turns. The outcome is a value that does not get
  through.
source: "Sutter, Prism: a principle-based sequential memory model, 3.5.4"
mapping: prism
threads:
  - |
    store(x, 17, plain)
    store(turn, 1, seq_cst)
  - |
    while (load(turn, seq_cst) == 0) {}
    r1 = load(x, plain)
    store(y, r1, plain)
    store(turn, 2, seq_cst)
  - |
    while (load(turn, seq_cst) < 2) {}
    r2 = load(y, plain)
exists: ~(1:r1=17 /\ 2:r2=17)
expect: {prism: never}
racy: {prism: false}
