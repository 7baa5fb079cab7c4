/*
 * The Linux kernel's primitives that are built from simpler ones. Every C .litmus test can call
 * them, and a definition of its own takes their place. docs/kernel-primitives.md lists them.
 *
 * Each has the ordering that the documents of Linux 6.12 promise, and the accesses of its fast path.
 * A result is computed from what was read, and never chosen by a branch, so that an `if` on it has a
 * control dependency.
 */

#define CONFIG_SMP 1
#define CONFIG_64BIT 1
#define BITS_PER_LONG 64

#define EPERM 1
#define ENOENT 2
#define ESRCH 3
#define EINTR 4
#define EIO 5
#define EAGAIN 11
#define ENOMEM 12
#define EFAULT 14
#define EBUSY 16
#define EEXIST 17
#define ENODEV 19
#define EINVAL 22
#define ENOSPC 28
#define EDEADLK 35
#define ETIMEDOUT 110
#define EALREADY 114

/* Annotations */

#define __rcu
#define __read_mostly
#define __must_check
#define __force
#define __sched
#define __maybe_unused
#define __acquires(lock)
#define __releases(lock)
#define __must_hold(lock)
#define __acquire(lock) ((void)0)
#define __release(lock) ((void)0)
#define EXPORT_SYMBOL(name)
#define EXPORT_SYMBOL_GPL(name)
#define __always_inline inline
#define noinline
#define ____cacheline_aligned
#define ____cacheline_aligned_in_smp
#define __typeof__ typeof
#define likely(x) (!!(x))
#define unlikely(x) (!!(x))
#define BIT(n) (1UL << (n))
#define might_sleep() ((void)0)
#define lockdep_assert_held(lock) ((void)0)
#define prefetch(p) ((void)0)
#define prefetchw(p) ((void)0)
#define printk(...) ((void)0)
#define cond_resched() barrier()

/* Assertions. One in a function of this file lets its thread go on. */

#define BUG() assert(0)
#define BUG_ON(condition) assert(!(condition))
#define VM_BUG_ON(condition) BUG_ON(condition)
#define WARN_ON_ONCE(condition) WARN_ON(condition)
#define WARN(condition, ...) WARN_ON(condition)
#define WARN_ONCE(condition, ...) WARN_ON(condition)

bool WARN_ON(bool condition)
{
	assert(!condition);
	return condition;
}

/* Waiting */

#define __wait_until(load, condition) ({ auto VAL; do VAL = load; while (!(condition)); VAL; })
#define smp_cond_load_relaxed(p, condition) __wait_until(READ_ONCE(*(p)), condition)
#define smp_cond_load_acquire(p, condition) __wait_until(smp_load_acquire(p), condition)
#define atomic_cond_read_relaxed(p, condition) smp_cond_load_relaxed(p, condition)
#define atomic_cond_read_acquire(p, condition) smp_cond_load_acquire(p, condition)
#define atomic_long_cond_read_relaxed(p, condition) smp_cond_load_relaxed(p, condition)
#define atomic_long_cond_read_acquire(p, condition) smp_cond_load_acquire(p, condition)

/* Preemption and interrupts. No thread is ever interrupted, so these only stop the compiler, and
   hold up a grace period. */

#define preempt_disable() (barrier(), __preemption_ends())
#define preempt_enable() (__preemption_resumes(), barrier())
#define local_bh_disable() preempt_disable()
#define local_bh_enable() preempt_enable()
#define local_irq_disable() preempt_disable()
#define local_irq_enable() preempt_enable()
#define local_irq_save(flags) ((flags) = 0, preempt_disable())
#define local_irq_restore(flags) preempt_enable()

#define __lock_irq(lock) (__preemption_ends(), lock)
#define __unlock_irq(unlock) do { unlock; (void)__preemption_resumes(); } while (0)
#define __trylock_irq(trylock) \
	({ (void)__preemption_ends(); int won = trylock; if (!won) (void)__preemption_resumes(); won; })

/* Spin locks */

