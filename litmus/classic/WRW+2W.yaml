name: WRW+2W
doc: >
  The second thread reads a write and then writes y; the third overwrites that, and then writes x
  too early to stay. It is 2+2W with one write passed on by a reader.
threads:
  - |
    store(x, 2)
  - |
    r0 = load(x)
    store(y, 1)
  - |
    store(y, 2)
    store(x, 1)
exists: x=2 /\ y=2 /\ 1:r0=2
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
