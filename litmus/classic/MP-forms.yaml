name: MP
doc: >
  MP under each order, and with a fence between the accesses of each thread. Release and acquire
  are enough.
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
    r1 = load(x, $R)
exists: 1:r0=1 /\ 1:r1=0
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: MP
doc: >
  Each way of ordering the writer against each way of ordering the reader. Both ends need one. A
  branch on the flag is not one: the load behind it may be run speculatively.
vary:
  writer:
    none: {W: raw}
    release: {W: release}
    store_store: {W: raw, F: fence(store_store)}
    rel-fence: {W: raw, F: fence(release)}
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
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $G r1 = load(x$I)
exists: 1:r0=1 /\ 1:r1=0
expect:
  sc: never
  tso:
    never: [MP+none+po, MP+none+acq, MP+none+ctrl, MP+none+load_load, MP+none+acq-fence,
      MP+release+po, MP+release+acq, MP+release+ctrl, MP+release+load_load, MP+release+acq-fence,
      MP+store_store+po, MP+store_store+acq, MP+store_store+ctrl, MP+store_store+load_load,
      MP+store_store+acq-fence, MP+rel-fence+po, MP+rel-fence+acq, MP+rel-fence+ctrl,
      MP+rel-fence+load_load, MP+rel-fence+acq-fence]
  aarch64:
    never: [MP+release+acq, MP+release+addr, MP+release+load_load, MP+release+acq-fence,
      MP+store_store+acq, MP+store_store+addr, MP+store_store+load_load, MP+store_store+acq-fence,
      MP+rel-fence+acq, MP+rel-fence+addr, MP+rel-fence+load_load, MP+rel-fence+acq-fence]
    sometimes: ["*"]
  power:
    sometimes: [MP+none+po, MP+none+acq, MP+none+load_load, MP+none+acq-fence, MP+release+po,
      MP+store_store+po, MP+rel-fence+po]
    never: [MP+release+acq, MP+release+load_load, MP+release+acq-fence, MP+store_store+acq,
      MP+store_store+load_load, MP+store_store+acq-fence, MP+rel-fence+acq, MP+rel-fence+load_load,
      MP+rel-fence+acq-fence]
  rc11:
    never: [MP+release+acq, MP+release+acq-fence, MP+rel-fence+acq, MP+rel-fence+acq-fence]
    sometimes: [MP+none+po, MP+none+acq, MP+none+ctrl, MP+none+acq-fence, MP+release+po,
      MP+release+ctrl, MP+rel-fence+po, MP+rel-fence+ctrl]
