"""Ordinary C and C++ under a machine's model: libraries, loops, mixed sizes and programs."""
import pytest

from conftest import HOST, ROOT, TRIPLES, kinds, states
from source_programs import c_program, check_program, verdict

WEAK = [arch for arch in TRIPLES if arch != "x86_64"]
HEAD = """language: c
flags: [-w]
include: [linux/futex.h, pthread.h, sched.h, semaphore.h, stdlib.h, string.h, sys/syscall.h,
          unistd.h]
code: |
  #define LOAD(x) __atomic_load_n(&(x), __ATOMIC_RELAXED)
  #define STORE(x, v) __atomic_store_n(&(x), v, __ATOMIC_RELAXED)
  #define ACQUIRE(x) __atomic_load_n(&(x), __ATOMIC_ACQUIRE)
  #define RELEASE(x, v) __atomic_store_n(&(x), v, __ATOMIC_RELEASE)
  #define LOCK(m) pthread_mutex_lock(&m)
  #define UNLOCK(m) pthread_mutex_unlock(&m)
  static int global = 3;
  static __thread int own = 5;
  static void add(void) { global++; }
state: |
  long x, y, z; long *p; double d; char text[24]; unsigned word; sem_t sem; pthread_once_t once;
  pthread_mutex_t m, n; pthread_cond_t c; union { short half[2]; int whole; } u;
  struct node { struct node *next; } *top, nodes[2];
"""
PUSH = ("struct node *old; do {{ old = LOAD(top); STORE(nodes[{0}].next, old); }} while ("
        "!__atomic_compare_exchange_n(&top, &old, &nodes[{0}], 1, __ATOMIC_RELEASE, 0));")
BACK_OFF = ("for (unsigned k = 0; __atomic_exchange_n(&x, 1, __ATOMIC_ACQUIRE); k++) "
            "if (k > 20) sched_yield(); r0 = y++; RELEASE(x, 0);")

# Each has its threads, a condition, and where that can hold; or a kind of finding and where.
CASES = {
    "globals": (["r0 = LOAD(global); STORE(global, 9); own++;", "r0 = own; r1 = LOAD(global);"],
                "0:r0!=3 \\/ 1:r0!=5 \\/ 1:r1=0", []),
    "a lock excludes": (["LOCK(m); r0 = x++; UNLOCK(m);"] * 2, "0:r0=0 /\\ 1:r0=0", []),
    "two locks are no fence": (
        ["STORE(x, 1); LOCK(m); UNLOCK(m); r0 = LOAD(y);",
         "STORE(y, 1); LOCK(n); UNLOCK(n); r0 = LOAD(x);"], "0:r0=0 /\\ 1:r0=0", TRIPLES),
    "once": (["pthread_once(&once, add); r0 = global;"] * 2, "0:r0!=4 \\/ 1:r0!=4", []),
    "a semaphore": (["x = 1; sem_post(&sem);", "sem_wait(&sem); r0 = x;"], "1:r0=0", []),
    "memcpy": (['memcpy(text, "hello", 6 + z); STORE(x, 1);',
                "char mine[8]; if (ACQUIRE(x)) { memcpy(mine, text, 6 + z); r0 = !mine[4]; }"],
               "1:r0=1", WEAK),
    "strlen": (['strcpy(text, "hello"); RELEASE(x, 1);', "r0 = ACQUIRE(x) ? strlen(text) : 5;"],
               "1:r0!=5", []),
    "a double": (["d += 1.5; RELEASE(x, 1);", "while (!ACQUIRE(x)) {} r0 = d * 2;"], "1:r0!=3", []),
    "load buffering": (["r0 = LOAD(x); STORE(y, 1);", "r0 = LOAD(y); STORE(x, r0);"],
                       "0:r0=1", WEAK),
    "an update that is buffered": (
        ["r0 = __atomic_fetch_add(&x, 1, 0); STORE(y, 1);",
         "if (ACQUIRE(y)) __atomic_fetch_add(&x, 10, 0);"], "0:r0=10", WEAK),
    "no thin air": (["r0 = LOAD(x); STORE(y, r0);", "r0 = LOAD(y); STORE(x, r0);"], "0:r0!=0", []),
    "an address dependency through the stack": (
        ["y = 1; RELEASE(p, &y);", "long *volatile kept = LOAD(p); r0 = kept ? *kept : 1;"],
        "1:r0=0", []),
    "halves of a word": (
        ["STORE(u.half[0], 1); r0 = LOAD(u.half[1]);", "STORE(u.half[1], 1); r0 = LOAD(u.half[0]);",
         "r0 = 0;"], "0:r0=0 /\\ 1:r0=0", TRIPLES),
    "a word does not tear": (["STORE(u.whole, 0x10001);", "r0 = LOAD(u.whole);",
                              "r0 = LOAD(u.half[1]);"], "1:r0=1 \\/ 1:r0=65536", []),
    "a retry loop that stores": ([PUSH.format(0), PUSH.format(1), "r0 = 0;"], "2:r0=1", []),
    "a loop that backs off": ([BACK_OFF] * 2, "0:r0=0 /\\ 1:r0=0", []),
    "a loop that gives up": (
        ["STORE(x, 1);", "int k = 0; while (!LOAD(x) && ++k < 20) sched_yield(); r0 = k;"],
        "1:r0=20", TRIPLES),
    "polling under a lock": (
        ["LOCK(m); x = 1; UNLOCK(m);", "LOCK(m); while (!x) { UNLOCK(m); LOCK(m); } UNLOCK(m);",
         "r0 = 0;"], "2:r0=1", []),
    "a spurious wake-up": (
        ["LOCK(m); x = 1; pthread_cond_signal(&c); UNLOCK(m);",
         "LOCK(m); if (!x) pthread_cond_wait(&c, &m); r0 = x; UNLOCK(m);"], "1:r0=0", TRIPLES),
    "a lost wake-up": (
        ["STORE(x, 1); pthread_cond_signal(&c);",
         "LOCK(m); while (!LOAD(x)) pthread_cond_wait(&c, &m); UNLOCK(m);"], "hang", TRIPLES),
    "a futex": (["STORE(word, 1); syscall(SYS_futex, &word, FUTEX_WAKE, 1, 0, 0, 0);",
                 "while (!LOAD(word)) syscall(SYS_futex, &word, FUTEX_WAIT, 0, 0, 0, 0);"],
                "hang", []),
    "a deadlock": (["LOCK(m); LOCK(n); UNLOCK(n); UNLOCK(m);",
                    "LOCK(n); LOCK(m); UNLOCK(m); UNLOCK(n);"], "hang", TRIPLES),
    "an early publish": (["long *q = malloc(8); *q = 1; STORE(p, q);",
                          "long *q = ACQUIRE(p); if (q) r0 = *q;"], "uninitialised", WEAK),
}


