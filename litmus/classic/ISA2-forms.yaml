name: ISA2
doc: >
  ISA2 under each order, and with a fence between the accesses of each thread. Release and acquire
  chain.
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
    store(z, 1, $W)
  - |
    r0 = load(z, $R)
    $F
    r1 = load(x, $R)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: ISA2+release
doc: >
  One release at the start, and a dependency in the go-between. CPUs carry the ordering along the
  chain; C++ does not, since the go-between neither acquires nor releases.
vary:
  middle:
    data: {D: r0 - r0 +}
    ctrl: {H: if (r0 == r0)}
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
    store(y, 1, release)
  - |
    r0 = load(y)
    $H store(z, $D 1)
  - |
    r0 = load(z, $R)
    $G r1 = load(x$I)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect:
  sc: never
  tso:
    never: [ISA2+release+ctrl+po, ISA2+release+ctrl+acq, ISA2+release+ctrl+ctrl,
      ISA2+release+ctrl+load_load, ISA2+release+ctrl+acq-fence]
  aarch64:
    sometimes: [ISA2+release+data+po, ISA2+release+data+ctrl, ISA2+release+ctrl+po,
      ISA2+release+ctrl+ctrl]
    never: ["*"]
  power:
    sometimes: [ISA2+release+data+po]
    never: [ISA2+release+data+acq, ISA2+release+data+load_load, ISA2+release+data+acq-fence]
  rc11:
    sometimes: [ISA2+release+data+po, ISA2+release+data+acq, ISA2+release+data+ctrl,
      ISA2+release+data+acq-fence, ISA2+release+ctrl+po, ISA2+release+ctrl+acq,
      ISA2+release+ctrl+ctrl, ISA2+release+ctrl+acq-fence]
