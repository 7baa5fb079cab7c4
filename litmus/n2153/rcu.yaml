name: n2153-rcu-field
doc: >
  A reader follows a published pointer to a field. The outcome is the field from before it was
  filled in.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.4.1"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
threads:
  - |
    store(object, 1, plain)
    $F
    store(gp, &object)
  - |
    r0 = load(gp, $R)
    if (r0) r1 = load(*r0, plain)
exists: 1:r0=object /\ 1:r1=0
expect: {n2153: $V}
---
name: n2153-rcu-field-list
doc: >
  Two linked structures are published as one, and only the first step into them is a dependent
  load. The outcome is either of them unfinished.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.4.2"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
threads:
  - |
    store(inner, 1, plain)
    store(outer, &inner, plain)
    $F
    store(gp, &outer)
  - |
    r0 = load(gp, $R)
    if (r0) r1 = load(*r0, plain)
    if (r1) r2 = load(*r1, plain)
exists: 1:r0=outer /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-rcu-refcnt
doc: >
  A reader takes a reference through the pointer. The outcome is an increment that lands before
  the count was set, and so is lost.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.4.3"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
threads:
  - |
    store(count, 1)
    $F
    store(gp, &count)
  - |
    r0 = load(gp, $R)
    if (r0) fetch_add(*r0, 1)
exists: 1:r0=count /\ count=1
expect: {n2153: $V}
---
name: n2153-rcu-field-array
doc: >
  A table is published, and a reader picks an entry of it and follows that. The outcome is an
  entry or its object unfinished.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.4.4"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
init: {table: [0, 0]}
threads:
  - |
    store(object, 1, plain)
    store(table[1], &object)
    $F
    store(entries, &table)
  - |
    r0 = load(entries, $R)
    if (r0) r1 = load(r0[1], $R)
    if (r1) r2 = load(*r1, plain)
exists: 1:r0=table /\ 1:r2=0
expect: {n2153: $V}
---
name: n2153-rcu-lock
doc: >
  A reader takes a lock inside the published object. The outcome is that it meets the rubbish that
  was there before the lock was set up.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.4.5"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
init: {object: [9, 0]}
threads:
  - |
    store(object[0], 0)
    store(object[1], 1, plain)
    $F
    store(gp, &object)
  - |
    r0 = load(gp, $R)
    if (r0) {
      r1 = cas(r0[0], 0, 1, acquire)
      if (r1 == 0) r2 = load(r0[1], plain)
    }
exists: 1:r0=object /\ (1:r1=9 \/ 1:r2=0)
expect: {n2153: $V}
---
name: n2153-rcu-cast
doc: >
  The pointer is to a header, and the reader turns it into a pointer to what holds the header. The
  dependency outlives that. The outcome is an unfinished field.
source: "Silvera, Wong, McKenney and Blainey, A simple and efficient memory model for weakly-ordered architectures, 6.4.6"
vary:
  form:
    broken: {F: fence(compiler), R: raw, V: sometimes}
    mended: {F: fence(store_store), R: dependent, V: never}
init: {holder: [0, 0]}
threads:
  - |
    store(holder[0], 1, plain)
    $F
    store(gp, &holder[1])
  - |
    r0 = load(gp, $R)
    if (r0) {
      r1 = 1
      r2 = load(r0[-1], plain)
    }
exists: 1:r1=1 /\ 1:r2=0
expect: {n2153: $V}
