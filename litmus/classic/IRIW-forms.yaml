name: IRIW
doc: >
  IRIW under each order, and with a fence between the accesses of each thread. Acquire loads are
  not enough in C++, or on POWER.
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
  - |
    r0 = load(y, $R)
    $F
    r1 = load(x, $R)
exists: 1:r0=1 /\ 1:r1=0 /\ 3:r0=1 /\ 3:r1=0
expect:
  sc: never
  tso: never
  aarch64: never
  power: {sometimes: [IRIW+rel+acq, IRIW+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [IRIW+rel+acq, IRIW+acq_rel-fences], never: ["*"]}
---
name: IRIW
doc: >
  The readers' loads are kept in order cheaply. This is the test of whether writes are atomic.
vary:
  readers:
    addrs: {R: dependent, I: "[r0 - r0]"}
    load_loads: {R: raw, G: fence(load_load);}
    ordered-first: {R: ordered}
threads:
  - |
    store(x, 1)
  - |
    r0 = load(x, $R)
    $G r1 = load(y$I)
  - |
    store(y, 1)
  - |
    r0 = load(y, $R)
    $G r1 = load(x$I)
exists: 1:r0=1 /\ 1:r1=0 /\ 3:r0=1 /\ 3:r1=0
expect:
  sc: never
  tso: {never: [IRIW+load_loads, IRIW+ordered-first]}
  aarch64: never
  power: {never: [IRIW+ordered-first], sometimes: [IRIW+load_loads]}
  rc11: {never: [IRIW+ordered-first]}
