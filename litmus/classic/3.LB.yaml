name: 3.LB
doc: >
  Load buffering round a ring of three threads. Each reads what its neighbour writes later; all
  read 1.
threads:
  - |
    r0 = load(x)
    store(y, 1)
  - |
    r0 = load(y)
    store(z, 1)
  - |
    r0 = load(z)
    store(x, 1)
exists: 0:r0=1 /\ 1:r0=1 /\ 2:r0=1
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: never}
