"""Small programs for the source checker."""
import json

C_HEAD = """#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#define RLX memory_order_relaxed
#define ACQ memory_order_acquire
#define REL memory_order_release
#define LOAD atomic_load_explicit
#define STORE atomic_store_explicit
"""


def c_program(top, *threads, before="", after=""):
    """Each thread is on a line of its own, in a function t1, t2 and so on."""
    count = len(threads)
    return (f"{C_HEAD}{top}\n"
            + "".join(f"static void *t{i + 1}(void *arg) {{ {code}; return arg; }}\n"
                      for i, code in enumerate(threads))
            + f"int main(void) {{ pthread_t t[{count} + 1]; {before};\n"
            + "".join(f"pthread_create(&t[{i}], 0, t{i + 1}, 0);" for i in range(count))
            + f"\nfor (int i = 0; i < {count}; i++) pthread_join(t[i], 0);\n{after}; }}\n")


def check_program(fenceline, text, *flags, suffix=".c", compiler_flags=()):
    done = fenceline("check", "--json", fenceline.write("main" + suffix, text), *flags, "--",
                     *compiler_flags, status=None)
    (result,) = json.loads(done.stdout)["tests"]
    assert result["status"] == "ok", done.stderr
    assert done.returncode == (0 if result["complete"] and not result["findings"] else 1)
    return result


def verdict(result):
    """The kinds of its findings; or else "clear" or "incomplete"."""
    kinds = " ".join(sorted({finding["kind"] for finding in result["findings"]}))
    return kinds or ("clear" if result["complete"] else "incomplete")
