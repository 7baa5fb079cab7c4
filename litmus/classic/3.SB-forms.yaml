name: 3.SB
doc: >
  3.SB under each order, and with a fence between the accesses of each thread. As with two, it
  takes full fences.
vary:
  form:
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    acq_rel-fences: {W: raw, R: raw, F: fence(acq_rel)}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
    $F
    r0 = load(y, $R)
  - |
    store(y, 1, $W)
    $F
    r0 = load(z, $R)
  - |
    store(z, 1, $W)
    $F
    r0 = load(x, $R)
exists: 0:r0=0 /\ 1:r0=0 /\ 2:r0=0
expect:
  sc: never
  tso: {sometimes: [3.SB+rel+acq, 3.SB+acq_rel-fences], never: ["*"]}
  aarch64: never
  power: {sometimes: [3.SB+rel+acq, 3.SB+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [3.SB+rel+acq, 3.SB+acq_rel-fences], never: ["*"]}
