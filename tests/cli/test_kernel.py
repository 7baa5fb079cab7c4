"""The Linux kernel's model, its tests' results, and RCU on this machine."""
import subprocess

import pytest
from conftest import CPUS, FOREIGN, HOST, ROOT, TRIPLES, needs_two_cpus

PARAMETERS = "int *x, int *y, int *z, spinlock_t *m, struct srcu_struct *s"
RING = "exists (0:r0=0 /\\ 1:r0=0)"
MESSAGE = "exists (1:r0=1 /\\ 1:r1=0)"
BUFFERING = "exists (0:r0=1 /\\ 1:r0=1)"
FENCED = "WRITE_ONCE(*y, 1); smp_mb(); r0 = READ_ONCE(*x);"
WRITER = "WRITE_ONCE(*x, 1); smp_wmb(); WRITE_ONCE(*y, 1);"
ECHO = "r0 = READ_ONCE(*y); if (r0) WRITE_ONCE(*x, 1);"
UPDATER = "WRITE_ONCE(*y, 1); synchronize_rcu(); r0 = READ_ONCE(*x);"
READER = "rcu_read_lock(); WRITE_ONCE(*x, 1); r0 = READ_ONCE(*y); rcu_read_unlock();"
HANDED_OVER = ("r1 = srcu_down_read(s); WRITE_ONCE(*x, 1); WRITE_ONCE(*z, r1 + 1);",
               "do { r1 = READ_ONCE(*z); } while (!r1); r0 = READ_ONCE(*y); "
               "srcu_up_read(s, r1 - 1);",
               "WRITE_ONCE(*y, 1); synchronize_srcu(s); r0 = READ_ONCE(*x);")


def kernel(*threads, condition=RING, result=None):
    bodies = "".join(f"P{i}({PARAMETERS}) {{ int r0; int r1; {code} }}\n"
                     for i, code in enumerate(threads))
    return f"C t\n{f'(* Result: {result} *)' if result else ''}\n{{}}\n{bodies}{condition}\n"


def between(code):
    return kernel(f"WRITE_ONCE(*x, 1); {code}; r0 = READ_ONCE(*y);", FENCED)


# The verdicts are those that the kernel's documentation gives, and herd7 agrees with each.
VERDICTS = {
    "xchg": (between("r1 = xchg(z, 1)"), "never"),
    "xchg_acquire": (between("r1 = xchg_acquire(z, 1)"), "sometimes"),
    "cmpxchg": (between("r1 = cmpxchg(z, 0, 1)"), "never"),
    "failed cmpxchg": (between("r1 = cmpxchg(z, 5, 1)"), "sometimes"),
    "atomic_inc": (between("atomic_inc(z)"), "sometimes"),
    "after_atomic": (between("atomic_inc(z); smp_mb__after_atomic()"), "never"),
    "before_atomic": (between("smp_mb__before_atomic(); atomic_inc(z)"), "never"),
    "before_atomic, after it": (between("atomic_inc(z); smp_mb__before_atomic()"), "sometimes"),
    "unlock and lock": (between("spin_lock(m); spin_unlock(m); spin_lock(m)"), "sometimes"),
    "after_unlock_lock": (between(
        "spin_lock(m); spin_unlock(m); spin_lock(m); smp_mb__after_unlock_lock()"), "never"),
    "after_spinlock": (between("spin_lock(m); smp_mb__after_spinlock()"), "never"),
    "a grace period is a fence": (between("synchronize_rcu()"), "never"),
    "a read side is none": (between("rcu_read_lock(); rcu_read_unlock()"), "sometimes"),
    "after_srcu_read_unlock": (between(
        "r1 = srcu_read_lock(s); srcu_read_unlock(s, r1); smp_mb__after_srcu_read_unlock()"),
        "never"),
    "rmb and no return": (kernel(
        WRITER, "atomic_inc(y); smp_rmb(); r1 = READ_ONCE(*x);",
        condition="exists (y=2 /\\ 1:r1=0)"), "sometimes"),
    "control to a read": (kernel(
        WRITER, "r0 = READ_ONCE(*y); if (r0) r1 = READ_ONCE(*x);", condition=MESSAGE), "sometimes"),
    "control to a write": (kernel(
        "r0 = READ_ONCE(*x); if (r0 >= 0) WRITE_ONCE(*y, 1);", ECHO, condition=BUFFERING), "never"),
    "control ends": (kernel(
        "r0 = READ_ONCE(*x); if (r0) r1 = 1; WRITE_ONCE(*y, r1);", ECHO, condition=BUFFERING),
        "sometimes"),
    "is_locked": (kernel(
        "WRITE_ONCE(*x, 1); smp_wmb(); spin_lock(m); spin_unlock(m);",
        "r0 = spin_is_locked(m); smp_rmb(); r1 = READ_ONCE(*x);", condition=MESSAGE), "never"),
    "trylock": (kernel(
        "r0 = spin_trylock(m);", "r0 = spin_trylock(m);", condition=BUFFERING), "never"),
    "rcu": (kernel(READER, UPDATER), "never"),
    "nested rcu": (kernel(
        "rcu_read_lock(); rcu_read_lock(); WRITE_ONCE(*x, 1); rcu_read_unlock();"
        "r0 = READ_ONCE(*y); rcu_read_unlock();", UPDATER), "never"),
    "two sections": (kernel(
        "rcu_read_lock(); WRITE_ONCE(*x, 1); rcu_read_unlock();"
        "rcu_read_lock(); r0 = READ_ONCE(*y); rcu_read_unlock();", UPDATER), "never"),
    "no section": (kernel("WRITE_ONCE(*x, 1); r0 = READ_ONCE(*y);", UPDATER), "sometimes"),
    "rcu is not srcu": (kernel(READER, UPDATER.replace("rcu()", "srcu(s)")), "sometimes"),
}


