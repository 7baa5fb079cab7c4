name: WRW+2W
doc: >
  WRW+2W under each order, and with a fence between the accesses of each thread. CPUs need only
  cumulative ordering; C++ needs seq_cst.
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
    store(y, 2, $W)
    $F
    store(x, 1, $W)
exists: x=2 /\ y=2 /\ 1:r0=2
expect:
  sc: never
  tso: never
  aarch64: never
  power: never
  rc11: {sometimes: [WRW+2W+rel+acq, WRW+2W+acq_rel-fences], never: ["*"]}
