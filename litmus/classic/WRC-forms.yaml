name: WRC
doc: >
  WRC under each order, and with a fence between the accesses of each thread. Release and acquire
  are cumulative.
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
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    r1 = load(x, $R)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: WRC
doc: >
  Dependencies are not cumulative. They are enough where a write reaches all other threads at
  once, as on x86 and ARM, but not on POWER.
vary:
  middle:
    data: {W: raw, D: r0 - r0 +}
    release: {W: release}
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
    r0 = load(x)
    store(y, $D 1, $W)
  - |
    r0 = load(y, $R)
    $G r1 = load(x$I)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect:
  sc: never
  tso:
    never: [WRC+release+po, WRC+release+acq, WRC+release+ctrl, WRC+release+load_load,
      WRC+release+acq-fence]
  aarch64: {sometimes: [WRC+data+po, WRC+data+ctrl, WRC+release+po, WRC+release+ctrl], never: ["*"]}
  power:
    never: [WRC+release+acq, WRC+release+load_load, WRC+release+acq-fence]
    sometimes: [WRC+data+po, WRC+data+acq, WRC+data+load_load, WRC+data+acq-fence, WRC+release+po]
  rc11:
    never: [WRC+release+acq, WRC+release+acq-fence]
    sometimes: [WRC+data+po, WRC+data+acq, WRC+data+ctrl, WRC+data+acq-fence, WRC+release+po,
      WRC+release+ctrl]
