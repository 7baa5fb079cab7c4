name: 3.LB
doc: >
  3.LB under each order, and with a fence between the accesses of each thread. As with two, any of
  them stops it.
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
    store(z, 1, $W)
  - |
    r0 = load(z, $R)
    $F
    store(x, 1, $W)
exists: 0:r0=1 /\ 1:r0=1 /\ 2:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