@pytest.mark.parametrize("name", VERDICTS)
def test_the_kernels_model_is_the_default(fenceline, name):
    text, verdict = VERDICTS[name]
    checked = fenceline.check(text)
    assert (checked["model"], checked["observation"]) == ("lkmm", verdict)


def test_every_architectures_mapping_keeps_the_promise(fenceline):
    for index, (text, _) in enumerate(VERDICTS.values()):
        fenceline.write(f"all/{index}.litmus", text)
    checked = fenceline.tests("check", "all", "kernel", "--arch", "all")
    assert len(checked) == len(TRIPLES) * (len(VERDICTS) + 15)
    assert {(test["promise"], len(test["broken"])) for test in checked} == {("lkmm", 0)}


def test_publishing_null_is_where_the_kernel_breaks_it(fenceline):
    text = kernel("WRITE_ONCE(*x, 1); rcu_assign_pointer(*y, 0);",
                  "r0 = smp_load_acquire(y); r1 = READ_ONCE(*x);",
                  condition="exists (1:r0=0 /\\ 1:r1=0)").replace("{}", "{ y = 1; }")
    checked = fenceline.check(text)
    assert checked["observation"] == "never" and "NULL" in checked["warnings"][0]
    assert fenceline.check(text, "--arch", "aarch64", status=1)["broken"]


@pytest.mark.parametrize("threads, result, status", [
    ((READER, UPDATER), "Never", 0), ((READER, UPDATER), "Sometimes", 1),
    ((READER, UPDATER), "Maybe", 0), ((READER, UPDATER), "Never DATARACE", 1),
    ((READER, UPDATER), "DEADLOCK", 1),
    (("*x = 1; r0 = *y;", "*y = 1; r0 = *x;"), "Sometimes DATARACE", 0),
    (("*x = 1; r0 = *y;", "*y = 1; r0 = *x;"), "Sometimes", 1),
    ((READER, f"rcu_read_lock(); {UPDATER} rcu_read_unlock();"), "DEADLOCK", 0),
    ((READER, f"rcu_read_lock(); {UPDATER} rcu_read_unlock();"), "Never", 1),
    ((FENCED, "spin_lock(m); spin_lock(m); r0 = 0;"), "DEADLOCK", 0)])
def test_a_result_comment_is_an_expectation(fenceline, threads, result, status):
    assert fenceline.check(kernel(*threads, result=result), status=status)["expect"]


def test_slips_are_named(fenceline):
    assert "not checked" in fenceline.check(kernel(READER, UPDATER, result="Nevr"))["warnings"][0]
    mixed = fenceline.check(kernel(FENCED, "atomic_store(x, 1); r0 = READ_ONCE(*y);"))
    assert "C11" in mixed["warnings"][0] and mixed["model"] == "cpp20"
    unmatched = fenceline.check(kernel(READER.replace("rcu_read_unlock();", ""), UPDATER))
    assert [flag["name"] for flag in unmatched["flags"]] == ["unmatched-rcu-lock"]
    assert "RCU" in fenceline.check(kernel(READER, UPDATER), "--model", "cpp20")["reason"]