@pytest.mark.parametrize("arch", TRIPLES)
def test_verdicts(fenceline, arch):
    documents = [f"name: t{number}\n{HEAD}threads:\n"
                 + "".join(f"  - |\n    {code}\n" for code in threads)
                 + (f"exists: {question}\n" if "=" in question else "")
                 for number, (threads, question, _) in enumerate(CASES.values())]
    results = fenceline.tests("check", fenceline.write("t.yaml", "---\n".join(documents)),
                              "--arch", arch)
    assert len(results) == len(CASES)
    for (name, (_, question, where)), result in zip(CASES.items(), results):
        is_finding = "=" not in question
        assert kinds(result) == ([question] if is_finding and arch in where else []), name
        assert result["complete"] or kinds(result), (name, result["reason"])
        assert is_finding or result["observation"] == ("sometimes" if arch in where else "never"), \
            name


@pytest.mark.parametrize("arch, compiler", [
    ("x86_64", "g++ -O0 -fstack-protector-all -fcf-protection -D_GLIBCXX_ASSERTIONS"),
    ("aarch64", "clang++ -O2 -mbranch-protection=standard -fstack-protector-all"),
    ("ppc64le", "g++ -O2 -mcpu=power10 -fstack-protector-all"),
    ("riscv64", "g++ -O1 -fstack-protector-all")])
def test_the_code_of_the_cpp_library_is_followed(fenceline, arch, compiler):
    (result,) = fenceline.tests("check", ROOT / "benchmarks/libraries/libstdc++.yaml", "--name",
                                "std-call-once", "--arch", arch, "--compiler", compiler, "--strict")
    assert states(result) == ["0:r0=7; 1:r0=7;"]


def test_threads_that_share_nothing_take_one_execution(fenceline):
    threads = [f"for (int i = 0; i < 10; i++) n[{t}]++" for t in range(8)]
    text = c_program("atomic_int n[8];", *threads, after="assert(n[7] == 10)")
    result = check_program(fenceline, text, "--arch", "aarch64")
    assert (verdict(result), result["executions"]) == ("clear", 1)


def test_like_threads_are_not_permuted_but_their_states_are(fenceline):
    text = HEAD + f"threads: {['r0 = __atomic_fetch_add(&x, 1, 0);'] * 4}\n"
    result = fenceline.check(text, "--arch", "aarch64")
    assert (len(states(result)), result["executions"]) == (24, 1)


def test_an_explanation_has_the_cycle_that_forbids(fenceline):
    text = HEAD + ("threads: ['x = 1; RELEASE(global, 1);', 'r0 = ACQUIRE(global); r1 = x;']\n"
                   "forbidden: 1:r0=1 /\\ 1:r1=0\n")
    said = fenceline.check(text, "--arch", "aarch64", "--explain")["explanation"]
    assert "aarch64 forbids" in said and "write global=1 (L)" in said


@pytest.mark.skipif(HOST != "x86_64", reason="the source's worker is for x86-64")
def test_one_table_has_the_source_and_each_machine(fenceline):
    name = fenceline.write("main.c", c_program("volatile int data, flag;", "data = 1; flag = 1",
                                               "if (flag) assert(data)"))
    printed = fenceline("check", name, "--arch", "all", status=1).stdout
    assert max(map(len, printed.splitlines())) <= 80
    words = " ".join(printed.split())
    assert "source has a race" in words and "x86_64 no finding aarch64 can fail an assert" in words
    assert "It races by the standard, but this compiler's code is safe on x86_64." in words
