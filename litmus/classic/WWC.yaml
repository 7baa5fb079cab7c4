name: WWC
doc: >
  Write-to-write causality: WRC whose last thread writes rather than reads. Its write comes after
  the first by a chain of reads, and yet is overwritten by it.
threads:
  - |
    store(x, 2)
  - |
    r0 = load(x)
    store(y, 1)
  - |
    r0 = load(y)
    store(x, 1)
exists: x=2 /\ 1:r0=2 /\ 2:r0=1
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
