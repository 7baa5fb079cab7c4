# Concurrency Kit.
vary:
  lock:
    fas: {TYPE: ck_spinlock_fas_t, TAKE: ck_spinlock_fas_lock(&lock), GIVE: ck_spinlock_fas_unlock(&lock)}
    ticket: {TYPE: ck_spinlock_ticket_t, TAKE: ck_spinlock_ticket_lock(&lock), GIVE: ck_spinlock_ticket_unlock(&lock)}
    mcs:
      TYPE: ck_spinlock_mcs_t
      TAKE: struct ck_spinlock_mcs node; ck_spinlock_mcs_lock(&lock, &node)
      GIVE: ck_spinlock_mcs_unlock(&lock, &node)
name: ck-spinlock
language: c
package: libck-dev
include: [ck.h, ck_spinlock.h]
state: $TYPE lock; int n;
threads:
  - $TAKE; n++; $GIVE;
  - $TAKE; n++; $GIVE;
  - $TAKE; n++; $GIVE;
after: r0 = n;
forall: 3:r0=3
---
name: ck-rwlock
language: c
package: libck-dev
include: [ck.h, ck_rwlock.h]
state: ck_rwlock_t lock; int a, b;
threads:
  - ck_rwlock_write_lock(&lock); a = b = 1; ck_rwlock_write_unlock(&lock);
  - ck_rwlock_read_lock(&lock); r0 = a - b; ck_rwlock_read_unlock(&lock);
forall: 1:r0=0
---
name: ck-ring
language: c
package: libck-dev
include: [ck.h, ck_ring.h]
state: ck_ring_t ring; ck_ring_buffer_t slots[4]; int item;
setup: ck_ring_init(&ring, 4);
threads:
  - item = 7; ck_ring_enqueue_spsc(&ring, slots, &item);
  - int *taken; if (ck_ring_dequeue_spsc(&ring, slots, &taken)) r0 = *taken; else r0 = 7;
forall: 1:r0=7
---
name: ck-sequence
language: c
package: libck-dev
include: [ck.h, ck_sequence.h]
state: ck_sequence_t sequence; volatile int a, b;
threads:
  - ck_sequence_write_begin(&sequence); a = 1; b = 1; ck_sequence_write_end(&sequence);
  - unsigned version; CK_SEQUENCE_READ(&sequence, &version) { r0 = a - b; }
forall: 1:r0=0
