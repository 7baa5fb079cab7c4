name: prism-3.4.1-new-object
doc: >
  An object is built and then published through a pointer, which must be interlocked. The outcome
  is a reader that finds it unbuilt.
source: "Sutter, Prism: a principle-based sequential memory model, 3.4.1"
mapping: prism
vary:
  form:
    ordinary: {O: plain, V: sometimes, X: true}
    interlocked: {O: seq_cst, V: never, X: false}
threads:
  - |
    store(object, 42, plain)
    store(p, &object, $O)
  - |
    r0 = load(p, $O)
    if (r0) r1 = load(*r0, plain)
exists: 1:r0=object /\ 1:r1=0
expect: {prism: $V}
racy: {prism: $X}
---
name: prism-3.4.2-queue-items
doc: >
  A list of tasks, each its data and a link, is published whole. Workers take one each under a
  lock. The outcome is a task with no data, or one taken twice.
source: "Sutter, Prism: a principle-based sequential memory model, 3.4.2"
mapping: prism
init: {first: [0, 0], second: [0, 0]}
threads:
  - |
    store(second[0], 2, plain)
    store(first[0], 1, plain)
    store(first[1], &second, plain)
    store(head, &first, seq_cst)
  - |
    lock(m)
    r0 = load(head, seq_cst)
    if (r0) store(head, load(r0[1], plain), seq_cst)
    unlock(m)
    if (r0) r1 = load(r0[0], plain)
  - |
    lock(m)
    r0 = load(head, seq_cst)
    if (r0) store(head, load(r0[1], plain), seq_cst)
    unlock(m)
    if (r0) r1 = load(r0[0], plain)
exists: (~1:r0=0 /\ 1:r1=0) \/ (~2:r0=0 /\ 2:r1=0) \/ (1:r1=1 /\ 2:r1=1)
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.4.3-versioned-object
doc: >
  State is never changed in place: a mutator fills in a new slice and swaps it in, and starts
  again if it lost. With two mutators one retry is enough. The outcome is a blank slice, or a lost
  change.
source: "Sutter, Prism: a principle-based sequential memory model, 3.4.3"
mapping: prism
init: {state: "&first", first: 1}
threads:
  - |
    r0 = load(state, seq_cst)
    store(a, load(*r0, plain) + 1, plain)
    if (cas(state, r0, &a, seq_cst) != r0) {
      r0 = load(state, seq_cst)
      store(a, load(*r0, plain) + 1, plain)
      cas(state, r0, &a, seq_cst)
    }
    r1 = load(*load(state, seq_cst), plain)
  - |
    r0 = load(state, seq_cst)
    store(b, load(*r0, plain) + 1, plain)
    if (cas(state, r0, &b, seq_cst) != r0) {
      r0 = load(state, seq_cst)
      store(b, load(*r0, plain) + 1, plain)
      cas(state, r0, &b, seq_cst)
    }
    r1 = load(*load(state, seq_cst), plain)
exists: 0:r1=0 \/ 1:r1=0 \/ (0:r1=2 /\ 1:r1=2)
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.4.4-double-checked-locking
doc: >
  A thread skips the lock if the object is already there. That is right when the pointer is
  interlocked. The outcome is a thread that uses the object unbuilt.
source: "Sutter, Prism: a principle-based sequential memory model, 3.4.4"
mapping: prism
vary:
  form:
    ordinary: {O: plain, V: sometimes, X: true}
    interlocked: {O: seq_cst, V: never, X: false}
threads:
  - |
    if (load(p, $O) == 0) {
      lock(m)
      if (load(p, $O) == 0) {
        store(object, 42, plain)
        store(p, &object, $O)
      }
      unlock(m)
    }
    r0 = load(object, plain)
  - |
    if (load(p, $O) == 0) {
      lock(m)
      if (load(p, $O) == 0) {
        store(object, 42, plain)
        store(p, &object, $O)
      }
      unlock(m)
    }
    r0 = load(object, plain)
exists: 0:r0=0 \/ 1:r0=0
expect: {prism: $V}
racy: {prism: $X}
---
name: prism-3.9.2-function-static
doc: >
  The first caller builds a function's static object, and others wait on an interlocked flag. The
  outcome is an object used unbuilt, or built twice.
source: "Sutter, Prism: a principle-based sequential memory model, 3.9.2"
mapping: prism
threads:
  - |
    if (load(flag, seq_cst) != 2) {
      if (cas(flag, 0, 1, seq_cst) == 0) {
        store(x, load(x, plain) + 1, plain)
        store(flag, 2, seq_cst)
      } else {
        while (load(flag, seq_cst) == 1) {}
      }
    }
    r0 = load(x, plain)
  - |
    if (load(flag, seq_cst) != 2) {
      if (cas(flag, 0, 1, seq_cst) == 0) {
        store(x, load(x, plain) + 1, plain)
        store(flag, 2, seq_cst)
      } else {
        while (load(flag, seq_cst) == 1) {}
      }
    }
    r0 = load(x, plain)
exists: ~(0:r0=1 /\ 1:r0=1)
expect: {prism: never}
racy: {prism: false}
