name: 3.2W
doc: >
  2+2W round a ring of three threads. Every thread's first write is the one that stays.
threads:
  - |
    store(x, 2)
    store(y, 1)
  - |
    store(y, 2)
    store(z, 1)
  - |
    store(z, 2)
    store(x, 1)
exists: x=2 /\ y=2 /\ z=2
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
