name: SB+rfis
doc: >
  Store buffering in which each thread first reads its own store back. That read is served from
  the store buffer, so it proves nothing about what others see, even if it acquires.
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
    r0 = load(x, $R)
    $F
    r1 = load(y, $R)
  - |
    store(y, 1, $W)
    r0 = load(y, $R)
    $F
    r1 = load(x, $R)
exists: 0:r0=1 /\ 0:r1=0 /\ 1:r0=1 /\ 1:r1=0
expect:
  sc: never
  tso: {never: [SB+rfis+seq_csts, SB+rfis+ordereds, SB+rfis+fences], sometimes: ["*"]}
  aarch64: {sometimes: [SB+rfis+raw], never: ["*"]}
  power: {never: [SB+rfis+seq_csts, SB+rfis+ordereds, SB+rfis+fences], sometimes: ["*"]}
  rc11: {never: [SB+rfis+seq_csts, SB+rfis+ordereds, SB+rfis+fences], sometimes: ["*"]}
---
name: R+rfi
doc: >
  R in which the second thread reads its own store back before the load that overtakes it.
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
    r0 = load(y, $R)
    $F
    r1 = load(x, $R)
exists: y=2 /\ 1:r0=2 /\ 1:r1=0
expect:
  sc: never
  tso: {never: [R+rfi+seq_csts, R+rfi+ordereds, R+rfi+fences], sometimes: ["*"]}
  aarch64: {sometimes: [R+rfi+raw], never: ["*"]}
  power: {never: [R+rfi+seq_csts, R+rfi+ordereds, R+rfi+fences], sometimes: ["*"]}
  rc11: {never: [R+rfi+seq_csts, R+rfi+ordereds, R+rfi+fences], sometimes: ["*"]}
---
name: MP+rfi
doc: >
  The writer reads its data back and makes the flag depend on it. The read is forwarded, so the
  dependency does not hold the flag until the data is visible.
vary:
  W: [raw, release]
threads:
  - |
    store(x, 1)
    r0 = load(x)
    store(y, r0, $W)
  - |
    r0 = load(y, acquire)
    r1 = load(x)
exists: 1:r0=1 /\ 1:r1=0
expect:
  sc: never
  tso: never
  aarch64: {never: [MP+rfi+release], sometimes: ["*"]}
  power: {never: [MP+rfi+release], sometimes: ["*"]}
  rc11: {never: [MP+rfi+release], sometimes: ["*"]}
---
name: PPOCA
doc: >
  The reader branches on the flag, writes a location, reads it back and reads the data through an
  address that depends on that. The write can be forwarded while it is still speculative, so ARM
  and POWER may read stale data.
vary:
  writer:
    release: {W: release}
    store_store: {W: raw, F: fence(store_store)}
threads:
  - |
    store(x, 1)
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, dependent)
    if (r0 == r0) store(z, 1)
    r1 = load(z)
    r2 = load(x[r1 - r1])
exists: 1:r0=1 /\ 1:r1=1 /\ 1:r2=0
expect: {sc: never, aarch64: sometimes}
---
name: PPOAA
doc: >
  PPOCA with an address dependency in place of the branch. The write cannot be forwarded until its
  address is known, so no CPU reads stale data.
vary:
  writer:
    release: {W: release}
    store_store: {W: raw, F: fence(store_store)}
threads:
  - |
    store(x, 1)
    $F
    store(y, 1, $W)
  - |
    r0 = load(y, dependent)
    store(z[r0 - r0], 1)
    r1 = load(z)
    r2 = load(x[r1 - r1])
exists: 1:r0=1 /\ 1:r1=1 /\ 1:r2=0
expect: {sc: never, aarch64: never}