#define DEFINE_SPINLOCK(name) spinlock_t name
#define DEFINE_RAW_SPINLOCK(name) spinlock_t name
#define spin_lock_nested(lock, class) spin_lock(lock)
#define spin_lock_irq(lock) __lock_irq(spin_lock(lock))
#define spin_lock_bh(lock) spin_lock_irq(lock)
#define spin_lock_irqsave(lock, flags) ((flags) = 0, spin_lock_irq(lock))
#define spin_unlock_irq(lock) __unlock_irq(spin_unlock(lock))
#define spin_unlock_bh(lock) spin_unlock_irq(lock)
#define spin_unlock_irqrestore(lock, flags) spin_unlock_irq(lock)
#define spin_trylock_irq(lock) __trylock_irq(spin_trylock(lock))
#define spin_trylock_bh(lock) spin_trylock_irq(lock)
#define spin_trylock_irqsave(lock, flags) ((flags) = 0, spin_trylock_irq(lock))

#define raw_spin_lock(lock) spin_lock(lock)
#define raw_spin_lock_irq(lock) spin_lock_irq(lock)
#define raw_spin_lock_bh(lock) spin_lock_irq(lock)
#define raw_spin_lock_irqsave(lock, flags) spin_lock_irqsave(lock, flags)
#define raw_spin_unlock(lock) spin_unlock(lock)
#define raw_spin_unlock_irq(lock) spin_unlock_irq(lock)
#define raw_spin_unlock_bh(lock) spin_unlock_irq(lock)
#define raw_spin_unlock_irqrestore(lock, flags) spin_unlock_irq(lock)
#define raw_spin_trylock(lock) spin_trylock(lock)
#define raw_spin_trylock_irqsave(lock, flags) spin_trylock_irqsave(lock, flags)
#define raw_spin_is_locked(lock) spin_is_locked(lock)

#define bit_spin_trylock(bit, word) (!test_and_set_bit_lock(bit, word))
#define bit_spin_lock(bit, word) do { while (test_and_set_bit_lock(bit, word)) {} } while (0)
#define bit_spin_unlock(bit, word) clear_bit_unlock(bit, word)

/* Mutexes. One is 1 while it is held. A waiter spins, and no signal comes. */

#define DEFINE_MUTEX(name) struct mutex name
#define mutex_lock_nested(lock, class) mutex_lock(lock)
#define mutex_lock_interruptible(lock) (mutex_lock(lock), 0)
#define mutex_lock_killable(lock) (mutex_lock(lock), 0)

int mutex_trylock(void *lock) { return cmpxchg_acquire(lock, 0, 1) == 0; }
void mutex_lock(void *lock) { while (cmpxchg_acquire(lock, 0, 1) != 0) {} }
void mutex_unlock(void *lock) { cmpxchg_release(lock, 1, 0); }
bool mutex_is_locked(void *lock) { return READ_ONCE(*lock) != 0; }

/* Reader-writer locks and semaphores. One holds the number of its readers, or -1 for a writer. A
   reader never counts itself while a writer is in, so a plain release can end a write_lock. */

typedef int rwlock_t;
#define DEFINE_RWLOCK(name) rwlock_t name
#define DECLARE_RWSEM(name) struct rw_semaphore name

int read_trylock(void *lock)
{
	int readers;

	do
		readers = READ_ONCE(*lock);
	while (readers >= 0 && cmpxchg_acquire(lock, readers, readers + 1) != readers);
	return readers >= 0;
}

void read_lock(void *lock)
{
	int readers;

	do
		readers = READ_ONCE(*lock);
	while (readers < 0 || cmpxchg_acquire(lock, readers, readers + 1) != readers);
}

void read_unlock(void *lock) { atomic_fetch_add_release(-1, lock); }
int write_trylock(void *lock) { return READ_ONCE(*lock) == 0 && cmpxchg_acquire(lock, 0, -1) == 0; }
void write_lock(void *lock) { while (cmpxchg_acquire(lock, 0, -1) != 0) {} }
void write_unlock(void *lock) { smp_store_release(lock, 0); }

#define read_lock_irq(lock) __lock_irq(read_lock(lock))
#define read_lock_bh(lock) read_lock_irq(lock)
#define read_lock_irqsave(lock, flags) ((flags) = 0, read_lock_irq(lock))
#define read_unlock_irq(lock) __unlock_irq(read_unlock(lock))
#define read_unlock_bh(lock) read_unlock_irq(lock)
#define read_unlock_irqrestore(lock, flags) read_unlock_irq(lock)
#define write_lock_irq(lock) __lock_irq(write_lock(lock))
#define write_lock_bh(lock) write_lock_irq(lock)
#define write_lock_irqsave(lock, flags) ((flags) = 0, write_lock_irq(lock))
#define write_unlock_irq(lock) __unlock_irq(write_unlock(lock))
#define write_unlock_bh(lock) write_unlock_irq(lock)
#define write_unlock_irqrestore(lock, flags) write_unlock_irq(lock)

