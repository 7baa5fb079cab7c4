# oneTBB's headers, which need no library to link.
vary:
  mutex:
    spin: {TYPE: spin_mutex}
    queuing: {TYPE: queuing_mutex}
name: tbb-mutex
language: c++
package: libtbb-dev
include: [oneapi/tbb/$TYPE.h]
state: tbb::$TYPE m; int n = 0;
threads:
  - tbb::$TYPE::scoped_lock hold(m); ++n;
  - tbb::$TYPE::scoped_lock hold(m); n += 2;
after: r0 = n;
forall: 2:r0=3
---
name: tbb-spin-rw-mutex
language: c++
package: libtbb-dev
include: [oneapi/tbb/spin_rw_mutex.h]
state: tbb::spin_rw_mutex m; long a = 0, b = 0;
threads:
  - tbb::spin_rw_mutex::scoped_lock hold(m); a = 1; b = 1;
  - tbb::spin_rw_mutex::scoped_lock hold(m, false); r0 = a - b;
forall: 1:r0=0
