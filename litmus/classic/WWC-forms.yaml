name: WWC
doc: >
  WWC under each order, and with a fence between the accesses of each thread. Release and acquire
  are enough.
vary:
  form:
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    acq_rel-fences: {W: raw, R: raw, F: fence(acq_rel)}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 2, $W)
  - |
    r0 = load(x, $R)
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    store(x, 1, $W)
exists: x=2 /\ 1:r0=2 /\ 2:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: WWC
doc: >
  Dependencies alone do not pass the first write on, on POWER.
vary:
  middle:
    data: {W: raw}
    release: {W: release}
  last:
    data: {D: r0 - r0 +}
    addr: {I: "[r0 - r0]"}
    ctrl: {G: if (r0 == r0)}
threads:
  - |
    store(x, 2)
  - |
    r0 = load(x)
    store(y, r0 - r0 + 1, $W)
  - |
    r0 = load(y)
    $G store(x$I, $D 1)
exists: x=2 /\ 1:r0=2 /\ 2:r0=1
expect:
  sc: never
  aarch64: never
  power: {never: [WWC+release+data], sometimes: [WWC+data+data]}
  rc11: sometimes
