"""The kernel's primitives beyond its model's core: their ordering, their code, and advice."""
import re
from collections import Counter

import pytest
from conftest import HOST, ROOT, TRIPLES

GLOBALS = """
static int x, y, z;
static unsigned long bits, set = 1, map[2];
static refcount_t none, one = REFCOUNT_INIT(1), two = REFCOUNT_INIT(2);
static struct kref counted = { REFCOUNT_INIT(2) };
static seqcount_t seq;
static DEFINE_SPINLOCK(s);
static DEFINE_MUTEX(m);
static DEFINE_RWLOCK(l);
static DECLARE_RWSEM(sem);
static DEFINE_SEQLOCK(sl);
static DEFINE_SRCU(domain);
static struct rcu_head head;
static void mark(struct rcu_head *unused) { WRITE_ONCE(y, 1); }
static void look(struct kref *unused) { WRITE_ONCE(z, READ_ONCE(x) + 1); }
"""
STALE = "1:r0=1 /\\ 1:r1=0"
X, Y = "WRITE_ONCE(x, 1);", "WRITE_ONCE(y, 1);"
READ_BOTH = "r0 = READ_ONCE(y); r1 = READ_ONCE(x);"


def kernel(*threads, condition):
    bodies = "".join(f"P{i}(void)\n{{\n\tint r0, r1;\n\tunsigned long flags;\n\t"
                     + code.replace("; ", ";\n\t") + "\n}\n" for i, code in enumerate(threads))
    return f"C t\n{{}}\n{GLOBALS}{bodies}exists ({condition})\n"


def fences(code):
    """Store buffering, with the code in the place of one smp_mb()."""
    return kernel(f"{X} {code}; r0 = READ_ONCE(y);", f"{Y} smp_mb(); r0 = READ_ONCE(x);",
                  condition="0:r0=0 /\\ 1:r0=0")


def passes(send, receive):
    """Message passing. `receive` is true if it has seen `send`."""
    return kernel(f"{X} {send};", f"r0 = {receive}; r1 = READ_ONCE(x);", condition=STALE)


def excludes(first, second=None):
    """Whether one section can see half of another. Each is a lock and an unlock."""
    (lock, unlock), (other_lock, other_unlock) = first, second or first
    return kernel(f"{lock}; {X} {Y} {unlock};", f"{other_lock}; {READ_BOTH} {other_unlock};",
                  condition=f"({STALE}) \\/ (1:r0=0 /\\ 1:r1=1)")


def tries(trylock, unlock):
    return f"while (!{trylock}) cpu_relax()", unlock


def outlives(enter, leave, wait=f"{X} call_rcu(&head, mark);"):
    """Whether a reader can see what follows a grace period, and miss what came before it."""
    return kernel(wait, f"{enter}; r1 = READ_ONCE(x); r0 = READ_ONCE(y); {leave};", condition=STALE)


