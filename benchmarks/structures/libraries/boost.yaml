name: boost-queue
language: c++
include: [boost/lockfree/queue.hpp]
package: libboost-dev
state: boost::lockfree::queue<int> queue{2};
operations:
  push: r0 = queue.push($value);
  pop: int item = 0; r0 = queue.pop(item); if (r0) r1 = item;
---
name: boost-stack
language: c++
include: [boost/lockfree/stack.hpp]
package: libboost-dev
state: boost::lockfree::stack<int> stack{2};
operations:
  push: r0 = stack.push($value);
  pop: int item = 0; r0 = stack.pop(item); r1 = item;
---
name: boost-spsc
language: c++
include: [boost/lockfree/spsc_queue.hpp]
package: libboost-dev
state: boost::lockfree::spsc_queue<int> queue{2};
operations:
  push: r0 = queue.push($value);
  pop: int item = 0; r0 = queue.pop(item); r1 = item;
roles: {producer: [push], consumer: [pop]}
may_fail: {pop: r0=0}
