"""The source checker on C programs: each kind of finding, loops, and the C library."""
import pytest

from conftest import HOST
from source_programs import c_program, check_program, verdict

pytestmark = pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")

FLAG = "int data; atomic_int flag;"
MUTEX = "pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER, n = PTHREAD_MUTEX_INITIALIZER; int data;"
LOCK, UNLOCK = "pthread_mutex_lock(&m);", "pthread_mutex_unlock(&m);"
COND = MUTEX + "pthread_cond_t c = PTHREAD_COND_INITIALIZER;"
POST = f"{LOCK} data = 1; {UNLOCK} pthread_cond_signal(&c)"
FUTEX = """#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>
atomic_int word, waiters;
#define FUTEX(op, n) syscall(SYS_futex, &word, op, n, 0, 0, 0)"""
SLEEPER = "waiters = 1; while (!word) FUTEX(FUTEX_WAIT, 0)"
PAIR = ("struct s { long a, b; } pair; long data; void use(struct s v) {}"
        " struct s make(void) { return (struct s){1, 2}; }")
HEAP = "int *_Atomic p;"
HALVES = "union { _Atomic long both; atomic_int half[2]; } u; int data;"
RW = "pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER; int data;"
ASM_SB = ["STORE(&x, 1, RLX); FENCE; a = LOAD(&y, RLX)",
          "STORE(&y, 1, RLX); FENCE; b = LOAD(&x, RLX)"]


def passing(store, load):
    return c_program(FLAG, f"data = 1; STORE(&flag, 1, {store})",
                     f"while (!LOAD(&flag, {load})) {{}} assert(data == 1)")


def buffering(fence):
    return c_program(f"#define FENCE {fence}\natomic_int x, y; int a, b;", *ASM_SB,
                     after="assert(a || b)")