WRITE, READ = ("write_lock(&l)", "write_unlock(&l)"), ("read_lock(&l)", "read_unlock(&l)")
DOWN = ("down_write(&sem)", "up_write(&sem)")
SEQ = ("write_seqcount_begin(&seq)", "write_seqcount_end(&seq)")
ACQUIRED = "test_bit_acquire(0, &bits)"
FORBIDDEN = {
    "test_and_set_bit": fences("test_and_set_bit(0, &bits)"),
    "test_and_set_bit, already set": fences("test_and_set_bit(0, &set)"),
    "test_and_clear_bit, already clear": fences("test_and_clear_bit(63, &bits)"),
    "test_and_change_bit": fences("test_and_change_bit(70, map)"),
    "a bit that varies": fences("test_and_set_bit(READ_ONCE(z) + 64, map)"),
    "set_bit, and after": fences("set_bit(0, &bits); smp_mb__after_atomic()"),
    "before, and clear_bit": fences("smp_mb__before_atomic(); clear_bit(0, &set)"),
    "test_bit_acquire": passes("smp_wmb(); change_bit(0, &bits)", ACQUIRED),
    "clear_bit_unlock": passes("clear_bit_unlock(0, &set)", "!test_and_set_bit_lock(0, &set)"),
    "__clear_bit_unlock": passes("__clear_bit_unlock(0, &set)", "!test_bit_acquire(0, &set)"),
    "bit_spin_lock": excludes(("bit_spin_lock(5, &bits)", "bit_spin_unlock(5, &bits)")),
    "smp_cond_load_acquire": passes("smp_store_release(&y, 1)", "smp_cond_load_acquire(&y, VAL)"),
    "refcount_dec": passes("refcount_dec(&two)", "refcount_read(&two) == 1; smp_rmb()"),
    "refcount_dec_and_test": passes("refcount_dec_and_test(&two)", "refcount_dec_and_test(&two)"),
    "the last put is before a plain write": kernel(
        "r0 = x; refcount_dec_and_test(&two);", "if (refcount_dec_and_test(&two)) x = 1;",
        condition="0:r0=1"),
    "refcount_inc_not_zero, before a write": kernel(
        "r0 = READ_ONCE(x); refcount_set_release(&none, 1);",
        f"if (refcount_inc_not_zero(&none)) {X}", condition="0:r0=1"),
    "refcount_inc_not_zero_acquire": passes("refcount_set_release(&none, 1)",
                                            "refcount_inc_not_zero_acquire(&none)"),
    "refcount_dec_if_one": passes("refcount_dec_if_one(&one)", "!refcount_read(&one); smp_rmb()"),
    "refcount_dec_and_lock": passes("if (refcount_dec_and_lock(&two, &s)) spin_unlock(&s)",
                                    "refcount_dec_and_lock(&two, &s); if (r0) spin_unlock(&s)"),
    "refcount_dec_and_mutex_lock": passes(
        "if (refcount_dec_and_mutex_lock(&two, &m)) mutex_unlock(&m)",
        "refcount_dec_and_mutex_lock(&two, &m); if (r0) mutex_unlock(&m)"),
    "kref_put": kernel(f"{X} kref_put(&counted, look);", "kref_put(&counted, look);",
                       condition="z!=2"),
    "seqcount": excludes(SEQ, ("do { flags = read_seqcount_begin(&seq)",
                               "} while (read_seqcount_retry(&seq, flags))")),
    "seqlock": excludes(("write_seqlock_irqsave(&sl, flags)",
                         "write_sequnlock_irqrestore(&sl, flags)"),
                        ("do { flags = read_seqbegin(&sl)", "} while (read_seqretry(&sl, flags))")),
    "mutex": excludes(("mutex_lock(&m)", "mutex_unlock(&m)")),
    "mutex_trylock": excludes(tries("mutex_trylock(&m)", "mutex_unlock(&m)")),
    "writers": excludes(WRITE),
    "a writer and a reader": excludes(WRITE, READ),
    "their trylocks": excludes(tries("write_trylock(&l)", WRITE[1]),
                               tries("read_trylock(&l)", READ[1])),
    "their irq forms": excludes(
        ("write_lock_irqsave(&l, flags)", "write_unlock_irqrestore(&l, flags)"),
        ("read_lock_bh(&l)", "read_unlock_bh(&l)")),
    "rwsem": excludes(DOWN, ("down_read(&sem)", "up_read(&sem)")),
    "downgrade_write": excludes((DOWN[0], "downgrade_write(&sem); up_read(&sem)"), DOWN),
    "spin_lock_irqsave": excludes(("spin_lock_irqsave(&s, flags)",
                                   "spin_unlock_irqrestore(&s, flags)"),
                                  tries("spin_trylock_bh(&s)", "spin_unlock_bh(&s)")),
    "after spin_lock_irq": fences("spin_lock_irq(&s); smp_mb__after_spinlock()"),
    "call_rcu": outlives("rcu_read_lock()", "rcu_read_unlock()"),
    "call_srcu": outlives("flags = srcu_read_lock(&domain)", "srcu_read_unlock(&domain, flags)",
                          f"{X} call_srcu(&domain, &head, mark);"),
    "disabled preemption is a reader": outlives("preempt_disable()", "preempt_enable()"),
    "and so is a _bh lock": outlives("spin_lock_bh(&s)", "spin_unlock_bh(&s)"),
    "rcu_barrier": kernel("call_rcu(&head, mark); rcu_barrier(); r0 = READ_ONCE(y);",
                          condition="0:r0=0"),
    "a callback that is not queued": kernel(
        "if (READ_ONCE(x)) return; call_rcu(&head, mark); r0 = 1;", X,
        condition="(y=1 /\\ 0:r0=0) \\/ (y=0 /\\ 0:r0=1)"),
    "likely keeps a dependency": kernel(
        f"r0 = READ_ONCE(x); if (likely(r0)) {Y}", f"r0 = READ_ONCE(y); if (unlikely(r0)) {X}",
        condition="0:r0=1"),
}
ALLOWED = {
    "set_bit": fences("set_bit(0, &bits)"),
    "test_and_set_bit_lock": fences("test_and_set_bit_lock(0, &bits)"),
    "clear_bit_unlock": fences("clear_bit_unlock(0, &set)"),
    "test_bit": passes("smp_wmb(); set_bit(0, &bits)", "test_bit(0, &bits)"),
    "clear_bit": passes("clear_bit(0, &set)", "!test_and_set_bit_lock(0, &set)"),
    "a failed test_and_set_bit_lock": passes("smp_wmb(); set_bit(0, &bits)",
                                             "test_and_set_bit_lock(0, &bits)"),
    "smp_cond_load_relaxed": passes("smp_store_release(&y, 1)", "smp_cond_load_relaxed(&y, VAL)"),
    "refcount_inc": passes("refcount_inc(&one)", "refcount_read(&one) == 2; smp_rmb()"),
    "refcount_inc_not_zero": passes("refcount_set_release(&none, 1)",
                                    "refcount_inc_not_zero(&none)"),
    "a put that is not the last": passes(
        "smp_wmb(); refcount_inc(&one)",
        "refcount_read(&one) == 2 && !refcount_dec_and_test(&one)"),
    "refcount_dec_if_one": passes("refcount_dec(&two)", "refcount_dec_if_one(&two)"),
    "refcount_dec_and_test": fences("refcount_dec_and_test(&two)"),
    "a seqcount with no retry": excludes(SEQ, ("read_seqcount_begin(&seq)", "barrier()")),
    "a mutex is no fence": fences("mutex_lock(&m); mutex_unlock(&m)"),
    "a failed mutex_trylock": passes("smp_wmb(); mutex_lock(&m)",
                                     "!mutex_trylock(&m); if (!r0) mutex_unlock(&m)"),
    "readers overlap": excludes(READ),
    "an irq lock is no fence": fences("spin_lock_irq(&s); spin_unlock_irq(&s)"),
    "call_rcu and no reader": outlives("barrier()", "barrier()"),
    "call_rcu does not wait": kernel("call_rcu(&head, mark); r0 = READ_ONCE(y);",
                                     condition="0:r0=0"),
    "call_rcu is no fence": fences("call_rcu(&head, look)").replace("struct kref *unused",
                                                                    "struct rcu_head *unused"),
}


