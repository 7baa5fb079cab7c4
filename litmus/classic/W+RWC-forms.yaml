name: W+RWC
doc: >
  W+RWC under each order, and with a fence between the accesses of each thread. It takes full
  fences.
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
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    r1 = load(z, $R)
  - |
    store(z, 1, $W)
    $F
    r0 = load(x, $R)
exists: 1:r0=1 /\ 1:r1=0 /\ 2:r0=0
expect:
  sc: never
  tso: {sometimes: [W+RWC+rel+acq, W+RWC+acq_rel-fences], never: ["*"]}
  aarch64: never
  power: {sometimes: [W+RWC+rel+acq, W+RWC+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [W+RWC+rel+acq, W+RWC+acq_rel-fences], never: ["*"]}