@pytest.mark.parametrize("name, words", [
    ("kernel-publish", ["cycle in hb", "-wmb->", "-rmb->"]),
    ("kernel-wake-up", ["cycle in pb", "-mb->"]),
    ("kernel-rcu", ["cycle in rb", "-back-to-lock->"])])
def test_an_explanation_speaks_the_kernels_terms(fenceline, name, words):
    explanation = fenceline("check", name, "--explain").stdout
    assert [word for word in words if word not in explanation] == []


def test_a_test_comes_back_from_yaml(fenceline):
    for index, (text, _) in enumerate(VERDICTS.values()):
        fenceline.write(f"c/{index}.litmus", text.replace("C t", f"C t{index}"))
    fenceline("convert", "c", "kernel", "--to", "yaml", "--out", "yaml")
    fenceline("convert", "yaml", "--to", "litmus", "--out", "again")
    first, *others = ({test["name"]: (test["model"], test["states"])
                       for test in fenceline.tests("check", *paths)}
                      for paths in (["c", "kernel"], ["yaml"], ["again"]))
    assert others == [first, first]


@pytest.mark.parametrize("flags", [[], ["--cpus", CPUS[0]],
                                   *(["--arch", arch] for arch in FOREIGN)])
def test_the_rcu_guarantee_holds(fenceline, flags):
    fenceline.write("t.litmus", kernel(*HANDED_OVER, condition="exists (1:r0=0 /\\ 2:r0=0)"))
    results = fenceline.tests("run", "kernel-rcu", "kernel-rcu-barrier", "kernel-srcu", "t.litmus",
                              "-n", "5000", *flags)
    assert [(test["iterations"], test["positive"], test["source_model"]) for test in results] == [
        (5000, 0, "lkmm")] * 4


@needs_two_cpus
def test_without_the_grace_period_it_is_broken(fenceline):
    assert fenceline.hunt(kernel(READER, FENCED))["positive"] > 0


@needs_two_cpus
@pytest.mark.skipif(HOST != "x86_64", reason="the faulty compiler knows only x86")
def test_without_membarrier_it_is_a_violation(fenceline):
    done = fenceline("run", "kernel-rcu-barrier", "--until", "seen", "--time", "2m", status=1,
                     env={"CC": f"{ROOT}/tests/cli/faulty-cc 1"})
    assert "A state that tso or lkmm forbids was seen" in done.stdout


def test_a_reader_has_no_fence(fenceline):
    for arch in TRIPLES:
        reader = fenceline("show", "kernel-rcu", "--arch", arch).stdout.split("/* thread")[1]
        assert not any(word in reader for word in ["fence", "lock", "xchg", "dmb", "sync", "ldar"])


def test_a_test_that_would_hang_is_not_run(fenceline):
    text = kernel(READER, f"rcu_read_lock(); {UPDATER} rcu_read_unlock();")
    assert "deadlocks" in fenceline.run(text, status=2)["message"]


def test_an_export_has_grace_periods_too(fenceline):
    program = fenceline("export", "kernel-rcu", "kernel-rcu-barrier", "--out", "b").stdout.strip()
    subprocess.run([program, "-n", "5000", "--out", "r"], cwd=fenceline.folder, check=True,
                   capture_output=True)
    merged = fenceline.tests("merge", "r", "--out", "m")
    assert [(test["iterations"], test["positive"]) for test in merged] == [(5000, 0)] * 2


def test_a_model_comes_with_its_bell_its_includes_and_its_config(fenceline):
    fenceline.write("k/own.bell", "enum Barriers = 'mb || 'never-used\nlet full = Mb")
    fenceline.write("k/own.cat", 'include "lock.cat"\ninclude "order.cat"\nacyclic order')
    fenceline.write("lib/order.cat", 'let order = fr | (if "on" then fencerel(full) else 0)')
    fenceline.write("k/own.cfg", "macros own.def\nbell own.bell\nmodel own.cat\nvariant on\n")
    text = between("smp_mb()")
    assert "-I" in fenceline("check", "SB", "--model", "k/own.cat", status=2).stderr
    for flags, verdict in [("k/own.cat", "sometimes"), ("k/own.cat --variant on", "never"),
                           ("k/own.cfg", "never")]:
        result = fenceline.check(text, "-I", "lib", "--model", *flags.split())
        assert result["observation"] == verdict