def write_all(fenceline):
    for kind, cases in [("never", FORBIDDEN), ("sometimes", ALLOWED)]:
        for name, text in cases.items():
            name = kind + "-" + re.sub(r"\W+", "-", name)
            fenceline.write(f"all/{name}.litmus", text.replace("C t", f"C {name}", 1))
    return len(FORBIDDEN) + len(ALLOWED)


def wrong(results):
    return [(each["name"], each["observation"], each.get("message"), each["findings"],
             each["flags"]) for each in results
            if each["observation"] != each["name"].split("-")[0] or each["findings"]
            or each["flags"] or not each["complete"]]


def test_each_has_the_ordering_that_the_kernel_documents(fenceline):
    count = write_all(fenceline)
    results = fenceline.tests("check", "all", status=None)
    assert len(results) == count and {each["model"] for each in results} == {"lkmm"}
    assert wrong(results) == []


def test_their_code_is_sound_on_every_architecture(fenceline):
    count = write_all(fenceline) + len(list(ROOT.glob("litmus/kernel-fixes/*")))
    for flags in [("--arch", "all"), ("--arch", "aarch64,riscv64", "--features", "lse,zacas")]:
        results = fenceline.tests("check", "all", "kernel-fixes", *flags, status=None)
        assert len(results) == count * (len(TRIPLES) if len(flags) == 2 else 2)
        assert [(each["name"], each["arch"], each.get("broken"), each.get("promise_note"))
                for each in results if each.get("broken") != [] or not each["complete"]
                or each.get("promise_note", "a race")[-6:] != "a race"] == []


def test_they_run_and_show_nothing_that_is_forbidden(fenceline):
    count = write_all(fenceline)
    results = fenceline.tests("run", "all", "-n", 1000)
    assert [each["status"] for each in results] == ["ok"] * count
    assert [each["name"] for each in results
            if each["name"].startswith("never") and each["positive"]] == []


def test_they_keep_their_meaning_when_converted(fenceline):
    write_all(fenceline)
    (fenceline.folder / "all/never-a-bit-that-varies.litmus").unlink()  # herd's C cannot shift so
    for form in ["yaml", "litmus"]:
        fenceline("convert", "all", "--to", form, "--out", form)
        assert wrong(fenceline.tests("check", form, status=None)) == []


@pytest.mark.parametrize("arch, instructions", [
    ("x86_64", ["lock btsq $3", "lock btrq $4", "lock orq $32"]),
    ("riscv64", ["amoor.d.aqrl", "amoand.d.rl"])])
def test_bit_operations_have_the_kernels_instructions(fenceline, arch, instructions):
    code = "r0 = test_and_set_bit(3, &bits); clear_bit_unlock(4, &bits); set_bit(5, &bits);"
    fenceline.write("t.litmus", kernel(code, condition="0:r0=0"))
    shown = " ".join(fenceline("show", "t.litmus", "--arch", arch).stdout.split())
    assert all(each in shown for each in instructions) and "cmpxchg" not in shown


def test_ten_fixes_from_the_kernels_history_fail_before_and_pass_after(fenceline):
    results = fenceline.tests("check", "kernel-fixes")
    assert len(results) == 20
    for each in results:
        is_before = each["name"].endswith("+before")
        assert each["observation"] == ("sometimes" if is_before else "never")
        assert each["complete"] and (is_before or not each["findings"]) and not each["warnings"]


