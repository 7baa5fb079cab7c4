name: 2+2W
doc: >
  2+2W under each order, and with a fence between the accesses of each thread. Every CPU is
  stopped by ordering the stores, but C++ promises so only for seq_cst.
vary:
  form:
    releases: {W: release}
    seq_csts: {W: seq_cst}
    ordereds: {W: ordered}
    acq_rel-fences: {W: raw, F: fence(acq_rel)}
    fences: {W: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 2, $W)
    $F
    store(y, 1, $W)
  - |
    store(y, 2, $W)
    $F
    store(x, 1, $W)
exists: x=2 /\ y=2
expect:
  sc: never
  tso: never
  aarch64: never
  power: never
  rc11: {sometimes: [2+2W+releases, 2+2W+acq_rel-fences], never: ["*"]}