CASES = {
    "released": ("clear", passing("REL", "ACQ")),
    "relaxed store": ("assert race", passing("RLX", "ACQ")),
    "fences": ("clear", c_program(
        FLAG, "data = 1; atomic_thread_fence(REL); STORE(&flag, 1, RLX)",
        "if (LOAD(&flag, RLX)) { atomic_thread_fence(ACQ); assert(data); }")),
    "unused read": ("race", c_program(FLAG, "data = 1", "int unused = data; (void)unused")),
    "neighbouring bytes": ("clear", c_program("char b[2];", "b[0] = 1", "b[1] = 1")),
    "plain with atomic": ("race", c_program("int x;", "x = 1", "__atomic_load_n(&x, RLX)")),
    "memcpy": ("race", c_program("char a[40], b[40];", "memset(a, 1, 40)", "memcpy(b, a + 39, 1)")),
    "struct copy": ("race", c_program("struct { long a[5]; } s, t;", "s.a[4] = 1", "t = s")),
    "struct returned": ("race", c_program(PAIR, "pair = make()", "data = pair.b")),
    "struct passed": ("race", c_program(PAIR, "pair.b = 1", "use(pair)")),
    "large struct passed": ("race", c_program(
        "struct s { long a[99]; } s, *p = &s; void f(struct s v) {}", "s.a[70] = 1", "f(*p)")),
    "shared local returned": ("race", c_program(
        PAIR + "struct s *_Atomic p; atomic_int done;",
        "struct s mine = {0}; p = &mine; mine = make(); while (!done) {}",
        "while (!p) {} data = p->b; done = 1")),
    "built-in copy": ("race", c_program(
        "char a[8], b[8];", "__builtin_memcpy(a, b, 6)", "b[5] = 1")),
    "plain flag": ("race", c_program("volatile int go;", "while (!go) {}", "go = 1")),
    "race in a failed round": ("race", c_program(
        FLAG, "while (!LOAD(&flag, ACQ)) { int seen = data; (void)seen; }",
        "data = 1; STORE(&flag, 1, REL)")),
    "race on a local in a failed round": ("race", c_program(
        FLAG + HEAP, "int mine = 0; p = &mine; while (!flag) { int seen = mine; (void)seen; }",
        "while (!p) {} *p = 1; flag = 1")),
    "thread_local": ("clear", c_program(
        "_Thread_local int n = 4;", "assert(++n == 5)", "assert(++n == 5)")),
    "constructor": ("clear", c_program(
        "int n; __attribute__((constructor)) static void f(void) { n++; }", "assert(n == 1)")),
    "large global": ("clear", c_program(
        "char big[1 << 20]; atomic_int x;", "assert(!big[77777]++); x++", "x++", "x++")),
    # The heap and the stacks
    "freed": ("freed", c_program(HEAP, "free(p)", "*p = 1", before="p = malloc(4)")),
    "freed twice": ("freed", c_program(HEAP, "free(p)", "free(p)", before="p = malloc(4)")),
    "counted": ("clear", c_program(
        HEAP + "atomic_int n = 2;", *["int v = *p; if (--n == v) free(p)"] * 2,
        before="p = calloc(1, 4)")),
    "local of an ended thread": ("freed", c_program(HEAP, "int x; p = &x", "if (p) *p = 1")),
    "overrun": ("crash", c_program(HEAP, "p[1] = 0", before="p = malloc(4)")),
    "null": ("crash", c_program(HEAP + FLAG, "p = &data", "*p = 1")),
    "wild jump": ("crash", c_program("void (*f)(void);", "f()")),
    "recursion": ("crash", c_program("int f(int n) { return f(n + 1) + 1; }", "f(0)")),
    "division": ("crash", c_program(FLAG, "flag = 1", "data = 7 / flag")),
    "abort": ("crash", c_program(FLAG, "flag = 1", "if (flag) abort()")),
    "unwritten": ("uninitialised", c_program(HEAP + FLAG, "p = malloc(4)", "if (p) data = *p")),
    "own unwritten": ("assert uninitialised", c_program("", "int *p = malloc(4); assert(!*p)")),
    "unwritten bit-field": ("clear", c_program(
        "struct s { int a : 3, b : 20; };", "struct s *p = malloc(4); p->b = 1; assert(p->b)")),
    "reused address": ("assert", c_program(
        HEAP + "atomic_int swapped;",
        "int *old = p; int was = swapped; if (atomic_compare_exchange_strong(&p, &old, 0) && old)"
        " assert(was || *old == 0)",
        "int *old = atomic_exchange(&p, 0); if (!old) return 0; swapped = 1; free(old)",
        "int *fresh = malloc(4); *fresh = 1; int *none = 0;"
        " if (swapped) atomic_compare_exchange_strong(&p, &none, fresh)",
        before="p = calloc(1, 4)")),
    # Loops
    "nobody writes": ("hang", c_program(FLAG, "while (!flag) {}")),
    "missed pulse": ("hang", c_program(FLAG, "while (!flag) {}", "flag = 1; flag = 0")),
    "endless": ("hang", c_program("", "for (;;) {}")),
    "long count": ("clear", c_program(
        FLAG, "for (int i = 0; i < 1000; i++) flag++; for (long i = 0; i < 99999; i++) data++")),
    "called twice": ("assert", c_program(
        FLAG + "void f(void) { do {} while (flag); }", "f(); f(); f(); assert(0)")),
    "counter in a loop": ("assert", c_program(
        FLAG, "int n = 0; while (!flag && n < 40) n++; assert(n != 37)", "flag = 1")),
    "counter behind a pointer": ("assert", c_program(
        FLAG + "void up(int *n) { if (*n < 6) ++*n; }",
        "int n = 0; while (!flag) up(&n); assert(n != 5)", "flag = 1")),
    "counter in the heap": ("assert", c_program(
        FLAG, "int *n = calloc(1, 4); while (!flag) *n += *n < 6; assert(*n != 5)", "flag = 1")),
    "test and set": ("clear", c_program(
        FLAG, *["while (atomic_exchange_explicit(&flag, 1, ACQ)) {} data++; flag = 0"] * 3,
        after="assert(data == 3)")),
    "never unlocked": ("hang", c_program(FLAG, *["while (atomic_exchange(&flag, 1)) {}"] * 3)),
    "polling under a lock": ("clear", c_program(
        MUTEX, f"for (int d = 0; !d;) {{ {LOCK} d = data; {UNLOCK} }}",
        f"{LOCK} data = 1; {UNLOCK}")),
    "polling for ever": ("hang", c_program(
        MUTEX, f"for (int d = 0; !d;) {{ {LOCK} d = data; {UNLOCK} }}", f"{LOCK} {UNLOCK}")),
    "rounds that are seen": ("assert", c_program(
        "atomic_int x, stop;", "while (!stop) { x++; x--; }",
        "int a = x, b = x, c = x; stop = 1; assert(!(a && !b && c))")),
    "write placed before a futile read's": ("assert hang", c_program(
        "atomic_int x;", "while (x != 2) {} assert(0)", "x = 0",
        "int zero = 0; x = 1; atomic_compare_exchange_strong(&x, &zero, 2)")),
    "weak failure": ("assert", c_program(
        FLAG, "int old = 0; assert(atomic_compare_exchange_weak(&flag, &old, 1))")),
    "weak retry": ("clear", c_program(
        FLAG,
        *["int old = flag; while (!atomic_compare_exchange_weak(&flag, &old, old + 1)) {}"] * 3,
        after="assert(flag == 3)")),
    # Locks and waits
    "deadlock": ("hang", c_program(
        MUTEX, f"{LOCK} pthread_mutex_lock(&n); pthread_mutex_unlock(&n); {UNLOCK}",
        f"pthread_mutex_lock(&n); {LOCK} {UNLOCK} pthread_mutex_unlock(&n)")),
    "foreign unlock": ("crash", c_program(MUTEX, UNLOCK)),
    "trylock": ("assert", c_program(
        MUTEX, f"{LOCK} {UNLOCK}", f"assert(!pthread_mutex_trylock(&m)); {UNLOCK}")),
    "condition": ("clear", c_program(
        COND, f"{LOCK} while (!data) pthread_cond_wait(&c, &m); {UNLOCK}", POST)),
    "spurious wake-up": ("assert", c_program(
        COND, f"{LOCK} if (!data) pthread_cond_wait(&c, &m); assert(data); {UNLOCK}", POST)),
    "wake-up lost after a spurious one": ("hang", c_program(
        COND + "atomic_int go;",
        f"{LOCK} data = 1; while (!go) pthread_cond_wait(&c, &m); {UNLOCK}",
        f"for (int d = 0; !d;) {{ {LOCK} d = data; {UNLOCK} }} go = 1; pthread_cond_signal(&c)")),
    "idle at the end": ("clear", c_program(
        COND + f"void *f(void *a) {{ {LOCK} for (;;) pthread_cond_wait(&c, &m); }}",
        before="pthread_create(t, 0, f, 0)")),
    "one signal for two": ("hang", c_program(
        COND, *[f"{LOCK} while (!data) pthread_cond_wait(&c, &m); {UNLOCK}"] * 2, POST)),
    "time-out": ("assert", c_program(
        COND, f"struct timespec t = {{1 << 30}}; {LOCK} while (!data)"
        f" assert(!pthread_cond_timedwait(&c, &m, &t)); {UNLOCK}", POST)),
    "readers": ("clear", c_program(
        RW, "pthread_rwlock_wrlock(&l); data++; pthread_rwlock_unlock(&l)",
        *["pthread_rwlock_rdlock(&l); assert(data < 2); pthread_rwlock_unlock(&l)"] * 2)),
    "readers that write": ("race", c_program(
        RW, *["pthread_rwlock_rdlock(&l); data++; pthread_rwlock_unlock(&l)"] * 2)),
    "semaphore": ("clear", c_program(
        "#include <semaphore.h>\nsem_t s; int data;", "data = 1; sem_post(&s)",
        "sem_wait(&s); assert(data)", before="sem_init(&s, 0, 0)")),
    "barrier": ("clear", c_program(
        "pthread_barrier_t b; int v[2];\n#define MEET pthread_barrier_wait(&b);",
        "v[0] = 1; MEET assert(v[1]); MEET v[1] = 0", "v[1] = 1; MEET assert(v[0]); MEET v[0] = 0",
        before="pthread_barrier_init(&b, 0, 2)")),
    "once": ("clear", c_program(
        "pthread_once_t o = PTHREAD_ONCE_INIT; int n; void f(void) { n++; }",
        *["pthread_once(&o, f); assert(n == 1)"] * 3)),
    "futex": ("clear", c_program(FUTEX, SLEEPER, "word = 1; if (waiters) FUTEX(FUTEX_WAKE, 1)")),
    "lost futex wake-up": ("hang", c_program(
        FUTEX, SLEEPER, "STORE(&word, 1, REL); if (waiters) FUTEX(FUTEX_WAKE, 1)")),
    "c11 threads": ("clear", "#include <threads.h>\n#include <assert.h>\nmtx_t m; int n;\n"
                    "int f(void *a) { mtx_lock(&m); n++; mtx_unlock(&m); thrd_exit(7); }\n"
                    "int main(void) { thrd_t t; int r; mtx_init(&m, mtx_plain);"
                    "thrd_create(&t, f, 0);"
                    " mtx_lock(&m); n++; mtx_unlock(&m); thrd_join(t, &r); assert(r + n == 9); }"),
    # Sizes, and assembly
    "16 bytes": ("clear", c_program(
        "typedef struct { long a, b; } pair; _Atomic pair v;", "v = (pair){1, 1}",
        "pair p = v; assert(p.a == p.b)")),
    "24 bytes": ("clear", c_program(
        "typedef struct { long a, b, c; } triple; _Atomic triple v;", "v = (triple){1, 1, 1}",
        "triple p = v; assert(p.a == p.c)")),
    "halves": ("clear", c_program(
        HALVES, "data = 1; STORE(&u.half[1], 1, REL)", "STORE(&u.half[0], 2, RLX)",
        "if (LOAD(&u.both, ACQ) >> 32) assert(data)", after="assert(u.both == (1L << 32) + 2)")),
    "the other half": ("assert race", c_program(
        HALVES, "data = 1; STORE(&u.half[1], 1, REL)", "u.both |= 2",
        "if (LOAD(&u.half[1], RLX) && LOAD(&u.half[0], ACQ) == 0) assert(data)")),
    "mfence": ("clear", buffering('__asm__ volatile("mfence" ::: "memory")')),
    "locked add": ("clear", buffering('__asm__ volatile("lock; addl $0,-4(%%rsp)" ::: "memory")')),
    "pause": ("assert", buffering('__asm__ volatile("pause" ::: "memory")')),
}


