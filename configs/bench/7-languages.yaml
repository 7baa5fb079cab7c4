# What a language's accesses cost. Run these under its mapping, as in --mapping java.
name: field/$access/language
table: A language's accesses
vary:
  access:
    ordinary-store: {code: "store(x, r1, plain)"}
    volatile-load: {code: "r0 = load(x, acquire)"}
    volatile-store: {code: "store(x, r1, release)"}
    interlocked-add: {code: "r0 = fetch_add(x, r1, acq_rel)"}
    lock+unlock: {code: lock(m); unlock(m)}
threads: [$code]
