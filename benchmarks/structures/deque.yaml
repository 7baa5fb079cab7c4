language: c++
include: [deque.h]
state: Deque deque;
operations:
  push: deque.push($value);
  take: int item = 0; r0 = deque.take(item); r1 = item;
  steal: int item = 0; r0 = deque.steal(item); r1 = item;
roles: {owner: [push, take], thief: [steal], other: [steal]}
may_fail: {steal: r0=0}  # it gives up if it loses a race
