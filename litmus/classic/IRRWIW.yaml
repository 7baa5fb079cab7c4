name: IRRWIW
doc: >
  IRIW in which one observer writes rather than reads, so that the disagreement shows in which
  write stays.
threads:
  - |
    store(x, 2)
  - |
    r0 = load(x)
    r1 = load(y)
  - |
    store(y, 1)
  - |
    r0 = load(y)
    store(x, 1)
exists: x=2 /\ 1:r0=2 /\ 1:r1=0 /\ 3:r0=1
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
