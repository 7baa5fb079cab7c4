name: meeting
doc: >
  Meeting::meet, twice, as the runtime uses it. Thread 1 resets x; after a meeting thread 0 uses it;
  after another, thread 1 counts it. A slow thread may read the other's second arrival for its first.
vary: {W: [release, raw], R: [acquire, raw]}
init: {x: 9}
threads:
  - |
    store(a, 1, $W)
    while (load(b, $R) < 1) {}
    r0 = load(x, plain)
    store(x, 1, plain)
    store(a, 2, $W)
    while (load(b, $R) < 2) {}
  - |
    store(x, 0, plain)
    store(b, 1, $W)
    while (load(a, $R) < 1) {}
    store(b, 2, $W)
    while (load(a, $R) < 2) {}
    r0 = load(x, plain)
    store(x, 0, plain)
forall: 0:r0=0 /\ 1:r0=1 /\ x=0
