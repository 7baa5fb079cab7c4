name: 3.2W
doc: >
  3.2W under each order, and with a fence between the accesses of each thread. As with two, CPUs
  need only the stores ordered.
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
    store(z, 1, $W)
  - |
    store(z, 2, $W)
    $F
    store(x, 1, $W)
exists: x=2 /\ y=2 /\ z=2
expect:
  sc: never
  tso: never
  aarch64: never
  power: never
  rc11: {sometimes: [3.2W+releases, 3.2W+acq_rel-fences], never: ["*"]}