#define down_read(lock) read_lock(lock)
#define down_read_trylock(lock) read_trylock(lock)
#define up_read(lock) read_unlock(lock)
#define down_write(lock) write_lock(lock)
#define down_write_trylock(lock) write_trylock(lock)

void up_write(void *lock) { atomic_fetch_add_release(1, lock); }
void downgrade_write(void *lock) { atomic_fetch_add_release(2, lock); }

/* Reference counts. Where the kernel would warn, an assertion fails; the count does not saturate. */

typedef int refcount_t;
struct kref { refcount_t refcount; };

#define refcount_set(count, n) WRITE_ONCE(*(count), n)
#define refcount_set_release(count, n) smp_store_release(count, n)
#define refcount_read(count) READ_ONCE(*(count))
#define refcount_inc(count) refcount_add(1, count)
#define refcount_inc_not_zero(count) refcount_add_not_zero(1, count)
#define refcount_inc_not_zero_acquire(count) refcount_add_not_zero_acquire(1, count)
#define refcount_dec_and_test(count) refcount_sub_and_test(1, count)
#define refcount_dec_if_one(count) (cmpxchg_release(count, 1, 0) == 1)

void refcount_add(int n, void *count) { assert(atomic_fetch_add_relaxed(n, count) > 0); }
void refcount_dec(void *count) { assert(atomic_fetch_add_release(-1, count) > 1); }

/* Adds n unless the count is `limit`, and says whether it did. */
#define __refcount_add_unless(count, n, limit, cmpxchg) ({ \
	int seen = READ_ONCE(*(count)), tried; \
	while (seen != limit && (tried = seen, seen = cmpxchg(count, tried, tried + n)) != tried) {} \
	seen != limit; })

bool refcount_add_not_zero(int n, void *count)
{
	return __refcount_add_unless(count, n, 0, cmpxchg_relaxed);
}

bool refcount_add_not_zero_acquire(int n, void *count)
{
	return __refcount_add_unless(count, n, 0, cmpxchg_acquire);
}

bool refcount_dec_not_one(void *count)
{
	return __refcount_add_unless(count, -1, 1, cmpxchg_release);
}

bool refcount_sub_and_test(int n, void *count)
{
	int before = atomic_fetch_add_release(-n, count);

	if (before == n)
		smp_acquire__after_ctrl_dep();
	assert(before >= n);
	return before == n;
}

/* True, with the lock held, if that was the last reference. */
#define __refcount_dec_and(count, lock, unlock) ({ \
	bool is_last = !refcount_dec_not_one(count); \
	if (is_last) { \
		lock; \
		is_last = refcount_dec_and_test(count); \
		if (!is_last) unlock; \
	} \
	is_last; })

bool refcount_dec_and_lock(void *count, void *lock)
{
	return __refcount_dec_and(count, spin_lock(lock), spin_unlock(lock));
}

bool refcount_dec_and_mutex_lock(void *count, void *lock)
{
	return __refcount_dec_and(count, mutex_lock(lock), mutex_unlock(lock));
}

#define refcount_dec_and_lock_irqsave(count, lock, flags) \
	(*(flags) = 0, __refcount_dec_and(count, spin_lock_irq(lock), spin_unlock_irq(lock)))

#define kref_init(kref) refcount_set(&(kref)->refcount, 1)
#define kref_read(kref) refcount_read(&(kref)->refcount)
#define kref_get(kref) refcount_inc(&(kref)->refcount)
#define kref_get_unless_zero(kref) refcount_inc_not_zero(&(kref)->refcount)
#define kref_put(kref, release) \
	({ bool __last = refcount_dec_and_test(&(kref)->refcount); if (__last) release(kref); __last; })

/* Sequence counters. One is odd while a writer is in. */