@pytest.mark.parametrize("name", CASES)
def test_verdict(fenceline, name):
    expected, text = CASES[name]
    assert verdict(check_program(fenceline, text)) == expected


@pytest.mark.parametrize("compiler", ["gcc -O2", "clang", "clang -O2"])
@pytest.mark.parametrize("name", [
    "relaxed store", "memcpy", "missed pulse", "counter in a loop", "counter behind a pointer",
    "test and set", "weak failure", "weak retry", "condition", "16 bytes", "mfence"])
def test_other_compilers_agree(fenceline, name, compiler):
    expected, text = CASES[name]
    text = text.replace("char a[40], b[40];", "char a[40], b[40]; void *keep[] = {a, b};")
    assert verdict(check_program(fenceline, text, "--compiler", compiler)) == expected


@pytest.mark.parametrize("code, named", [
    ('__asm__ volatile("rdtsc" ::: "rax", "rdx")', "'rdtsc'"), ("rand()", "call rand")])
def test_what_is_not_seen_is_named(fenceline, code, named):
    result = check_program(fenceline, c_program("", code))
    assert verdict(result) == "incomplete" and result["observation"] == "unknown"
    assert named in result["reason"] and "line 12" in result["reason"]
    assert result["racy"] is None


def test_a_race_is_reported_with_names_stacks_and_its_cause(fenceline):
    fenceline.write("box.h", "struct box { int tag, items[3]; } box;\n"
                             "static void fill(void) { box.items[2] = 1; }\n")
    fenceline.write("main.c", c_program('#include "box.h"\natomic_int flag;',
                                        "fill(); STORE(&flag, 1, RLX)",
                                        "if (LOAD(&flag, ACQ)) box.tag = box.items[2]"))
    text = fenceline("check", "main.c", status=1, env={"COLUMNS": "80"}).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert " ".join("""It has a RACE on box.items[2]:
        read of box.items[2] (4 bytes) by thread 2 #0 t2 main.c:14
        previous write of box.items[2] (4 bytes) by thread 1 #0 fill box.h:2 #1 t1 main.c:13
        Missing happens-before: thread 2 reads flag at line 14 from the write of thread 1 at
        line 13, but the write does not release.
        The execution:""".split()) in " ".join(text.split())
    (finding,) = fenceline.tests("check", "main.c", status=1)[0]["findings"]
    assert (finding["thread"], finding["file"], finding["line"]) == (2, "main.c", 14)


