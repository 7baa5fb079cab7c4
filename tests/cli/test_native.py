"""Tests in C and C++."""
import json
import subprocess

import pytest

from conftest import CPUS, FOREIGN, HOST, ROOT, TRIPLES, cpp, needs_two_cpus, states

SUITE = ROOT / "litmus/cpp"


def test_the_state_is_made_and_destroyed_for_each_iteration(fenceline):
    head = ("include: [atomic, memory, vector]\ncode: |\n  std::atomic<long> alive;\n"
            "  struct Counted { Counted() { assert(++alive < 100000); } ~Counted() { --alive; } };")
    text = cpp("Counted counted; std::vector<int> items{1, 2}; std::atomic<int> n{5};",
               "items.push_back(3); r0 = items.size(); ++n;", "n += 2; return; r0 = 1;", head=head,
               tail="after: r0 = n; r1 = items.back() << 20;\n")
    result = fenceline.run(text, "-n", "300000")
    assert states(result) == ["0:r0=3; 1:r0=0; 2:r0=8; 2:r1=3145728;"]
    assert result["states"][0]["count"] == 300000


def test_c_members_have_first_values_and_plain_names(fenceline):
    text = cpp("int n = 3, *p = &n; struct { int n; } inner; int (*f)(int) = abs;",
               "inner.n = 4; r0 = *p + inner.n + f(-1); /* n */", head="include: [stdlib.h]",
               language="c")
    assert states(fenceline.run(text, "-n", "100")) == ["0:r0=8;"]


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("language", ["c", "c++"])
def test_errors_point_at_the_test(fenceline, compiler, language):
    name = fenceline.write("t.yaml", cpp("int x;", "x = 1;", "r0 = x + nothing;", head="",
                                         language=language))
    errors = fenceline("run", name, "--compiler", compiler, status=2).stderr
    assert errors.startswith("t.yaml:8:14: ") and "nothing" in errors


@pytest.mark.parametrize("code, said", [
    ("int r0 = 1;", "t.yaml:6:9: r0 is a register"),
    ("std::vector<int>().push_back(this);", "t.yaml:6:"),
    ("void missing(); missing();", "undefined reference"),
])
def test_other_mistakes_are_named(fenceline, code, said):
    name = fenceline.write("t.yaml", cpp("int x;", code, head="include: [vector]"))
    assert said in fenceline("check", name, status=2).stderr


@pytest.mark.parametrize("code, status, said", [
    ('throw std::runtime_error("full");', 2, "thread 1 threw an exception: full"),
    ("assert(x == 7);", 1, "thread 1 failed an assert at t.yaml:8: x == 7"),
    ("*static_cast<volatile int*>(p) = 1;", 2, "thread 1 crashed with a segmentation fault"),
    ("std::abort();", 2, "thread 1 crashed with a call of abort"),
    ("m.lock(); m.lock();", 2, "thread 1 stopped in a deadlock"),
])
def test_a_failure_names_its_thread(fenceline, code, status, said):
    text = cpp("int x; int* p; std::mutex m;", 'puts("noise");', code,
               head="include: [cstdio, mutex, stdexcept]")
    assert said in fenceline.run(text, status=status)["message"]


def test_a_deadlock_is_named_when_threads_share_a_cpu(fenceline):
    text = cpp("std::mutex m;", "r0 = 1;", "m.lock(); m.lock();", head="include: [mutex]")
    result = fenceline.run(text, "--cpus", min(CPUS), status=2)
    assert "thread 1 stopped in a deadlock" in result["message"]


def test_threads_that_wake_each_other_are_no_deadlock(fenceline):
    code = ("std::unique_lock lock(m); for (int i = 0; i < 15000; ++i) "
            "{{ woken.wait(lock, [&] {{ return turn == {}; }}); turn ^= 1; woken.notify_one(); }}")
    text = cpp("std::mutex m; std::condition_variable woken; int turn;", code.format(0),
               code.format(1), head="include: [condition_variable, mutex]",
               tail="after: r0 = turn;\n")
    assert fenceline.run(text, "-n", 1)["iterations"] == 1


def test_the_cache_notices_headers_and_linked_files(fenceline):
    text = cpp("int x;", "r0 = kOwn + linked();", head="include: [a.h]\nflags: [-Iinc, more.cc]")
    fenceline.write("tests/t.yaml", text)
    fenceline.write("tests/a.h", "#include <b.h>\nint linked();\n")
    for own, linked in [(1, 10), (2, 10), (2, 20)]:
        fenceline.write("tests/inc/b.h", f"constexpr int kOwn = {own};\n")
        fenceline.write("tests/more.cc", f"int linked() {{ return {linked}; }}\n")
        for command in [["run", "-n", "10"], ["check"]]:
            assert states(fenceline.tests(*command, "tests")[0]) == [f"0:r0={own + linked};"]


def test_a_missing_package_is_named(fenceline):
    text = cpp("int x;", "x = 1;", head="include: [absent.h]\npackage: libabsent-dev")
    for result in [fenceline.run(text), fenceline.check(text)]:
        assert result["status"] == "skipped" and "libabsent-dev" in result["message"]


@needs_two_cpus
def test_a_lost_wake_up_is_seen_until_it_is_mended(fenceline):
    arguments = ["run", SUITE / "wake-up.yaml", "--name"]
    (broken,) = fenceline.tests(*arguments, "*broken", "--time", "60s", "--until", "seen")
    (mended,) = fenceline.tests(*arguments, "*mended", "--time", "300ms")
    assert broken["positive"] > 0 and mended["positive"] == 0


