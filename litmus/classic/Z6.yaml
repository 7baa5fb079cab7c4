name: Z6.0
doc: >
  A cycle of three threads and six accesses: message passing to a thread whose write is
  overwritten by one that then reads the first location. No interleaving gives the outcome. Its
  last link is a store followed by a load, which x86 reorders and only a full fence orders.
vary:
  form:
    raw: {W: raw, R: raw}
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
    store(z, 2, $W)
    $F
    r0 = load(x, $R)
exists: z=2 /\ 1:r0=1 /\ 2:r0=0
expect:
  sc: never
  tso: {never: [Z6.0+seq_csts, Z6.0+ordereds, Z6.0+fences], sometimes: ["*"]}
  aarch64: {sometimes: [Z6.0+raw], never: ["*"]}
  power: {never: [Z6.0+seq_csts, Z6.0+ordereds, Z6.0+fences], sometimes: ["*"]}
  rc11: {never: [Z6.0+seq_csts, Z6.0+ordereds, Z6.0+fences], sometimes: ["*"]}
---
name: Z6.1
doc: >
  A cycle of three threads and six accesses: two overwrites and then message passing back to the
  first location. No interleaving gives the outcome. It has no store followed by a load, so x86
  never shows it.
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    acq_rel-fences: {W: raw, R: raw, F: fence(acq_rel)}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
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
    r0 = load(z, $R)
    $F
    store(x, 1, $W)
exists: x=2 /\ y=2 /\ 2:r0=1
expect:
  sc: never
  tso: never
  aarch64: {sometimes: [Z6.1+raw], never: ["*"]}
  power: {sometimes: [Z6.1+raw], never: ["*"]}
  rc11: {never: [Z6.1+seq_csts, Z6.1+ordereds, Z6.1+fences], sometimes: ["*"]}
---
name: Z6.2
doc: >
  A cycle of three threads and six accesses: a message passed on twice, and then a write that the
  first thread's overwrites. No interleaving gives the outcome. It has no store followed by a
  load, so x86 never shows it.
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    acq_rel-fences: {W: raw, R: raw, F: fence(acq_rel)}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 2, $W)
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, $R)
    $F
    store(z, 1, $W)
  - |
    r0 = load(z, $R)
    $F
    store(x, 1, $W)
exists: x=2 /\ 1:r0=1 /\ 2:r0=1
expect:
  sc: never
  tso: never
  aarch64: {sometimes: [Z6.2+raw], never: ["*"]}
  power: {sometimes: [Z6.2+raw], never: ["*"]}
  rc11: {sometimes: [Z6.2+raw], never: ["*"]}
---
name: Z6.3
doc: >
  A cycle of three threads and six accesses: an overwrite, and then message passing to a thread
  that misses the first write. No interleaving gives the outcome. It has no store followed by a
  load, so x86 never shows it.
vary:
  form:
    raw: {W: raw, R: raw}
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
    store(z, 1, $W)
  - |
    r0 = load(z, $R)
    $F
    r1 = load(x, $R)
exists: y=2 /\ 2:r0=1 /\ 2:r1=0
expect:
  sc: never
  tso: never
  aarch64: {sometimes: [Z6.3+raw], never: ["*"]}
  power: {never: [Z6.3+seq_csts, Z6.3+ordereds, Z6.3+fences], sometimes: ["*"]}
  rc11: {never: [Z6.3+seq_csts, Z6.3+ordereds, Z6.3+fences], sometimes: ["*"]}
---
name: Z6.4
doc: >
  A cycle of three threads and six accesses: an overwrite and then two loads that each overtake a
  store. No interleaving gives the outcome. Its last link is a store followed by a load, which x86
  reorders and only a full fence orders.
vary:
  form:
    raw: {W: raw, R: raw}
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
    r0 = load(z, $R)
  - |
    store(z, 1, $W)
    $F
    r0 = load(x, $R)
exists: y=2 /\ 1:r0=0 /\ 2:r0=0
expect:
  sc: never
  tso: {never: [Z6.4+seq_csts, Z6.4+ordereds, Z6.4+fences], sometimes: ["*"]}
  aarch64: {sometimes: [Z6.4+raw], never: ["*"]}
  power: {never: [Z6.4+seq_csts, Z6.4+ordereds, Z6.4+fences], sometimes: ["*"]}
  rc11: {never: [Z6.4+seq_csts, Z6.4+ordereds, Z6.4+fences], sometimes: ["*"]}
---
name: Z6.5
doc: >
  A cycle of three threads and six accesses: two overwrites and then a load that overtakes a
  store. No interleaving gives the outcome. Its last link is a store followed by a load, which x86
  reorders and only a full fence orders.
vary:
  form:
    raw: {W: raw, R: raw}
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
    store(z, 1, $W)
  - |
    store(z, 2, $W)
    $F
    r0 = load(x, $R)
exists: y=2 /\ z=2 /\ 2:r0=0
expect:
  sc: never
  tso: {never: [Z6.5+seq_csts, Z6.5+ordereds, Z6.5+fences], sometimes: ["*"]}
  aarch64: {sometimes: [Z6.5+raw], never: ["*"]}
  power: {never: [Z6.5+seq_csts, Z6.5+ordereds, Z6.5+fences], sometimes: ["*"]}
  rc11: {never: [Z6.5+seq_csts, Z6.5+ordereds, Z6.5+fences], sometimes: ["*"]}