def counting(threads, argument, after=""):
    top = "atomic_int n; static void *f(void *a) { n++; return a; }"
    return c_program(top, after=after, before=(
        f"pthread_t u[{threads}]; for (long i = 0; i < {threads}; i++)"
        f" pthread_create(u + i, 0, f, (void *){argument});"
        + ("" if after else f"for (int i = 0; i < {threads}; i++) pthread_join(u[i], 0)")))


def test_each_execution_is_counted_once_on_any_number_of_cpus(fenceline):
    assert check_program(fenceline, counting(8, "i"))["executions"] == 40320


def test_like_threads_are_not_permuted(fenceline):
    assert check_program(fenceline, counting(8, "0"))["executions"] == 1


def test_hundreds_of_threads(fenceline):
    assert verdict(check_program(fenceline, counting(200, "0"))) == "clear"
    assert "256 threads" in check_program(fenceline, counting(256, "0"))["reason"]


def test_threads_that_are_told_apart_are(fenceline):
    text = counting(2, "0", after="pthread_join(u[1], 0); assert(n == 2); pthread_join(u[0], 0)")
    assert verdict(check_program(fenceline, text)) == "assert"


def test_a_search_that_cannot_finish_hunts_and_says_so(fenceline):
    result = check_program(fenceline, counting(15, "i"), "--time-limit", "2s")
    assert verdict(result) == "incomplete" and "--time-limit" in result["reason"]
    assert result["executions"] > 0


