name: W+RWC
doc: >
  Message passing to a reader that then misses a third thread's write, while that thread misses
  the data. It is RWC with the first write announced by a flag.
threads:
  - |
    store(x, 1)
    store(y, 1)
  - |
    r0 = load(y)
    r1 = load(z)
  - |
    store(z, 1)
    r0 = load(x)
exists: 1:r0=1 /\ 1:r1=0 /\ 2:r0=0
expect: {sc: never, tso: sometimes, aarch64: sometimes, power: sometimes, rc11: sometimes}