typedef unsigned int seqcount_t;
typedef unsigned int seqcount_spinlock_t, seqcount_raw_spinlock_t, seqcount_rwlock_t;
typedef unsigned int seqcount_mutex_t, seqcount_latch_t;
typedef struct seqlock { seqcount_t seqcount; spinlock_t lock; } seqlock_t;
#define DEFINE_SEQLOCK(name) seqlock_t name
#define SEQCNT_ZERO(name) 0

unsigned read_seqcount_begin(void *count) { return smp_cond_load_acquire(count, !(VAL & 1)); }
unsigned raw_read_seqcount(void *count) { return smp_load_acquire(count); }
unsigned raw_read_seqcount_latch(void *count) { return READ_ONCE(*count); }
int __read_seqcount_retry(void *count, unsigned start) { return READ_ONCE(*count) != start; }

int read_seqcount_retry(void *count, unsigned start)
{
	smp_rmb();
	return READ_ONCE(*count) != start;
}

#define __seqcount_add(count, n) WRITE_ONCE(*count, READ_ONCE(*count) + n)

void write_seqcount_begin(void *count) { __seqcount_add(count, 1); smp_wmb(); }
void write_seqcount_end(void *count) { smp_wmb(); __seqcount_add(count, 1); }
void write_seqcount_invalidate(void *count) { smp_wmb(); __seqcount_add(count, 2); }
void raw_write_seqcount_barrier(void *count) { write_seqcount_begin(count); __seqcount_add(count, 1); }
void raw_write_seqcount_latch(void *count) { smp_wmb(); write_seqcount_begin(count); }

#define raw_read_seqcount_begin(count) read_seqcount_begin(count)
#define __read_seqcount_begin(count) read_seqcount_begin(count)
#define raw_seqcount_begin(count) (raw_read_seqcount(count) & ~1)
#define raw_read_seqcount_latch_retry(count, start) read_seqcount_retry(count, start)
#define raw_write_seqcount_begin(count) write_seqcount_begin(count)
#define raw_write_seqcount_end(count) write_seqcount_end(count)

unsigned read_seqbegin(seqlock_t *s) { return read_seqcount_begin(&s->seqcount); }
int read_seqretry(seqlock_t *s, unsigned start) { return read_seqcount_retry(&s->seqcount, start); }
void write_seqlock(seqlock_t *s) { spin_lock(&s->lock); write_seqcount_begin(&s->seqcount); }
void write_sequnlock(seqlock_t *s) { write_seqcount_end(&s->seqcount); spin_unlock(&s->lock); }
void read_seqlock_excl(seqlock_t *s) { spin_lock(&s->lock); }
void read_sequnlock_excl(seqlock_t *s) { spin_unlock(&s->lock); }

#define write_seqlock_irq(s) __lock_irq(write_seqlock(s))
#define write_seqlock_bh(s) write_seqlock_irq(s)
#define write_seqlock_irqsave(s, flags) ((flags) = 0, write_seqlock_irq(s))
#define write_sequnlock_irq(s) __unlock_irq(write_sequnlock(s))
#define write_sequnlock_bh(s) write_sequnlock_irq(s)
#define write_sequnlock_irqrestore(s, flags) write_sequnlock_irq(s)

/* RCU */

#define DEFINE_SRCU(name) struct srcu_struct name
#define DEFINE_STATIC_SRCU(name) struct srcu_struct name
#define rcu_read_lock_bh() rcu_read_lock()
#define rcu_read_unlock_bh() rcu_read_unlock()
#define rcu_read_lock_sched() rcu_read_lock()
#define rcu_read_unlock_sched() rcu_read_unlock()
#define rcu_dereference_bh(p) rcu_dereference(p)
#define rcu_dereference_sched(p) rcu_dereference(p)
#define rcu_dereference_raw(p) rcu_dereference(p)
#define rcu_dereference_check(p, condition) rcu_dereference(p)
#define rcu_dereference_protected(p, condition) (p)
#define srcu_dereference(p, domain) rcu_dereference(p)
#define rcu_access_pointer(p) READ_ONCE(p)
#define RCU_INIT_POINTER(p, value) WRITE_ONCE(p, value)
#define rcu_replace_pointer(p, value, condition) \
	({ auto __old = (p); rcu_assign_pointer(p, value); __old; })
#define call_rcu_hurry(head, function) call_rcu(head, function)
#define kfree_rcu(p, member) call_rcu(p, kfree)
