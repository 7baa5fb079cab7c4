# The C++ library, as its users call it. Each test holds on every machine.
name: std-mutex
language: c++
include: [mutex]
state: std::mutex m; int n = 0;
threads:
  - std::lock_guard hold(m); ++n;
  - std::scoped_lock hold(m); n += 2;
  - std::unique_lock hold(m); n += 4;
after: r0 = n;
forall: 3:r0=7
---
name: std-scoped-lock
language: c++
include: [mutex]
state: std::mutex a, b; int left = 5, right = 5;
threads:
  - std::scoped_lock hold(a, b); --left; ++right;
  - std::lock_guard first(a), second(b); r0 = left + right;
forall: 1:r0=10
---
name: std-shared-mutex
language: c++
include: [mutex, shared_mutex]
state: std::shared_mutex m; long a = 0, b = 0;
threads:
  - std::unique_lock hold(m); a = 1; b = 1;
  - std::shared_lock hold(m); r0 = a - b;
  - std::shared_lock hold(m); r0 = a - b;
forall: 1:r0=0 /\ 2:r0=0
---
name: std-recursive-timed-mutex
language: c++
include: [chrono, mutex]
state: std::recursive_timed_mutex m; int n = 0;
threads:
  - std::lock_guard outer(m), inner(m); ++n;
  - if (m.try_lock_for(std::chrono::milliseconds(1))) { r0 = 1; ++n; m.unlock(); }
after: r0 = n;
forbidden: 1:r0=1 /\ 2:r0=1
---
name: std-condition-variable
language: c++
include: [condition_variable, mutex, queue]
state: std::mutex m; std::condition_variable filled; std::queue<int> items;
threads:
  - "{ std::lock_guard hold(m); items.push(7); } filled.notify_one();"
  - std::unique_lock hold(m); filled.wait(hold, [&] { return !items.empty(); }); r0 = items.front();
forall: 1:r0=7
---
name: std-wait-for
language: c++
include: [chrono, condition_variable, mutex]
state: std::mutex m; std::condition_variable set; int data = 0;
threads:
  - std::lock_guard hold(m); data = 7; set.notify_all();
  - std::unique_lock hold(m); r0 = set.wait_for(hold, std::chrono::seconds(1), [&] { return data; }); r1 = data;
forbidden: 1:r0=1 /\ 1:r1!=7
---
name: std-call-once
language: c++
include: [mutex]
state: std::once_flag once; int data = 0;
threads:
  - std::call_once(once, [&] { data += 7; }); r0 = data;
  - std::call_once(once, [&] { data += 7; }); r0 = data;
forall: 0:r0=7 /\ 1:r0=7
---
name: std-function-static
language: c++
include: [string]
code: |
  const std::string& name() { static const std::string kept(20, 'x'); return kept; }
state: int unused;
threads:
  - r0 = name().size(); r1 = name()[19];
  - r0 = name().size(); r1 = name()[19];
forall: 0:r0=20 /\ 1:r0=20 /\ 0:r1=120 /\ 1:r1=120
---
name: std-shared-ptr
language: c++
include: [memory]
state: std::shared_ptr<long> a = std::make_shared<long>(7), b = a; std::weak_ptr<long> weak = a;
threads:
  - r0 = *a; a.reset();
  - r0 = *b; b.reset();
  - if (auto held = weak.lock()) r0 = *held;
forall: 0:r0=7 /\ 1:r0=7 /\ (2:r0=0 \/ 2:r0=7)
---
name: std-atomic-load-shared-ptr
language: c++
flags: [-Wno-deprecated-declarations]
include: [memory]
state: std::shared_ptr<long> current = std::make_shared<long>(1);
threads:
  - std::atomic_store(&current, std::make_shared<long>(2));
  - r0 = *std::atomic_load(&current);
forall: 1:r0=1 \/ 1:r0=2
---
name: std-future
language: c++
include: [future]
state: std::promise<int> promise; std::future<int> future = promise.get_future();
threads:
  - promise.set_value(7);
  - r0 = future.get();
forall: 1:r0=7
---
name: std-thread
language: c++
include: [thread]
state: int a = 0, b = 0;
threads:
  - std::thread one([&] { a = 3; }); std::jthread other([&] { b = 4; }); one.join(); other.join(); r0 = a + b;
forall: 0:r0=7
---
name: std-stop-token
language: c++
include: [stop_token]
state: std::stop_source source; int data = 0;
threads:
  - data = 7; source.request_stop();
  - std::stop_callback callback(source.get_token(), [&] { r0 = data; });
forall: 1:r0=0 \/ 1:r0=7
---
name: std-latch
language: c++
include: [latch]
state: std::latch done{2}; int a = 0;
threads:
  - a = 7; done.count_down();
  - done.arrive_and_wait(); r0 = a;
forall: 1:r0=7
---
name: std-semaphore
language: c++
include: [semaphore]
state: std::binary_semaphore filled{0}; int data = 0;
threads:
  - data = 7; filled.release();
  - filled.acquire(); r0 = data;
forall: 1:r0=7
---
name: std-map-under-lock
language: c++
include: [map, mutex, string]
state: std::mutex m; std::map<std::string, int> ages;
threads:
  - std::lock_guard hold(m); ages["one"] = 1; ages["two"] = 2;
  - std::lock_guard hold(m); ages["three"] = 3; ages.erase("one");
after: r0 = ages.at("two") + ages.at("three");
forall: 2:r0=5
---
name: std-unordered-map-under-lock
language: c++
include: [list, mutex, unordered_map, vector]
state: std::mutex m; std::unordered_map<int, std::list<double>> lists; std::vector<int> log;
threads:
  - std::lock_guard hold(m); lists[1].push_back(0.5); log.push_back(1);
  - std::lock_guard hold(m); lists[1].push_back(1.5); log.push_back(2);
after: r0 = lists[1].front() + lists[1].back() + log.size();
forall: 2:r0=4
---
name: std-atomic-double
language: c++
include: [atomic]
state: std::atomic<double> sum{0.5};
threads:
  - sum.fetch_add(1.25);
  - sum.fetch_add(2.25);
after: r0 = sum.load();
forall: 2:r0=4
---
name: std-atomic-struct
language: c++
include: [atomic]
code: struct Pair { long a, b; }; struct Triple { long a, b, c; };
state: std::atomic<Pair> pair{}; std::atomic<Triple> triple{};
threads:
  - pair = {1, 1}; triple = {2, 2, 2};
  - Triple t = triple; Pair p = pair; r0 = t.a - t.c; r1 = p.a - p.b; r2 = t.b > 2 * p.a;
forall: 1:r0=0 /\ 1:r1=0 /\ 1:r2=0
