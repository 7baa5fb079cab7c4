# Two-thread shapes whose weak outcome x86 can show.
name: SB
threads:
  - store(x, 1); r0 = load(y)
  - store(y, 1); r0 = load(x)
exists: 0:r0=0 /\ 1:r0=0
---
name: R
threads:
  - store(x, 1); store(y, 1)
  - store(y, 2); r0 = load(x)
exists: y=2 /\ 1:r0=0
---
name: SB+rfis
threads:
  - store(x, 1); r0 = load(x); r1 = load(y)
  - store(y, 1); r0 = load(y); r1 = load(x)
exists: 0:r0=1 /\ 0:r1=0 /\ 1:r0=1 /\ 1:r1=0
---
name: R+po+rfi
threads:
  - store(x, 1); store(y, 1)
  - store(y, 2); r0 = load(y); r1 = load(x)
exists: y=2 /\ 1:r0=2 /\ 1:r1=0
---
name: SB+fence+po
threads:
  - store(x, 1); fence(seq_cst); r0 = load(y)
  - store(y, 1); r0 = load(x)
exists: 0:r0=0 /\ 1:r0=0
---
name: R+fence+po
threads:
  - store(x, 1); fence(seq_cst); store(y, 1)
  - store(y, 2); r0 = load(x)
exists: y=2 /\ 1:r0=0
