name: RWC
doc: >
  RWC under each order, and with a fence between the accesses of each thread. It takes full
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
  - |
    r0 = load(x, $R)
    $F
    r1 = load(y, $R)
  - |
    store(y, 1, $W)
    $F
    r0 = load(x, $R)
exists: 1:r0=1 /\ 1:r1=0 /\ 2:r0=0
expect:
  sc: never
  tso: {sometimes: [RWC+rel+acq, RWC+acq_rel-fences], never: ["*"]}
  aarch64: never
  power: {sometimes: [RWC+rel+acq, RWC+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [RWC+rel+acq, RWC+acq_rel-fences], never: ["*"]}
---
name: RWC+$reader+fence
doc: >
  The third thread has a full fence and the reader something cheaper. POWER alone needs more.
vary:
  reader:
    po: {R: raw}
    acq: {R: acquire}
    addr: {R: dependent, I: "[r0 - r0]"}
    ctrl: {R: raw, G: if (r0 == r0)}
    load_load: {R: raw, G: fence(load_load);}
    acq-fence: {R: raw, G: fence(acquire);}
threads:
  - |
    store(x, 1)
  - |
    r0 = load(x, $R)
    $G r1 = load(y$I)
  - |
    store(y, 1)
    fence(seq_cst)
    r0 = load(x)
exists: 1:r0=1 /\ 1:r1=0 /\ 2:r0=0
expect:
  sc: never
  tso:
    never: [RWC+po+fence, RWC+acq+fence, RWC+ctrl+fence, RWC+load_load+fence, RWC+acq-fence+fence]
  aarch64: {sometimes: [RWC+po+fence, RWC+ctrl+fence], never: ["*"]}
  power: {sometimes: [RWC+po+fence, RWC+acq+fence, RWC+load_load+fence, RWC+acq-fence+fence]}
  rc11: {sometimes: [RWC+po+fence, RWC+acq+fence, RWC+ctrl+fence, RWC+acq-fence+fence]}
