language: c++
include: [bounded.h]
state: BoundedQueue<2> queue;
operations:
  push: r0 = queue.push($value);
  pop: int item = 0; r0 = queue.pop(item); r1 = item;
may_fail: {push: r0=0, pop: r0=0}  # a slot may be claimed, but not yet passed on
