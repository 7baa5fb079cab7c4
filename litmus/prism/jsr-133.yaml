name: prism-3.8.1-guarded-writes
doc: >
  Each write happens only if the other did, so neither does, and there is no race. The outcome is
  the two justifying each other.
source: "Sutter, Prism: a principle-based sequential memory model, 3.8.1"
mapping: prism
threads:
  - |
    r1 = load(x, plain)
    if (r1 != 0) store(y, 1, plain)
  - |
    r2 = load(y, plain)
    if (r2 != 0) store(x, 1, plain)
exists: 0:r1=1 \/ 1:r2=1
expect: {prism: never}
racy: {prism: false}
---
name: prism-3.8.2-copies
doc: >
  Two threads copy zeros back and forth. That is a race, but the outcome, any other value, has
  nowhere to come from.
source: "Sutter, Prism: a principle-based sequential memory model, 3.8.2"
mapping: prism
threads:
  - |
    r1 = load(x, plain)
    store(y, r1, plain)
  - |
    r2 = load(y, plain)
    store(x, r2, plain)
exists: ~(0:r1=0 /\ 1:r2=0)
expect: {prism: never}
racy: {prism: true}
---
name: prism-3.8.3-redundant-read
doc: >
  A compiler may merge the two reads, find the condition always true, and move the write first.
  The outcome then is all three reads giving 2. Hardware need not show it as written.
source: "Sutter, Prism: a principle-based sequential memory model, 3.8.3"
mapping: prism
vary:
  form:
    written: {C: "r1 = load(x, plain); r2 = load(x, plain); if (r1 == r2) store(y, 2, plain)", V: sometimes, X: true}
    rewritten: {C: "store(y, 2, plain); r1 = load(x, plain); r2 = r1", V: sometimes, X: true}
threads:
  - |
    $C
  - |
    r3 = load(y, plain)
    store(x, r3, plain)
exists: 0:r1=2 /\ 0:r2=2 /\ 1:r3=2
expect: {prism: $V}
racy: {prism: $X}
---
name: prism-3.8.4-early-writes
doc: >
  Each thread reads x and then writes it. The outcome is each reading the other's write, which no
  rule of Prism forbids, though coherent hardware does.
source: "Sutter, Prism: a principle-based sequential memory model, 3.8.4"
mapping: prism
threads:
  - |
    r1 = load(x, plain)
    store(x, 1, plain)
  - |
    r2 = load(x, plain)
    store(x, 2, plain)
exists: 0:r1=2 /\ 1:r2=1
expect: {prism: sometimes}
racy: {prism: true}
---
name: prism-3.8.5-both-branches
doc: >
  A write on both sides of a branch may be moved above it. The outcome then is both reads giving
  1. Hardware need not show it as written.
source: "Sutter, Prism: a principle-based sequential memory model, 3.8.5"
mapping: prism
vary:
  form:
    written: {C: "r2 = load(y, plain); if (r2 == 1) { store(x, 1, plain) } else { store(x, 1, plain) }", V: sometimes, X: true}
    rewritten: {C: "store(x, 1, plain); r2 = load(y, plain)", V: sometimes, X: true}
threads:
  - |
    r1 = load(x, plain)
    if (r1 == 1) store(y, 1, plain)
  - |
    $C
exists: 0:r1=1 /\ 1:r2=1
expect: {prism: $V}
racy: {prism: $X}
