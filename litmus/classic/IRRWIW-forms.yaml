name: IRRWIW
doc: >
  IRRWIW under each order, and with a fence between the accesses of each thread. POWER needs the
  full fence.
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
    r1 = load(y, $R)
  - |
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    store(x, 1, $W)
exists: x=2 /\ 1:r0=2 /\ 1:r1=0 /\ 3:r0=1
expect:
  sc: never
  tso: never
  aarch64: never
  power: {sometimes: [IRRWIW+rel+acq, IRRWIW+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [IRRWIW+rel+acq, IRRWIW+acq_rel-fences], never: ["*"]}
