name: ISA2
doc: >
  Message passing through a go-between, which sees one flag and raises another. The last thread
  sees the second flag but stale data. The name is that of an example in the POWER manual.
threads:
  - |
    store(x, 1)
    store(y, 1)
  - |
    r0 = load(y)
    store(z, 1)
  - |
    r0 = load(z)
    r1 = load(x)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
