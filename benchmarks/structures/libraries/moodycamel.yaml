name: moodycamel-spsc
language: c++
include: [readerwriterqueue/readerwriterqueue.h]
package: libreaderwriterqueue-dev
state: moodycamel::ReaderWriterQueue<int> queue{2};
operations:
  push: r0 = queue.enqueue($value);
  pop: int item = 0; r0 = queue.try_dequeue(item); r1 = item;
roles: {producer: [push], consumer: [pop]}
---
name: moodycamel-mpmc
language: c++
include: [concurrentqueue/concurrentqueue.h]
package: libconcurrentqueue-dev
state: moodycamel::ConcurrentQueue<int> queue{32};
operations:
  push: r0 = queue.enqueue($value);
  pop: int item = 0; r0 = queue.try_dequeue(item); r1 = item;
may_fail: {pop: r0=0}
any_order: true
