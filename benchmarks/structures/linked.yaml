language: c++
include: [linked.h]
state: LinkedQueue queue;
operations:
  push: queue.push($value);
  pop: int item = 0; r0 = queue.pop(item); r1 = item;
