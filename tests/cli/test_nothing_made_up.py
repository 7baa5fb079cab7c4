"""What the checker does not know, it does not make up."""
import pytest

from conftest import TRIPLES, cpp, states


def native(state, *threads, tail=""):
    text = " ".join([state, *threads])
    needs = {"atomic": "atomic", "cstdlib": "", "functional": "less", "pthread.h": "pthread"}
    headers = [header for header, word in needs.items() if word in text]
    return cpp(state, *threads, head=f"include: {headers}", tail=tail)


@pytest.mark.parametrize("text", [
    native("long x;", "r0 = (uintptr_t)&x % 1000;"),
    native("long x;", "r0 = (uintptr_t)&x >> 4 & 1;"),
    native("long x;", "r0 = (uintptr_t)&x * 0x9E3779B97F4A7C15 >> 63;"),
    native("long* p = new long;", "r0 = (uintptr_t)p % 64 == 0;"),
    native("long *a = new long, *b = new long;", "r0 = b - a;"),
    native("long *a = new long, *b = new long;", "if (std::less<>()(a, b)) r0 = 1;"),
    native("long x;", "long own; r0 = (uintptr_t)&own > (uintptr_t)&x;"),
    native("long* volatile a = new long;", "auto old = (uintptr_t)a; delete a; a = new long; "
           "r0 = (uintptr_t)a == old;"),
    native("volatile long n = 1L << 40;", "void* volatile p = malloc(n); r0 = !p; free(p);"),
    native("long x;", "extern int absent __attribute__((weak)); r0 = &absent == nullptr;"),
    cpp("long x;", "r0 = sched_getcpu();", head="include: [sched.h]", language="c++"),
    cpp("long x;", "r0 = getpid() % 7;", head="include: [unistd.h]", language="c"),
    cpp("long x;", "r0 = time(0) % 1000;", head="include: [time.h]", language="c"),
    cpp("long x;", 'r0 = !getenv("HOME");', head="include: [stdlib.h]", language="c"),
    "threads: ['r0 = &x < &y']",
    "threads: ['r0 = &x; r0 = r0 >> 7 & 1']",
])
def test_an_outcome_that_rests_on_it_has_no_verdict(fenceline, text):
    result = fenceline.check(text + "\nforbidden: 0:r0=77\n", "--strict", status=1)
    assert (result["complete"], result["observation"]) == (False, "unknown")
    seen = fenceline("run", "t.yaml", "-n", 200, "--json", status=None).stdout
    assert '"verdict": "forbidden"' not in seen and '"verdict":"forbidden"' not in seen


@pytest.mark.parametrize("arch", TRIPLES)
@pytest.mark.parametrize("code, value", [
    ("volatile auto t = (uintptr_t)p | 1; r0 = *(long*)(t & ~1UL) + (t & 7);", 6),
    ("long* volatile q = p + 1; r0 = q - p + (q > p) + (p == (long*)&p);", 2),
    ("void* volatile q = malloc(-(uintptr_t)*p); r0 = !q;", 1),
])
def test_what_holds_at_any_address_has_one(fenceline, arch, code, value):
    result = fenceline.check(native("long* p = new long[2]{5, 0};", code), "--arch", arch)
    assert result["complete"] and states(result) == [f"0:r0={value};"]


def test_locks_taken_in_the_order_of_their_addresses(fenceline):
    def both(first, second):
        return (f"auto [p, q] = std::minmax({first}, {second}, std::less<>()); "
                "while (p->exchange(1)) {} while (q->exchange(1)) {} n = n + 1; *q = 0; *p = 0;")
    text = cpp("std::atomic<int> *a = new std::atomic<int>(0), *b = new std::atomic<int>(0); "
               "volatile int n;", both("a", "b"), both("b", "a"),
               head="include: [algorithm, atomic]", tail="after: r0 = n;\nforall: 2:r0=2\n")
    assert fenceline.check(text, "--strict")["observation"] == "always"


@pytest.mark.parametrize("arch", TRIPLES)
@pytest.mark.parametrize("identity", ["(void*)pthread_self()", "__builtin_thread_pointer()"])
def test_each_thread_is_itself(fenceline, arch, identity):
    if arch == "ppc64le" and "builtin" in identity:
        identity = '({ void* p; asm("mr %0,13" : "=r"(p)); p; })'
    text = native("std::atomic<void*> owner;", f"owner = {identity}; r0 = owner == {identity};",
                  f"r0 = owner == {identity};", tail="observe: [0:r0, 1:r0]")
    result = fenceline.check(text, "--arch", arch)
    assert result["complete"] and states(result) == ["0:r0=1; 1:r0=0;"]


def test_both_paths_of_outline_atomics_are_judged(fenceline):
    text = cpp("volatile int x, y;", "__sync_lock_test_and_set(&x, 1); r0 = y;",
               "y = 1; __sync_synchronize(); r0 = x;", head="", language="c",
               tail="forbidden: 0:r0=0 /\\ 1:r0=0")
    both = fenceline.check(text, "--arch", "aarch64")
    assert both["observation"] == "sometimes" and both["cpu_with"] == "lse"
    without = fenceline.check(text, "--arch", "aarch64", "--features", "none")
    assert without["observation"] == "never"
