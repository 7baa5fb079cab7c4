name: LB
doc: >
  LB under each order, and with a fence between the accesses of each thread. Any of them stops it.
vary:
  form:
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    acq_rel-fences: {W: raw, R: raw, F: fence(acq_rel)}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    r0 = load(x, $R)
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    store(x, 1, $W)
exists: 0:r0=1 /\ 1:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: LB
doc: >
  A dependency of any kind from the load to the store orders them on every CPU, but it is needed
  in both threads. C++ promises nothing for a dependency that a compiler could remove, as it could
  these.
vary:
  first:
    po: {R0: raw}
    data: {R0: raw, D0: r0 - r0 +}
    addr: {R0: raw, I0: "[r0 - r0]"}
    ctrl: {R0: raw, G0: if (r0 == r0)}
    acq: {R0: acquire}
  second:
    data: {R1: raw, D1: r0 - r0 +}
    addr: {R1: raw, I1: "[r0 - r0]"}
    ctrl: {R1: raw, G1: if (r0 == r0)}
threads:
  - |
    r0 = load(x, $R0)
    $G0 store(y$I0, $D0 1)
  - |
    r0 = load(y, $R1)
    $G1 store(x$I1, $D1 1)
exists: 0:r0=1 /\ 1:r0=1
expect:
  sc: never
  tso: {never: [LB+po+ctrl, LB+ctrl+ctrl, LB+acq+ctrl]}
  aarch64: {sometimes: [LB+po+data, LB+po+addr, LB+po+ctrl], never: ["*"]}
  power: {sometimes: [LB+po+data], never: [LB+data+data, LB+acq+data]}
  rc11: never