def test_a_bound_is_no_verdict(fenceline):
    result = check_program(fenceline, CASES["counter in a loop"][1], "--unroll", "5")
    assert verdict(result) == "incomplete" and result["bounded"] and "--unroll" in result["reason"]


def test_an_endless_computation_only_uses_up_the_time(fenceline):
    result = check_program(fenceline, c_program("long n;", "for (;;) n++"), "--time-limit", "0.3s")
    assert verdict(result) == "incomplete"


def test_flags_and_more_files_follow_two_dashes(fenceline):
    fenceline.write("more.c", "int data;\nvoid set(void) { data = VALUE; }\n")
    result = check_program(fenceline, c_program("void set(void);", "set()", "set()"),
                           compiler_flags=["-DVALUE=1", "more.c"])
    assert [(each["kind"], each["file"], each["line"]) for each in result["findings"]] == [
        ("race", "more.c", 2)]


@pytest.mark.parametrize("text, flags, message", [
    ("int main(void) { return missing; }", ["check"], "main.c:1:25"),
    ("int f(void) { return 0; }", ["check"], "it has no main()"),
    ("int main(void) {}", ["run"], "only check and advise take a program")])
def test_mistakes(fenceline, text, flags, message):
    done = fenceline(*flags, fenceline.write("main.c", text), status=2)
    assert message in done.stdout + done.stderr
