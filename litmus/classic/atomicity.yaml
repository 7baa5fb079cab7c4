name: increment+unlocked
doc: >
  Two threads add one with a separate load and store. Both can read 0, and one update is lost. No
  order helps: this is an interleaving, not a reordering.
vary:
  order: [raw, seq_cst]
threads:
  - |
    r0 = load(x, $order)
    store(x, r0 + 1, $order)
  - |
    r0 = load(x, $order)
    store(x, r0 + 1, $order)
exists: x=1
expect: {sc: sometimes, tso: sometimes, aarch64: sometimes, power: sometimes, rc11: sometimes}
---
name: increment+fetch_add
doc: >
  A read-modify-write is atomic whatever its order, so no update is lost.
vary:
  order: [raw, acquire, release, acq_rel, seq_cst, ordered]
threads:
  - |
    fetch_add(x, 1, $order)
  - |
    fetch_add(x, 1, $order)
forall: x=2
expect: {sc: always, rc11: always}
---
name: increment+lock
doc: >
  A lock makes the plain load and store one step.
threads:
  - |
    lock(m)
    r0 = load(x, plain)
    store(x, r0 + 1, plain)
    unlock(m)
  - |
    lock(m)
    r0 = load(x, plain)
    store(x, r0 + 1, plain)
    unlock(m)
forall: x=2
expect: {rc11: always}
---
name: increment+cas-loop
doc: >
  A compare-and-swap loop retries when the other thread got in between.
threads:
  - |
    do { r0 = load(x) } while (cas(x, r0, r0 + 1) != r0)
  - |
    do { r0 = load(x) } while (cas(x, r0, r0 + 1) != r0)
forall: x=2
expect: {rc11: always}
---
name: exchanges
doc: >
  Of two exchanges, one comes second and sees the other's value.
vary:
  order: [raw, acquire, release, acq_rel, seq_cst, ordered]
threads:
  - |
    r0 = exchange(x, 1, $order)
  - |
    r0 = exchange(x, 2, $order)
forbidden: 0:r0=0 /\ 1:r0=0
expect: {sc: never, tso: never, rc11: never}
---
name: cas-winner
doc: >
  Of two compare-and-swaps from the same value, exactly one succeeds.
vary:
  order: [raw, acquire, release, acq_rel, seq_cst, ordered]
threads:
  - |
    r0 = cas(x, 0, 1, $order)
  - |
    r0 = cas(x, 0, 2, $order)
forall: (0:r0=0 /\ 1:r0=1) \/ (0:r0=2 /\ 1:r0=0)
expect: {sc: always, aarch64: always, rc11: always}
---
name: fetch_add+store
doc: >
  A store cannot fall between the read and the write of another thread's read-modify-write.
threads:
  - |
    r0 = fetch_add(x, 1)
  - |
    store(x, 5)
forbidden: 0:r0=0 /\ x=1
expect: {sc: never, aarch64: never, rc11: never}
---
name: release-sequence
doc: >
  A read-modify-write between a release and an acquire, even a raw one, keeps them connected. A
  store in its place would not.
threads:
  - |
    store(x, 1)
    store(y, 1, release)
  - |
    fetch_add(y, 1)
  - |
    r0 = load(y, acquire)
    r1 = load(x)
forbidden: 2:r0=2 /\ 2:r1=0
expect: {sc: never, aarch64: never, rc11: never}
