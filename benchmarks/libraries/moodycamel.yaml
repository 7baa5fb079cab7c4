name: concurrent-queue
language: c++
package: libconcurrentqueue-dev
include: [concurrentqueue/concurrentqueue.h]
state: moodycamel::ConcurrentQueue<int> queue{32};
threads:
  - queue.enqueue(1); queue.enqueue(2);
  - int a = 0, b = 0; queue.try_dequeue(a); queue.try_dequeue(b); r0 = a;
forbidden: 1:r0=2
---
name: concurrent-queue-tokens
language: c++
package: libconcurrentqueue-dev
include: [concurrentqueue/concurrentqueue.h]
state: moodycamel::ConcurrentQueue<int> queue{64}; moodycamel::ProducerToken one{queue}, other{queue};
threads:
  - queue.enqueue(one, 1);
  - queue.enqueue(other, 2);
  - int item = 0; r0 = queue.try_dequeue(item); r1 = item;
forbidden: 2:r0=1 /\ 2:r1=0
---
name: reader-writer-queue
language: c++
package: libreaderwriterqueue-dev
include: [readerwriterqueue/readerwriterqueue.h]
state: moodycamel::ReaderWriterQueue<int> queue{1};
threads:
  - queue.enqueue(1); queue.enqueue(2); queue.enqueue(3);
  - int a = 0, b = 0; queue.try_dequeue(a); queue.try_dequeue(b); r0 = a; r1 = b;
forbidden: 1:r0=2 \/ 1:r1=3
---
name: circular-buffer
language: c++
package: libreaderwriterqueue-dev
include: [readerwriterqueue/readerwritercircularbuffer.h]
state: moodycamel::BlockingReaderWriterCircularBuffer<int> buffer{2};
threads:
  - buffer.try_enqueue(1); buffer.try_enqueue(2);
  - int item = 0; r0 = buffer.try_dequeue(item); r1 = item;
forbidden: 1:r0=1 /\ 1:r1!=1
