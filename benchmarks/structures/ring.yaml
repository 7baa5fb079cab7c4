language: c++
include: [ring.h]
state: Ring<int, 2> ring;
operations:
  push: r0 = ring.push($value);
  pop: int item = 0; r0 = ring.pop(item); r1 = item;
roles: {producer: [push], consumer: [pop]}
may_fail: {pop: r0=0}
