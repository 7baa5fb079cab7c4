language: c++
include: [pool.h]
state: PooledStack stack;
operations:
  push: r0 = stack.push($value);
  pop: int item = 0; r0 = stack.pop(item); r1 = item;
may_fail: {push: r0=0}  # another thread may be holding the last node
