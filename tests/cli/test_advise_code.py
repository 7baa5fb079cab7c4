"""Advice on the memory orders of real C and C++."""
import re
import subprocess
from pathlib import Path

import pytest
from conftest import HOST, PROGRAM, ROOT, cpp

FOLDER = ROOT / "benchmarks/structures"

pytestmark = pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")


def advise(fenceline, *arguments, status=0):
    (result,) = fenceline.tests("advise", *arguments, "--estimate", status=status)
    return result


def with_orders(name, order):
    return re.sub(r"memory_order_\w+", f"memory_order_{order}", (FOLDER / f"{name}.h").read_text())


def publishing(fenceline, put, get, head=""):
    """A header in C, in which `put` sets the flag f and `get` reads it."""
    fenceline.write("p.h", f"#include <stdatomic.h>\n{head}\n"
                    "struct s { atomic_int f; int data; };\n"
                    f"static void put(struct s *s) {{\n  s->data = 1;\n  {put};\n}}\n"
                    f"static int get(struct s *s) {{\n  return {get} ? s->data : 0;\n}}")
    return fenceline.write("t.yaml", cpp("struct s x;", "put(&x);", "r0 = get(&x);",
                                         head="include: [p.h]", language="c"))


@pytest.mark.parametrize("name, order", [("ticket", "seq_cst"), ("ticket", "relaxed"),
                                         ("seqlock", "seq_cst"), ("mcs", "relaxed")])
def test_it_reaches_the_published_orders(fenceline, name, order):
    fenceline.write(f"{name}.h", with_orders(name, order))
    test = fenceline.write("t.yaml", (FOLDER / f"{name}.yaml").read_text()
                           + "scenarios: {threads: 2, calls: 2}\n")
    result = advise(fenceline, test)
    (fix,) = result["fixes"]
    assert fix["files"] == {f"{name}.h": (FOLDER / f"{name}.h").read_text()}
    assert result["proved"] and result["covered"].endswith("up to 2 threads and 2 calls each")
    assert all(each["without"] and each["scenario"] for each in fix["orders"])


@pytest.mark.parametrize("head, put, get, mended", [
    ("", "s->f = 1", "s->f", ["atomic_store_explicit(&s->f, 1, memory_order_release)",
                              "atomic_load_explicit(&s->f, memory_order_acquire)"]),
    ("", "s->f++", "atomic_exchange(&s->f, 0)",
     ["atomic_fetch_add_explicit(&s->f, 1, memory_order_release)",
      "atomic_exchange_explicit(&s->f, 0, memory_order_acquire)"]),
    ("#define MO __ATOMIC_RELAXED", "__atomic_store_n(&s->f, 1, MO)", "__atomic_load_n(&s->f, MO)",
     ["1, __ATOMIC_RELEASE)", "f, __ATOMIC_ACQUIRE)", "#define MO __ATOMIC_RELAXED"]),
    ("#define OUT memory_order_seq_cst\n#define GET(x) atomic_load_explicit(x, \\\n 0)",
     "atomic_store_explicit(&s->f, 1, OUT)", "GET(&s->f)",
     ["#define OUT memory_order_release", " memory_order_acquire)\nstruct"]),
    ("", "atomic_thread_fence(memory_order_seq_cst);\n  s->f |= 1", "s->f",
     ["s->data = 1;\n  atomic_fetch_or_explicit(&s->f, 1, memory_order_release);"]),
])
def test_orders_are_found_however_c_has_them(fenceline, head, put, get, mended):
    (fix,) = advise(fenceline, publishing(fenceline, put, get, head))["fixes"]
    assert all(text in fix["files"]["p.h"] for text in mended), fix["files"]["p.h"]


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_and_however_cpp_has_them(fenceline, compiler):
    fenceline.write("p.h", """#include <atomic>
constexpr auto kOrder = std::memory_order::seq_cst;
template <std::memory_order O> int get(std::atomic<int>& x) { return x.load(O); }
struct Cell {
  std::atomic<int> v;
  void store(int x, std::memory_order order) { v.store(x, order); }
  void clear() {}
};
struct S {
  std::atomic<int> a, b, count;
  Cell cell, spare;
  int data[3];
  void put() {
    data[0] = 1; a = data[0];
    data[1] = 1; int zero = 0; b.compare_exchange_strong(zero, 1);
    data[2] = 1; cell.store(1, std::memory_order_relaxed);
    spare.store(1, std::memory_order_seq_cst); spare.clear(); ++count;
  }
  int take() {
    int count = get<std::memory_order_seq_cst>(this->count);
    if (a) count += data[0];
    if (b.load(kOrder)) count += data[1];
    return get<std::memory_order_relaxed>(cell.v) ? data[2] : count;
  }
};
""")
    test = fenceline.write("t.yaml", cpp("S s;", "s.put(); s.count.load();", "r0 = s.take();",
                                         head="include: [p.h]"))
    result = advise(fenceline, test, "--compiler", compiler)
    files = result["fixes"][0]["files"]
    assert not result["warnings"] and "s.count.load(std::memory_order_relaxed);" in files["t.yaml"]
    for text in ["kOrder = std::memory_order::acquire",
                 "a.store(data[0], std::memory_order_release)",
                 "(zero, 1, std::memory_order_release)", "cell.store(1, std::memory_order_release)",
                 "spare.store(1, std::memory_order_relaxed); spare.clear(); count.fetch_add(1, ",
                 "get<std::memory_order_relaxed>(this", "if (a.load(std::memory_order_acquire))",
                 "get<std::memory_order_acquire>(cell.v)"]:
        assert text in files["p.h"]