@pytest.mark.parametrize("code, goes_on", [
    ("BUG_ON(READ_ONCE(x))", False), ("if (READ_ONCE(x)) BUG()", False),
    ("WARN_ON(READ_ONCE(x))", True), ('WARN_ONCE(READ_ONCE(x), "x is %d, (*so)", x)', True),
    ("refcount_inc(READ_ONCE(x) ? &none : &one)", True),
    ("refcount_dec(READ_ONCE(x) ? &one : &two)", True)])
def test_a_bug_or_a_warning_is_a_finding_at_its_line(fenceline, code, goes_on):
    text = kernel(f"{code}; r0 = 1;", X, condition="0:r0=0")
    checked = fenceline.check(text, "--strict", status=1)
    (finding,) = checked["findings"]
    assert finding["kind"] == "assert" and code in text.splitlines()[finding["line"] - 1]
    assert checked["observation"] == ("never" if goes_on else "sometimes")


def test_warn_on_gives_its_condition(fenceline):
    text = kernel("if (WARN_ON(2 * READ_ONCE(x))) r0 = 1;", X, condition="0:r0=1")
    assert fenceline.check(text)["observation"] == "sometimes"


def test_taking_two_mutexes_in_both_orders_hangs(fenceline):
    both = "mutex_lock(&{0}); mutex_lock(&{1}); mutex_unlock(&{1}); mutex_unlock(&{0});"
    checked = fenceline.check(kernel(both.format("m", "sem"), both.format("sem", "m"),
                                     condition="x=0"))
    assert [finding["kind"] for finding in checked["findings"]] == ["hang"]


def test_freeing_with_no_grace_period_races(fenceline):
    text = (ROOT / "litmus/kernel/kernel-call-rcu.litmus").read_text().replace("Result", "")
    assert not fenceline.check(text.replace("call_rcu(&old.rcu, reclaim)",
                                            "kfree_rcu(&old, rcu)"))["racy"]
    assert fenceline.check(text.replace("call_rcu(&old.rcu, reclaim)", "kfree(&old)"))["racy"]


def advised(fenceline, text, *flags):
    fenceline.write("t.litmus", text)
    (advice,) = fenceline.tests("advise", "t.litmus", *flags)
    mended = advice["fixes"][0]["text"]
    assert fenceline.check(mended)["observation"] == "never"
    return [line.strip() for line in Counter(mended.splitlines()) - Counter(text.splitlines())]


@pytest.mark.parametrize("text, lines", [
    (ALLOWED["test_bit"], ["r0 = test_bit_acquire(0, &bits);"]),
    (ALLOWED["clear_bit"], ["clear_bit_unlock(0, &set);"]),
    (ALLOWED["set_bit"], ["smp_mb__before_atomic();"]),
    (ALLOWED["smp_cond_load_relaxed"], ["r0 = smp_cond_load_acquire(&y, VAL);"]),
    (ALLOWED["refcount_inc_not_zero"], ["r0 = refcount_inc_not_zero_acquire(&none);"]),
    (ALLOWED["an irq lock is no fence"], ["smp_mb__after_spinlock();"])])
def test_advice_is_in_the_kernels_idiom(fenceline, text, lines):
    found = advised(fenceline, text, "--estimate")
    assert found == lines or found == [line.replace("before", "after") for line in lines]


def test_advice_mends_a_function_once_for_all_its_callers(fenceline):
    text = ("C t\n{}\nint x, y;\nstatic int enter(int *mine, int *other)\n{\n"
            "\tWRITE_ONCE(*mine, 1);\n\treturn READ_ONCE(*other);\n}\n"
            "P0(void) { int r0 = enter(&x, &y); }\nP1(void) { int r0 = enter(&y, &x); }\n"
            "exists (0:r0=0 /\\ 1:r0=0)\n")
    assert advised(fenceline, text, *["--estimate"] * (HOST != "x86_64")) == ["smp_mb();"]


@pytest.mark.parametrize("file", sorted(ROOT.glob("litmus/kernel-fixes/*+before.litmus")),
                         ids=lambda file: file.stem)
def test_advice_mends_each_of_the_kernels_bugs(fenceline, file):
    assert advised(fenceline, re.sub(r"Result:.*", "", file.read_text()), "--estimate")


def test_advice_names_barriers_as_the_kernel_does(fenceline):
    fenceline.write("t.litmus", passes(f"smp_mb(); {Y}", "READ_ONCE(y)"))
    (advice,) = fenceline.tests("advise", "t.litmus", "--estimate")
    changes = {each["change"] for fix in advice["fixes"] for each in fix["changes"]}
    assert "remove smp_mb()" in changes and not any("fence" in each for each in changes)
