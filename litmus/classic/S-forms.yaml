name: S
doc: >
  S under each order, and with a fence between the accesses of each thread. Release and acquire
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
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    store(x, 1, $W)
exists: x=2 /\ 1:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: S+release
doc: >
  With the writer ordered, any dependency orders the reader's store, even a branch.
vary:
  reader:
    po: {}
    data: {D: r0 - r0 +}
    addr: {I: "[r0 - r0]"}
    ctrl: {G: if (r0 == r0)}
threads:
  - |
    store(x, 2)
    store(y, 1, release)
  - |
    r0 = load(y)
    $G store(x$I, $D 1)
exists: x=2 /\ 1:r0=1
expect:
  sc: never
  tso: {never: [S+release+po, S+release+ctrl]}
  aarch64: {sometimes: [S+release+po], never: ["*"]}
  power: {never: [S+release+data], sometimes: [S+release+po]}
  rc11: sometimes
