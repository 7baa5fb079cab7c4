name: clr-double-checked-locking
doc: >
  A thread skips the lock when the object is there. Under ECMA's rules the pointer may be stored
  before the fields, unless a barrier comes between. The outcome is an object used unbuilt.
source: "Brumme, Memory Model, the article"
mapping: ecma-cli
vary:
  form:
    written: {ECMA: sometimes, CLR: never}
    barrier: {F: fence(seq_cst), ECMA: never, CLR: never}
threads:
  - |
    r0 = load(a, plain)
    if (r0 == 0) {
      lock(m)
      r0 = load(a, plain)
      if (r0 == 0) {
        r0 = &object
        store(*r0, 42, plain)
        $F
        store(a, r0, plain)
      }
      unlock(m)
    }
    r1 = load(*r0, plain)
  - |
    r0 = load(a, plain)
    if (r0 == 0) {
      lock(m)
      r0 = load(a, plain)
      if (r0 == 0) {
        r0 = &object
        store(*r0, 42, plain)
        $F
        store(a, r0, plain)
      }
      unlock(m)
    }
    r1 = load(*r0, plain)
exists: 0:r1=0 \/ 1:r1=0
expect: {ecma-cli: $ECMA, clr2: $CLR}
---
name: clr-compare-exchange
doc: >
  Each thread may build an object, and an interlocked operation picks one. The outcome is an
  object used unbuilt.
source: "Brumme, Memory Model, the article"
mapping: ecma-cli
threads:
  - |
    r0 = load(a, plain)
    if (r0 == 0) {
      store(one, 42, plain)
      r0 = cas(a, 0, &one, seq_cst)
      if (r0 == 0) r0 = &one
    }
    r1 = load(*r0, plain)
  - |
    r0 = load(a, plain)
    if (r0 == 0) {
      store(other, 42, plain)
      r0 = cas(a, 0, &other, seq_cst)
      if (r0 == 0) r0 = &other
    }
    r1 = load(*r0, plain)
exists: 0:r1=0 \/ 1:r1=0
expect: {ecma-cli: never, clr2: never}
---
name: clr-separate-flag
doc: >
  With a flag in place of the pointer, nothing ties the reader's two loads together, and releasing
  stores do not help. The flag must be volatile. The outcome is an object used unbuilt.
source: "Brumme, Memory Model, comment 12, by Hans Boehm"
mapping: ecma-cli
vary:
  form:
    ordinary: {R: plain, W: plain, ECMA: sometimes, CLR: sometimes}
    volatile: {R: acquire, W: release, ECMA: never, CLR: never}
threads:
  - |
    if (!load(ready, $R)) {
      lock(m)
      if (!load(ready, $R)) {
        store(field, 42, plain)
        store(ready, 1, $W)
      }
      unlock(m)
    }
    r1 = load(field, plain)
  - |
    if (!load(ready, $R)) {
      lock(m)
      if (!load(ready, $R)) {
        store(field, 42, plain)
        store(ready, 1, $W)
      }
      unlock(m)
    }
    r1 = load(field, plain)
exists: 0:r1=0 \/ 1:r1=0
expect: {ecma-cli: $ECMA, clr2: $CLR}
---
name: clr-spinning-singleton
doc: >
  Every caller takes a spin lock made of interlocked exchanges, which are full fences. One try at
  the lock is shown. The outcome is an object used unbuilt, or built twice.
source: "Brumme, Memory Model, comment 18, by William Stacey"
mapping: ecma-cli
threads:
  - |
    r0 = exchange(spin, 1, seq_cst)
    if (r0 == 0) {
      if (load(value, plain) == 0) {
        store(object, load(object, plain) + 1, plain)
        store(value, &object, plain)
      }
      exchange(spin, 0, seq_cst)
      r1 = load(*load(value, plain), plain)
    }
  - |
    r0 = exchange(spin, 1, seq_cst)
    if (r0 == 0) {
      if (load(value, plain) == 0) {
        store(object, load(object, plain) + 1, plain)
        store(value, &object, plain)
      }
      exchange(spin, 0, seq_cst)
      r1 = load(*load(value, plain), plain)
    }
exists: (0:r0=0 /\ ~0:r1=1) \/ (1:r0=0 /\ ~1:r1=1)
expect: {ecma-cli: never, clr2: never}