def test_the_diff_applies_whatever_the_line_breaks(fenceline):
    test = publishing(fenceline, "s->f = 1", "s->f")
    header = fenceline.folder / "p.h"
    header.write_bytes(b"\xef\xbb\xbf" + header.read_bytes().replace(b"\n", b"\r\n"))
    mended = advise(fenceline, test)["fixes"][0]["files"]["p.h"]
    subprocess.run(f"'{PROGRAM}' advise t.yaml --estimate | patch -p1 --binary", shell=True,
                   cwd=fenceline.folder, check=True)
    assert header.read_bytes() == mended.encode()
    assert advise(fenceline, test)["fixes"][0]["files"] == {}


def test_it_opens_no_load_buffering(fenceline):
    # Under rc20 alone, relaxed orders would do.
    text = cpp("atomic_int x, y;", "r0 = x; y = 1;", "r0 = y; x = 1;", language="c",
               head="include: [stdatomic.h]", tail="forbidden: 0:r0=1 /\\ 1:r0=1\n")
    (fix,) = advise(fenceline, fenceline.write("t.yaml", text))["fixes"]
    assert fix["text"].count("_acquire") == fix["text"].count("_release") == 2
    assert all("load buffering" in each["without"] for each in fix["orders"])


def test_only_what_is_reached_and_explored_is_weakened(fenceline):
    unused = "static void other(atomic_int *x) { atomic_store(x, 2); }"
    (fix,) = advise(fenceline, publishing(fenceline, "s->f = 1", "s->f", unused))["fixes"]
    assert unused in fix["files"]["p.h"]
    test = publishing(fenceline, 's->f = 1; asm volatile("cld")', "s->f")
    before = (fenceline.folder / "p.h").read_text()
    result = advise(fenceline, test, "--write", status=1)
    assert not (result["complete"] or result["fixes"] or result["written"])
    assert (fenceline.folder / "p.h").read_text() == before


def test_it_edits_only_what_it_may(fenceline):
    publishing(fenceline, "atomic_store_explicit(&s->f, 1, memory_order_relaxed)", "s->f")
    test = fenceline.write("tests/t.yaml", (fenceline.folder / "t.yaml").read_text())
    said = fenceline("advise", test, "--", "-I.", status=1).stdout
    assert "There is no fix" in said and "--edit" in said
    fenceline("advise", test, "--edit", ".", "--", "-isystem", fenceline.folder, status=1)
    fenceline("advise", test, "t.yaml", "--edit", "p.h", "--write", "--estimate", "--", "-I.",
              status=2)
    fenceline("advise", test, "--edit", "p.h", "--write", "--estimate", "--", "-I.")
    fenceline("check", test, "--model", "rc20", "--strict", "--", "-I.")


def test_the_fix_is_priced(fenceline):
    fenceline.write("ticket.h", with_orders("ticket", "seq_cst"))
    test = fenceline.write("t.yaml", (FOLDER / "ticket.yaml").read_text())
    (result,) = fenceline.tests("advise", test, "--costs", ROOT / "results/reference")
    (timing,) = result["timings"]
    assert result["pricing"] == "stored" and timing["after"]["high"] < timing["before"]["low"]
    (result,) = fenceline.tests("advise", test)
    assert result["pricing"] == "measured" and not result["timings"][0]["contended"]


def test_a_cmake_project_fails_until_it_is_mended(fenceline):
    fenceline.run_program("cmake", "--install", Path(PROGRAM).parent, "--prefix", "usr")
    fenceline.write("app/include/ticket.h", "#if SPINS != 2\n#error\n#endif\n"
                    + with_orders("ticket", "relaxed"))
    fenceline.write("app/use.c", "#include <ticket.h>\n")
    fenceline.write("app/tests/lock.yaml", (FOLDER / "ticket.yaml").read_text())
    fenceline.write("app/CMakeLists.txt", """cmake_minimum_required(VERSION 3.19)
project(app C)
enable_testing()
find_package(Fenceline REQUIRED)
add_library(locks STATIC use.c)
target_include_directories(locks PUBLIC include)
target_compile_definitions(locks PRIVATE SPINS=2)
set_target_properties(locks PROPERTIES C_STANDARD 11)
fenceline_add_test(NAME lock TARGET locks TEST tests/lock.yaml)
""")
    fenceline.run_program("cmake", "-GNinja", "-S", "app", "-B", "b",
                          "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
                          f"-DCMAKE_PREFIX_PATH={fenceline.folder}/usr")
    failed = fenceline.run_program("ctest", "--test-dir", "b", "--output-on-failure", status=8)
    assert "RACE" in failed.stdout and "-std=gnu11" in failed.stdout
    fenceline("advise", "app/tests/lock.yaml", "-p", "b/compile_commands.json", "--edit", "app",
              "--write", "--estimate")
    fenceline.run_program("ctest", "--test-dir", "b")
    advised = fenceline.run_program("ninja", "-C", "b", "lock-advise")
    assert "Nothing can be weaker" in advised.stdout
    # A stored result keeps the project's flags.
    fenceline("run", "app/tests/lock.yaml", "-p", "b", "-n", 100, "--out", "r")
    assert fenceline.tests("run", "r", "-n", 100)[0]["iterations"] == 100
