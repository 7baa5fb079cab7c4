language: c++
include: [seqlock.h]
state: Seqlock pair;
operations:
  write: pair.write($value);
  read: int a, b; pair.read(a, b); r0 = a; r1 = b;
roles: {writer: [write], reader: [read], other: [read]}
