name: boost-queue
language: c++
package: libboost-dev
include: [boost/lockfree/queue.hpp]
state: boost::lockfree::queue<long> queue{4};
threads:
  - queue.push(1);
  - queue.push(2);
  - long item = 0; queue.pop(item); r0 = item;
after: long item = 0; while (queue.pop(item)) r0 += item;
forbidden: 2:r0=1 /\ 3:r0!=2 \/ 2:r0=2 /\ 3:r0!=1
---
name: boost-stack
language: c++
package: libboost-dev
include: [boost/lockfree/stack.hpp]
state: boost::lockfree::stack<long> stack{4};
threads:
  - stack.push(1); stack.push(2);
  - long item = 0; r0 = stack.pop(item); r1 = item;
forbidden: 1:r0=1 /\ 1:r1=0
---
name: boost-spsc-queue
language: c++
package: libboost-dev
include: [boost/lockfree/spsc_queue.hpp]
state: boost::lockfree::spsc_queue<int, boost::lockfree::capacity<2>> queue;
threads:
  - for (int i = 1; i <= 3; ++i) while (!queue.push(i)) {}
  - for (int i = 0, item = 0; i < 3; ++i) { while (!queue.pop(item)) {} r0 = 10 * r0 + item; }
forall: 1:r0=123
---
name: boost-shared-ptr
language: c++
package: libboost-dev
include: [boost/make_shared.hpp, boost/smart_ptr/atomic_shared_ptr.hpp]
state: boost::atomic_shared_ptr<long> current{boost::make_shared<long>(1)};
threads:
  - current.store(boost::make_shared<long>(2));
  - r0 = *current.load();
forall: 1:r0=1 \/ 1:r0=2
---
name: boost-intrusive-ptr
language: c++
package: libboost-dev
include: [boost/smart_ptr/intrusive_ptr.hpp, boost/smart_ptr/intrusive_ref_counter.hpp]
code: "struct Item : boost::intrusive_ref_counter<Item> { long value = 7; };"
state: boost::intrusive_ptr<Item> a{new Item}, b = a;
threads:
  - r0 = a->value; a.reset();
  - r0 = b->value; b.reset();
forall: 0:r0=7 /\ 1:r0=7
---
name: boost-atomic
language: c++
package: libboost-dev
include: [boost/atomic.hpp]
state: boost::atomic<int> ready{0}; boost::atomic<long> count{0}; long data = 0;
threads:
  - data = 7; ready.store(1, boost::memory_order_release); ++count;
  - while (!ready.load(boost::memory_order_acquire)) {} r0 = data; ++count;
after: r0 = count;
forall: 1:r0=7 /\ 2:r0=2
