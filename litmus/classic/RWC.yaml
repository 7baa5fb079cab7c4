name: RWC
doc: >
  Read-to-write causality. The second thread sees x written before y is; the third writes y and
  still does not see x. Its load overtakes its store, so x86 can show this, given three CPUs.
threads:
  - |
    store(x, 1)
  - |
    r0 = load(x)
    r1 = load(y)
  - |
    store(y, 1)
    r0 = load(x)
exists: 1:r0=1 /\ 1:r1=0 /\ 2:r0=0
expect: {sc: never, tso: sometimes, aarch64: sometimes, power: sometimes, rc11: sometimes}