def test_an_explanation_cites_the_users_lines_and_members(fenceline):
    (result,) = fenceline.tests("check", "ring+relaxed", "--arch", "aarch64", "--explain")
    assert result["observation"] == "sometimes"
    assert "write ring.tail_=1, " in result["explanation"] and "ring.h:14" in result["explanation"]


def test_a_call_out_of_sight_is_unknown_but_whole_threads_are_marked(fenceline):
    text = cpp("int n = 1;", "getppid(); __sync_fetch_and_or(&n, 2);",
               "__sync_fetch_and_add(&n, 1);", head="include: [unistd.h]", language="c",
               tail="after: r0 = n;\n")
    reason = fenceline.check(text, "--arch", HOST)["reason"]
    assert "call getppid" in reason and "line 6" in reason and "give the compiler" in reason
    assert {row["verdict"] for row in fenceline.run(text, "-n", "5000")["states"]} == {"sc"}


def test_a_global_is_fresh_each_time(fenceline):
    text = cpp("int x;", "r0 = total++;", head="code: int total = 4;", language="c")
    assert states(fenceline.check(text, "--arch", HOST, "--strict")) == ["0:r0=4;"]
    assert states(fenceline.run(text, "-n", 100)) == ["0:r0=4;"]


@pytest.mark.parametrize("arch", TRIPLES)
def test_the_checker_follows_virtual_calls_shared_locals_and_asserts(fenceline, arch):
    head = ("include: [atomic]\ncode: |\n  struct A { virtual long get() = 0; };\n"
            "  struct B : A { long get() override { return 7; } };")
    text = cpp("B b; A* volatile a = &b; std::atomic<std::atomic<long>*> box;",
               "std::atomic<long> mine{0}; box = &mine; while (!(r0 = mine)) {} assert(r0 != 7);",
               "while (!box) {} *box = a->get();", head=head)
    result = fenceline.check(text, "--arch", arch)
    assert result["failed_asserts"] == [{"thread": 0, "line": 9}], result
    assert states(fenceline.check(text.replace("!= 7", "== 7"), "--arch", arch)) == ["0:r0=7;"]


def test_an_export_keeps_each_tests_own_functions(fenceline):
    text = "vary: {N: [1, 2]}\n" + cpp(
        "int x;", "r0 = value();", head="code: __attribute__((noinline)) inline int value() "
        "{ static volatile int kept = $N; return kept; }")
    fenceline("export", fenceline.write("t.yaml", text), "--out", "board")
    output = fenceline.run_program(f"board/fenceline-{HOST}", "-n", "10", "--out", "out").stdout
    assert "0:r0=1;" in output and "0:r0=2;" in output


def test_it_runs_under_an_emulator(fenceline):
    for result in fenceline.tests("run", "atomic-count+mended", "--arch", FOREIGN[0], "-n", "2000"):
        assert result["emulated"] and states(result) == ["2:r0=2;"]


def test_bench_prices_each_thread_and_each_compiler(fenceline):
    text = cpp("std::atomic<int> n;", "++n;", "while (!n) {}")
    done = fenceline("bench", fenceline.write("t.yaml", text), "--compiler", "gcc -O2", "--json",
                     "--compiler", "clang -O2", "--benchmark_repetitions=1")
    costs = json.loads(done.stdout)["costs"]
    names = {row["name"] for row in costs["rows"]}
    assert {f"t/{way}/{compiler} -O2" for way in ["0-alone", "in-turn"]
            for compiler in ["gcc", "clang"]} <= names
    assert any("t/1-alone/gcc -O2 was left out" in warning for warning in costs["warnings"])


@pytest.mark.parametrize("arch", TRIPLES)
def test_gcc_keeps_the_promise(fenceline, arch):
    results = fenceline.tests("check", ROOT / "litmus/classic/algorithms.yaml",
                              "MP+unused-exchange", "--compiler", "gcc -O2", "--arch", arch)
    assert all(result["promise"] == "cpp20" and not result["broken"] for result in results)


def test_what_c11_cannot_say_is_skipped(fenceline):
    name = fenceline.write("t.yaml", "threads:\n  - store(x, 1); fence(light); r0 = load(x)\n")
    for command in ["check", "run"]:
        (result,) = fenceline.tests(command, name, "--compiler", "gcc", status=None)
        assert result["status"] == "skipped" and "asymmetric" in result["message"]


def test_a_compiler_that_drops_an_order_is_caught(fenceline):
    fenceline.write("careless.h", "#include <stdatomic.h>\n#undef atomic_thread_fence\n"
                                  "#define atomic_thread_fence(order)\n")
    arguments = ["SB+fences", "--compiler", "gcc -O2 -include careless.h"]
    assert fenceline.tests("check", *arguments, status=1)[0]["broken"] == ["0:r0=0; 1:r0=0;"]
    (result,) = fenceline.tests("run", *arguments, "-n", "1000", status=None)
    assert len(result["allowed"]) == 3


def test_clang_14_loses_an_unused_exchange(fenceline):
    if "version 14." not in subprocess.check_output(["clang", "--version"], text=True):
        pytest.skip("this is another Clang")
    (result,) = fenceline.tests("check", "MP+unused-exchange", "--compiler",
                                "clang --target=aarch64-linux-gnu -O2", status=1)
    assert result["arch"] == "aarch64" and result["broken"] == ["1:r0=0; [y]=2;"]
