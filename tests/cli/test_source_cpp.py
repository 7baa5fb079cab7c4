"""The source checker on C++, on real libraries, and on C and C++ tests."""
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
struct Counted {
  Counted() { ++made; } ~Counted() { ++gone; } static inline std::atomic<int> made, gone; };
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
  std::atomic<int> flag{0};
  std::thread waker([&] { data = 2; flag.store(1, std::memory_order_release); flag.notify_one(); });
  flag.wait(0, std::memory_order_acquire);
  assert(data == 2);
  waker.join();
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
        result = check_program(fenceline, text, "--compiler", compiler, suffix=".cc")
        assert verdict(result) == "clear"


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
    text = PASSING.replace("$S", "release") + "expect: {rc20: never}"
    result = of_source(fenceline, text, "--strict")
    assert (result["observation"], result["racy"], result["executions"]) == ("never", False, 2)
    fenceline.check(PASSING.replace("$S", "relaxed") + "expect: {rc20: never}", "--arch", "x86_64")
    fenceline("check", "t.yaml", status=1)


def test_states_that_depend_on_addresses_are_not_all(fenceline):
    result = of_source(fenceline, cpp("char *a, *b;", "a = malloc(1); b = malloc(1); r0 = a > b;",
                                      head="include: [stdlib.h]", language="c",
                                      tail="exists: 0:r0=1"))
    assert not result["complete"] and result["observation"] != "never"
