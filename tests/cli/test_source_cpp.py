"""The source checker on C++, on real libraries, and on C and C++ tests."""
import re

import pytest

from conftest import HOST, cpp, kinds, states
from source_programs import check_program, verdict

pytestmark = pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")

# Each header takes a while to compile, so one program tries many things, one after another.
LIBRARY = """#include <atomic>
#include <cassert>
#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <stdexcept>
#include <string>
#include <thread>
void twice(auto body) { std::thread other(body); body(); other.join(); }
struct Counted { Counted() { ++made; } ~Counted() { ++gone; } static inline std::atomic<int> made, gone; };
int& lazy() { static int value = std::string(40, 'x').size(); return value; }
int main() {
  twice([] { assert(lazy() == 40); });
  std::once_flag once;
  int tries = 0;
  twice([&] {
    try {
      std::call_once(once, [&] { if (++tries == 1) throw std::runtime_error("first"); });
    } catch (const std::runtime_error& error) { assert(error.what() == std::string("first")); }
  });
  assert(tries == 2);
  std::thread([] { thread_local Counted mine; }).join();
  assert(Counted::gone == 1);
  std::shared_mutex guard;
  std::map<int, std::string> names;
  twice([&] { std::unique_lock hold(guard); names[names.size()] = "a name that is on the heap"; });
  auto shared = std::make_shared<int>(1);
  twice([copy = shared] { assert(*copy == 1); });
  std::mutex mutex;
  std::condition_variable ready;
  int data = 0;
  std::thread poster([&] { { std::lock_guard hold(mutex); data = 1; } ready.notify_one(); });
  { std::unique_lock hold(mutex); ready.wait(hold, [&] { return data; }); }
  poster.join();
}
"""


@pytest.mark.parametrize("compiler", ["g++", "clang++ -O2 -stdlib=libc++"])
def test_the_standard_library(fenceline, compiler):
    result = check_program(fenceline, LIBRARY, "--compiler", compiler, suffix=".cc")
    assert verdict(result) == "clear" and result["executions"] > 10


def test_an_uncaught_exception_is_a_crash(fenceline):
    result = check_program(fenceline, "int main() {\n throw 1; }", suffix=".cpp")
    assert [(each["kind"], each["line"]) for each in result["findings"]] == [("crash", 2)]


def test_headers_do_not_see_the_sanitizer(fenceline):
    text = ("#ifndef __has_feature\n#define __has_feature(x) 0\n#endif\n"
            "#if defined __SANITIZE_THREAD__ || __has_feature(thread_sanitizer)\n#error\n#endif\n"
            "int main() {}")
    for compiler in ["g++", "clang++"]:
        assert verdict(check_program(fenceline, text, "--compiler", compiler, suffix=".cc")) == "clear"


def of_source(fenceline, text, *flags, **keywords):
    return fenceline.check(text, "--model", "rc20", *flags, **keywords)


def test_a_stop_token(fenceline):
    result = of_source(fenceline, cpp(
        "std::stop_source source; std::stop_token token = source.get_token(); int data = 0;",
        "data = 1; source.request_stop();",
        "{ std::stop_callback call(token, [&] { r0 = data; }); } r1 = r0;",
        head="include: [stop_token]"))
    assert verdict(result) == "clear" and states(result) == ["1:r0=0; 1:r1=0;", "1:r0=1; 1:r1=1;"]


def test_a_queue_of_boosts(fenceline):
    result = of_source(fenceline, cpp(
        "boost::lockfree::spsc_queue<int, boost::lockfree::capacity<1>> queue;",
        "queue.push(1); while (!queue.push(2)) {}",
        "int a, b; while (!queue.pop(a)) {} while (!queue.pop(b)) {} r0 = a * 10 + b;",
        head="include: [boost/lockfree/spsc_queue.hpp]", tail="forall: 1:r0=12"))
    assert verdict(result) == "clear" and result["observation"] == "always"


