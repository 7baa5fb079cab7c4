name: CoRR
doc: >
  Two reads of one location never go back in time. Coherence needs no fence: it holds for raw
  atomics on every CPU.
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
  - |
    r0 = load(x, $R)
    $F
    r1 = load(x, $R)
forbidden: 1:r0=1 /\ 1:r1=0
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: CoWW
doc: >
  Of one thread's two writes to a location, the second stays.
vary:
  form:
    raw: {W: raw}
    releases: {W: release}
    seq_csts: {W: seq_cst}
    ordereds: {W: ordered}
    fences: {W: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
    $F
    store(x, 2, $W)
forbidden: x=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: CoRW1
doc: >
  A read never sees a write that its own thread has yet to make.
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    r0 = load(x, $R)
    $F
    store(x, 1, $W)
forbidden: 0:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: CoRW2
doc: >
  A write that follows a read is newer than the write that was read.
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
  - |
    r0 = load(x, $R)
    $F
    store(x, 2, $W)
forbidden: x=1 /\ 1:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: CoWR
doc: >
  A read that follows a write sees that write or a newer one.
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
  - |
    store(x, 2, $W)
    $F
    r0 = load(x, $R)
forbidden: x=2 /\ 1:r0=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
---
name: CoRR2
doc: >
  Two readers agree on the order of the writes to one location, although they may not for two
  (IRIW).
vary:
  form:
    raw: {W: raw, R: raw}
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
  - |
    store(x, 2, $W)
  - |
    r0 = load(x, $R)
    $F
    r1 = load(x, $R)
  - |
    r0 = load(x, $R)
    $F
    r1 = load(x, $R)
forbidden: 2:r0=1 /\ 2:r1=2 /\ 3:r0=2 /\ 3:r1=1
expect: {sc: never, tso: never, aarch64: never, power: never, rc11: never}
