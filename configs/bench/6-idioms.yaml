# The use cases of N2153 and of Brumme's article, each in the forms that they compare.
name: mailbox/$form/idiom
doc: N2153 5.1. Polls eight mailboxes, of which the last has a message.
table: Idioms
vary:
  form:
    acquire-loads: {order: acquire}
    raw-loads+fence: {order: raw, fence: fence(acquire)}
init: {boxes: [0, 0, 0, 0, 0, 0, 0, 1]}
threads:
  - |
    for (r0 = 0; r0 < 8; r0++) {
      if (load(boxes[r0], $order) == 1) { $fence; r1 = load(message, plain) }
    }
---
name: unlock-four/$form/idiom
doc: N2153 5.2. Writes some data and releases four locks.
table: Idioms
vary:
  form:
    release-stores: {order: release}
    fence+raw-stores: {order: raw, fence: fence(release)}
threads:
  - |
    store(data, r1, plain)
    $fence
    store(a, r1, $order); store(b, r1, $order); store(c, r1, $order); store(d, r1, $order)
---
name: refcount/$form/idiom
doc: N2153 5.3. Uses an object and drops a reference that is not the last.
table: Idioms
vary:
  form:
    ordered: {order: ordered}
    release+last-acquire: {order: release, fence: fence(acquire)}
init: {references: 0x7fffffffffffffff}
threads:
  - |
    store(object, r1, plain)
    if (fetch_add(references, -1, $order) == 1) { $fence; store(object, r1, plain) }
---
name: list-walk/$order/idiom
doc: N2153 6.2. One step of a walk round a list.
table: Idioms
vary: {order: [dependent, acquire, ordered]}
init: {a: "&b", b: "&c", c: "&d", d: "&a", "0:r0": "&a"}
threads:
  - r0 = load(*r0, $order)
---
name: singleton/$form/idiom
doc: Fetches an object that has already been made.
table: Idioms
vary:
  form:
    always-lock: {check: 0}
    double-checked: {check: "load(instance, acquire)"}
init: {instance: "&object"}
threads:
  - |
    r0 = $check
    if (r0 == 0) { lock(m); r0 = load(instance, plain); unlock(m) }
    r1 = load(*r0, plain)
---
name: four-fields/$form/idiom
doc: Fills in an object and publishes it. The CLR makes every one of its stores a release.
table: Idioms
vary:
  form:
    last-store-releases: {order: plain}
    every-store-releases: {order: release}
threads:
  - |
    store(a, r1, $order); store(b, r1, $order); store(c, r1, $order); store(d, r1, $order)
    store(published, r1, release)
---
name: counter/shared/threads
doc: N2153 6.1. Every thread counts in one place.
table: Counters, with 1 to N threads
sweep: copies
threads:
  - fetch_add(count, 1)
---
name: counter/split/threads
doc: N2153 6.1. Each thread counts in a place of its own.
table: Counters, with 1 to N threads
sweep: copies
private: [count]
threads:
  - store(count, load(count) + 1)
