name: IRIW
doc: >
  Independent reads of independent writes. Two readers disagree on which of two unrelated writes
  came first. With the loads kept in order, that takes a write that reaches one thread before
  another, which POWER allows and x86 and ARM do not.
threads:
  - |
    store(x, 1)
  - |
    r0 = load(x)
    r1 = load(y)
  - |
    store(y, 1)
  - |
    r0 = load(y)
    r1 = load(x)
exists: 1:r0=1 /\ 1:r1=0 /\ 3:r0=1 /\ 3:r1=0
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
