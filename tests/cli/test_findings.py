"""What can go wrong in an execution: each kind has a place, and an execution to explain it."""
import pytest

from conftest import HOST, TRIPLES, cpp, kinds, states


def native(state, *threads, tail=""):
    """With only the headers that it needs, since those take most of the time."""
    text = " ".join([state, *threads, tail])
    needs = {"atomic": "atomic", "cstdlib": "", "memory": "unique_ptr", "stdexcept": "throw"}
    headers = [header for header, word in needs.items() if word in text]
    return cpp(state, *threads, head=f"include: {headers}", tail=tail)


@pytest.mark.parametrize("text, kind, thread, line", [
    ("threads:\n  - store(x, 1)\n  - assert(load(x))\n", "assert", 1, 3),
    ("threads:\n  - store(x, 1, plain)\n  - r0 = load(x, plain)\n", "race", None, None),
    ("threads:\n  - store(x, 1); store(x, 0)\n  - while (!load(x)) {}\n", "hang", 1, 3),
    ("threads:\n  - store(p, &x)\n  - r0 = load(p); r1 = load(*r0)\n", "crash", 1, 3),
    (native("std::atomic<int> n;", "n = 1;", "if (n) std::abort();"), "crash", 1, 8),
    (native("std::atomic<int> n;", "n = 1;", "if (n) __builtin_trap();"), "crash", 1, 8),
    (native("std::atomic<int> n;", "n = 1;", 'if (n) throw std::logic_error("");'), "crash", 1, 8),
    (native("std::atomic<int*> p; int x;", "p = &x;", "r0 = *p;"), "crash", 1, 8),
    (native("std::atomic<int> n; int* a = new int[2]();", "n = 2;", "r0 = a[n];"), "crash", 1, 8),
    (native("int* p = new int(1);", "delete p;", "r0 = *p;"), "freed", 1, 8),
    (native("int* p = new int(1);", "delete p;", "*p = 2;"), "freed", 1, 8),
    (native("int* p = new int(1);", "delete p;", "delete p;"), "freed", None, None),
    (native("int* volatile p = new int;", "*p = 1;", "r0 = *p;"), "uninitialised", 1, 8),
    (native("int* volatile p = new int;", "*p = 1;", "if (*p == 7) r0 = 1;"), "uninitialised", 1,
     8),
])
def test_a_finding_has_a_kind_a_place_and_an_execution(fenceline, text, kind, thread, line):
    compiled = ["--arch", HOST] if text.startswith("language") else []
    result = fenceline.check(text, *compiled, "--strict", "--explain", status=1)
    assert kinds(result) == [kind]
    finding = result["findings"][0]
    assert finding["message"] and finding["file"] == "t.yaml" and finding["line"] > 0
    assert thread is None or (finding["thread"], finding["line"]) == (thread, line)
    assert "thread 0" in result["explanation"] or "thread 1" in result["explanation"]


def test_a_finding_in_a_header_has_that_file(fenceline):
    fenceline.write("box.h", "struct Box {\n  volatile long* p;\n  long get() { return *p; }\n};")
    (finding,) = fenceline.check(cpp("Box box;", "r0 = box.get();",
                                     head="include: [box.h]"))["findings"]
    assert finding["file"].endswith("box.h") and finding["line"] == 3


@pytest.mark.parametrize("state, tail, kind", [
    ("std::atomic<int> n;", "after: assert(n == 2);\n", "assert"),
    ("std::atomic<int> n; int* p;", "after: if (n == 1) r0 = *p;\n", "crash"),
    ("std::atomic<int> n; std::unique_ptr<int> p{new int};",
     "after: if (n == 1) delete p.get();\n", "freed"),
    ("struct Sum { std::atomic<int>& n; ~Sum() { assert(n == 2); } }; std::atomic<int> n; "
     "Sum sum{n};", "", "assert"),
])
def test_what_follows_the_threads_is_judged(fenceline, state, tail, kind):
    assert kinds(fenceline.check(native(state, "n = n + 1;", "n = n + 1;", tail=tail))) == [kind]
    assert fenceline.check(native(state, "++n;", "++n;", tail=tail), "--strict")["complete"]


@pytest.mark.parametrize("arch", TRIPLES)
def test_the_last_owner_may_free(fenceline, arch):
    def counted(order):
        code = f"r0 = *item; if (owners.fetch_sub(1, std::memory_order_{order}) == 1) delete item;"
        return native("int* item = new int(7); std::atomic<int> owners{2};", code, code)
    assert fenceline.check(counted("acq_rel"), "--arch", arch, "--strict")["complete"]
    relaxed = fenceline.check(counted("relaxed"), "--arch", arch)
    assert kinds(relaxed) == ([] if arch == "x86_64" else ["freed"])


@pytest.mark.parametrize("code, state", [
    ("auto* p = (volatile long*)calloc(2, 8); r0 = p[1]; free((void*)p);", "0:r0=0;"),
    ("struct P { char c; long n; }; P* volatile a = new P; a->c = 1; a->n = 2; "
     "P* volatile b = new P(*a); r0 = b->c + b->n; delete a; delete b;", "0:r0=3;"),
    ("struct B { unsigned a : 3, b : 5; }; B* volatile p = new B; p->a = 5; r0 = p->a; delete p;",
     "0:r0=5;"),
])
def test_copying_unwritten_bytes_is_no_finding(fenceline, code, state):
    assert states(fenceline.check(native("int x;", code), "--strict")) == [state]
