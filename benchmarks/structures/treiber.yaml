language: c++
include: [treiber.h]
state: Stack stack;
operations:
  push: stack.push($value);
  pop: int item = 0; r0 = stack.pop(item); r1 = item;
