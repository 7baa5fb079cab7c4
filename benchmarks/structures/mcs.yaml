language: c++
include: [mcs.h]
state: McsLock lock; int count = 0;
operations:
  enter: McsLock::Node node; lock.lock(node); r0 = count++; lock.unlock(node);
