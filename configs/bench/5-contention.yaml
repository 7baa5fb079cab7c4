name: $operation/$other
doc: The other thread reads or writes the same location, or writes another in the same cache line.
table: With another thread at work
vary:
  operation:
    load/raw: {code: r0 = load(x)}
    load/acquire: {code: "r0 = load(x, acquire)"}
    load/ordered: {code: "r0 = load(x, ordered)"}
    store/raw: {code: "store(x, r1)"}
    store/release: {code: "store(x, r1, release)"}
    store/ordered: {code: "store(x, r1, ordered)"}
    cas/acq_rel: {code: "r0 = cas(x, r1, r1, acq_rel)"}
    exchange/acq_rel: {code: "r0 = exchange(x, r1, acq_rel)"}
    fetch_add/raw: {code: "r0 = fetch_add(x, r1)"}
    fetch_add/ordered: {code: "r0 = fetch_add(x, r1, ordered)"}
  other:
    reader: {work: r0 = load(x)}
    writer: {work: "store(x, r1)"}
    false-sharing: {work: "store(neighbour, r1)"}
    other-line: {work: "store(elsewhere, r1)"}
init: {x: 0, neighbour: 0}
place: {line: [x, neighbour]}
threads: [$code]
background: [$work]
---
name: $operation/threads
doc: The time for one operation in each thread.
table: With 1 to N threads on one location
vary:
  operation:
    load/acquire: {code: "r0 = load(x, acquire)"}
    store/release: {code: "store(x, r1, release)"}
    store/ordered: {code: "store(x, r1, ordered)"}
    fetch_add/raw: {code: "r0 = fetch_add(x, r1)"}
    lock/cas: {code: lock(x); unlock(x)}
sweep: copies
threads: [$code]
---
name: handoff/cas/at
doc: Two threads pass a line back and forth. One operation is one way.
table: Passing a cache line, by distance
operations: 2
sweep: placements
threads:
  - while (cas(x, 0, 1) != 0) {}
  - while (cas(x, 1, 0) != 1) {}
---
name: fetch_add/raw/at
table: Passing a cache line, by distance
sweep: placements
threads:
  - fetch_add(x, 1)
  - fetch_add(x, 1)
---
name: handoff/cas/cpus
table: Core-to-core latency
operations: 2
sweep: pairs
threads:
  - while (cas(x, 0, 1) != 0) {}
  - while (cas(x, 1, 0) != 1) {}
