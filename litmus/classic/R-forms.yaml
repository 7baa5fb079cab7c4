name: R
doc: >
  R under each order, and with a fence between the accesses of each thread. Only a full fence, or
  seq_cst throughout, is enough.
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
    store(y, 2, $W)
    $F
    r0 = load(x, $R)
exists: y=2 /\ 1:r0=0
expect:
  sc: never
  tso: {sometimes: [R+rel+acq, R+acq_rel-fences], never: ["*"]}
  aarch64: never
  power: {sometimes: [R+rel+acq, R+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [R+rel+acq, R+acq_rel-fences], never: ["*"]}
---
name: R
doc: >
  The second thread has a full fence, and the first a weaker one or none. That is enough on x86,
  and with any fence on ARM. POWER needs the full fence in both.
vary:
  form:
    po+fence: {}
    store_store+fence: {F: fence(store_store)}
    release+fence: {F: fence(release)}
threads:
  - |
    store(x, 1)
    $F
    store(y, 1)
  - |
    store(y, 2)
    fence(seq_cst)
    r0 = load(x)
exists: y=2 /\ 1:r0=0
expect:
  sc: never
  tso: never
  aarch64: {sometimes: [R+po+fence], never: ["*"]}
  power: sometimes
  rc11: {sometimes: [R+po+fence, R+release+fence]}
