# A fence has to wait for the stores before it, which a loop of fences alone does not show. Each
# cost is that of the stores and the operation together; fence/raw is the stores alone.
name: $operation/hit-$N
table: Behind 1 to 64 stores that hit the cache
vary:
  operation:
    fence/raw: {}
    fence/release: {code: fence(release)}
    fence/ordered: {code: fence(ordered)}
    store/release: {code: "store(x, r1, release)"}
    store/seq_cst: {code: "store(x, r1, seq_cst)"}
    fetch_add/acq_rel: {code: "fetch_add(x, r1, acq_rel)"}
  N: [1, 4, 16, 64]
buffer: lines
threads:
  - |
    for (r0 = 0; r0 < $N * 16; r0 += 16) store(lines[r0], r1)
    $code
---
name: $operation/miss-$N
doc: >
  A linear congruential generator picks the lines, so that no prefetcher can. Its state
  is kept in the buffer, so that a repetition does not meet the lines of the one before.
table: Behind 1 to 64 stores that miss the cache
vary:
  operation:
    fence/raw: {}
    fence/release: {code: fence(release)}
    fence/ordered: {code: fence(ordered)}
    store/release: {code: "store(x, r1, release)"}
    store/seq_cst: {code: "store(x, r1, seq_cst)"}
    fetch_add/acq_rel: {code: "fetch_add(x, r1, acq_rel)"}
  N: [1, 4, 16, 64]
buffer: lines
threads:
  - |
    r2 = load(lines[0])
    for (r0 = 0; r0 < $N; r0++) {
      r2 = r2 * 6364136223846793005 + 1442695040888963407
      store(lines[r2 >> 39 & 0x1ffffff | 16], r1)
    }
    store(lines[0], r2)
    $code