PASSING = cpp("atomic_int flag; int data;",
              "data = 1; atomic_store_explicit(&flag, 1, memory_order_$S);",
              "r0 = atomic_load_explicit(&flag, memory_order_acquire); if (r0) r1 = data;",
              head="include: [stdatomic.h]", language="c", tail="forbidden: 1:r0=1 /\\ 1:r1=0\n")


def test_a_test_gets_both_verdicts_and_keeps_its_keys(fenceline):
    text = PASSING.replace("$S", "relaxed")
    result = fenceline.check(text)
    assert (result["model"], result["racy"], kinds(result)) == ("tso", None, ["race"])
    source = result["source"]
    assert (source["model"], source["observation"], source["racy"]) == ("rc20", "sometimes", True)
    assert source["findings"] == result["findings"] and source["executions"] == 3
    assert "RACE on data" in fenceline("check", "t.yaml", "--strict", status=1).stdout
    assert "source" not in fenceline.check(text, "--arch", "x86_64")


def test_what_a_test_expects_of_its_source_is_checked(fenceline):
    result = of_source(fenceline, PASSING.replace("$S", "release") + "expect: {rc20: never}", "--strict")
    assert (result["observation"], result["racy"], result["executions"]) == ("never", False, 2)
    fenceline.check(PASSING.replace("$S", "relaxed") + "expect: {rc20: never}", "--arch", "x86_64")
    fenceline("check", "t.yaml", status=1)


def test_states_that_depend_on_addresses_are_not_all(fenceline):
    result = of_source(fenceline, cpp("char *a, *b;", "a = malloc(1); b = malloc(1); r0 = a > b;",
                                      head="include: [stdlib.h]", language="c", tail="exists: 0:r0=1"))
    assert not result["complete"] and result["observation"] != "never"


# Each is a portable test and its C. Plain accesses that race can read what relaxed ones can.
SHAPES = {
    "IRIW": ["S(x,1,sc)", "S(y,1,sc)", "r0=L(x,acq); r1=L(y,sc)", "r0=L(y,acq); r1=L(x,sc)"],
    "RWC": ["S(x,1,rlx)", "r0=L(x,rlx); F(sc); r1=L(y,rlx)", "S(y,1,rlx); F(sc); r0=L(x,rlx)"],
    "sequence": ["S(x,1,rlx); S(y,1,rel); S(y,3,rlx)", "r0=A(y,4,rlx)", "r0=L(y,acq); r1=L(x,rlx)"],
    "plain": ["S(z,1,na); r0=L(w,na); S(z,2,na)", "S(w,1,na); r0=L(z,na); r1=L(z,na)"],
}
ORDERS = {"sc": "seq_cst", "acq": "acquire", "rel": "release", "rlx": "relaxed", "na": "plain"}
C_FORMS = "".join(f"  #define {name} memory_order_{order}\n" for name, order in ORDERS.items()) + """\
  #define S(x, v, o) atomic_store_explicit(&x, v, o)
  #define L(x, o) atomic_load_explicit(&x, o)
  #define A(x, v, o) atomic_fetch_add_explicit(&x, v, o)
  #define F atomic_thread_fence
"""


@pytest.mark.parametrize("name", SHAPES)
def test_states_are_those_of_the_cat_model(fenceline, name):
    portable, code = [], []
    for thread in SHAPES[name]:
        code.append(re.sub(r"L\((\w),na\)", r"\1", re.sub(r"S\((\w),(\d),na\)", r"\1=\2", thread)))
        words = {**ORDERS, "S": "store", "L": "load", "A": "fetch_add", "F": "fence"}
        portable.append(re.sub(r"\w+", lambda word: words.get(word[0], word[0]), thread))
    real = of_source(fenceline, cpp("atomic_int x, y; int z, w;", *code, language="c",
                                    head=f"include: [stdatomic.h]\ncode: |\n{C_FORMS}"))
    registers = [part.split("=")[0] for part in states(real)[0].split()]
    oracle = of_source(fenceline, f"threads: {portable}\nobserve: {registers}")
    assert real["complete"] and states(real) == states(oracle) and real["racy"] == oracle["racy"]
