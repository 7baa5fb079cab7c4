name: n2153-dependency-1
doc: >
  A plain dereference of what a dependent load gave. The outcome is the new x with the old data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
threads:
  - |
    store(a, 1, plain)
    store(x, &a, release)
  - |
    r1 = load(x, dependent)
    if (r1) r2 = load(*r1, plain)
exists: 1:r1=a /\ 1:r2=0
expect: {n2153: never}
---
name: n2153-dependency-2
doc: >
  An artificial dependency orders as well as a real one, until an optimiser folds it away. The
  outcome is the new x with the old data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
vary:
  form:
    kept: {I: r1 - r1, V: never}
    folded: {I: 0, V: sometimes}
threads:
  - |
    store(a, 1, plain)
    store(x, 1, release)
  - |
    r1 = load(x, dependent)
    r2 = load(a[$I], plain)
exists: 1:r1=1 /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-dependency-3
doc: >
  The address is computed from the loaded value on both sides of a branch. Merging the two loads
  keeps that dependency. The outcome is the new x with the old data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
vary:
  form:
    written: {C: "if (r1 == 0) { r2 = load(a[r1], plain) } else { r2 = load(a[r1 + 1], plain) }", V: never}
    merged: {C: "r3 = r1; if (r1 != 0) r3 = r1 + 1; r2 = load(a[r3], plain)", V: never}
init: {a: [0, 0, 0]}
threads:
  - |
    store(a[2], 1, plain)
    store(x, 1, release)
  - |
    r1 = load(x, dependent)
    $C
exists: 1:r1=1 /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-dependency-4
doc: >
  Both sides of a branch load the same place. Only addresses are dependencies in section 3.3, so
  this needs the barrier that the paper has the compiler add. The outcome is the new x with the
  old data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
vary:
  form:
    branch: {V: sometimes}
    fenced: {F: fence(acquire), V: never}
threads:
  - |
    store(a, 1, plain)
    store(x, 1, release)
  - |
    r1 = load(x, dependent)
    $F
    if (r1) { r2 = load(a, plain) } else { r2 = load(a, plain) }
exists: 1:r1=1 /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-dependency-5
doc: >
  The branch chooses between two functions, inlined here, that both read through their argument.
  That too is no address dependency, and needs a barrier. The outcome is the new x with the old
  data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
vary:
  form:
    branch: {V: sometimes}
    fenced: {F: fence(acquire), V: never}
threads:
  - |
    store(a, 1, plain)
    store(x, 1, release)
  - |
    r1 = load(x, dependent)
    $F
    r3 = &a
    if (r1) { r2 = load(*r3, plain) } else { r2 = -load(*r3, plain) }
exists: 1:r1=1 /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-dependency-6
doc: >
  An optimiser guesses the pointer, loads through its guess, and only checks it. That breaks the
  dependency. The outcome is the new x with the old data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
vary:
  form:
    written: {C: "r3 = load(*r2, plain)", V: never}
    guessed: {C: "r3 = load(*r1, plain); if (r1 != r2) r3 = load(*r2, plain)", V: sometimes}
init: {x: "&old"}
threads:
  - |
    store(a, 1, plain)
    store(x, &a, release)
  - |
    r2 = load(x, dependent)
    r1 = &a
    $C
exists: 1:r2=a /\ 1:r3=0
expect: {n2153: $V}
---
name: n2153-dependency-7
doc: >
  An index into an array of one element is always zero, and an optimiser that knows so drops the
  dependency. The outcome is the new x with the old data.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.5.1"
vary:
  form:
    kept: {I: "load(*r1, plain) % 1", V: never}
    folded: {I: 0, V: sometimes}
init: {a: [0], item: 5}
threads:
  - |
    store(a[0], 1, plain)
    store(x, &item, release)
  - |
    r1 = load(x, dependent)
    if (r1) r2 = load(a[$I], plain)
exists: 1:r1=item /\ 1:r2=0
expect: {n2153: $V}
