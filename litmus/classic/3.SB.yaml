name: 3.SB
doc: >
  Store buffering round a ring of three threads. Each sets its flag and reads its neighbour's; all
  read 0.
threads:
  - |
    store(x, 1)
    r0 = load(y)
  - |
    store(y, 1)
    r0 = load(z)
  - |
    store(z, 1)
    r0 = load(x)
exists: 0:r0=0 /\ 1:r0=0 /\ 2:r0=0
expect: {sc: never, tso: sometimes, aarch64: sometimes, power: sometimes, rc11: sometimes}
