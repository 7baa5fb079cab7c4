"""A verdict says what it covers."""
import pytest

from conftest import TRIPLES, cpp, states

# Thread 0 reaches its store buffering only after that many turns.
LATE = """threads:
  - |
    while (!load(go) && n < {turns}) n++
    if (n == {turns}) {{ store(x, 1, {order}); r0 = load(y, {order}) }} else r0 = 2
  - store(y, 1, {order}); r0 = load(x, {order}); store(go, 1)
forbidden: 0:r0=0 /\\ 1:r0=0
"""
ENDLESS = "threads:\n  - while (!load(go)) r0++\n  - store(go, 1)\nforbidden: 0:r0 < 0\n"


def late(turns=20, order="raw"):
    return LATE.format(turns=turns, order=order)


@pytest.mark.parametrize("target", [[], ["--model", "lkmm"], ["--arch", "aarch64"]])
def test_the_bound_grows_until_the_search_is_complete(fenceline, target):
    result = fenceline.check(late(), *target)
    assert result["complete"] and result["observation"] == "sometimes"


def test_a_bound_that_cuts_a_loop_gives_no_verdict(fenceline):
    result = fenceline.check(late(), "--unroll", 5, "--strict", status=1)
    assert (result["complete"], result["observation"]) == (False, "unknown")
    assert result["bounded"] and result["racy"] is None and "--unroll" in result["reason"]


def test_what_was_found_is_still_sometimes(fenceline):
    result = fenceline.check(ENDLESS.replace("< 0", "= 2"), "--unroll", 3)
    assert (result["complete"], result["observation"]) == (False, "sometimes")


def test_a_loop_with_no_end_is_incomplete_when_the_time_is_up(fenceline):
    result = fenceline.check(ENDLESS, "--time-limit", "300ms", "--strict", status=1)
    assert (result["complete"], result["observation"]) == (False, "unknown")


@pytest.mark.parametrize("claim", ["expect: {sc: never}", "racy: {rc11: false}",
                                   "hangs: {sc: false}"])
def test_no_expectation_passes_on_an_incomplete_search(fenceline, claim):
    result = fenceline.check(ENDLESS + claim, "--unroll", 2, status=1)
    assert result["expect"][0]["found"] == "unknown"


def test_nor_does_a_result_comment(fenceline):
    text = ("C count\n(* Result: Never *)\n{}\n"
            "P0(int *x) { int r0 = 0; while (!READ_ONCE(*x)) r0++; }\n"
            "P1(int *x) { WRITE_ONCE(*x, 1); }\nexists (0:r0=9)\n")
    assert not fenceline.check(text, "--unroll", 2, status=1)["complete"]


@pytest.mark.parametrize("text", [
    "threads: ['for (i = 0; i < 100000; i++) r0 += i; store(x, 1)', r0 = load(x)]\n"
    "observe: [0:r0]",
    "threads: ['for (i = 0; i < 100; i++) fetch_add(x, 49999500); r0 = load(x)', r0 = load(y)]\n"
    "observe: [0:r0]",
    cpp("volatile int n = 100000;", "for (long i = 0, end = n; i < end; ++i) "
        '{ r0 += i; asm volatile(""); }'),
])
def test_a_loop_that_no_other_thread_steers_has_no_bound(fenceline, text):
    result = fenceline.check(text, "--unroll", 1)
    assert result["complete"] and states(result) == ["0:r0=4999950000;"]


@pytest.mark.parametrize("arch", TRIPLES)
def test_a_slow_path_is_judged(fenceline, arch):
    enter = ("int tries = 0; while (taken.exchange(true) && ++tries < 12) {} "
             "r0 = inside.fetch_add(1); inside.fetch_sub(1); taken = false;")
    text = cpp("std::atomic<int> taken, inside;", enter, enter,
               tail="forbidden: 0:r0=1\n")
    assert fenceline.check(text, "--arch", arch)["observation"] == "sometimes"


def test_a_run_forbids_nothing_by_a_bounded_list(fenceline):
    result = fenceline.run(ENDLESS, "--unroll", 1, "--time", "100ms")
    assert not result["complete"] and "loop" in result["model_note"]
    assert "forbidden" not in {row["verdict"] for row in result["states"]}
    assert "not judged" in fenceline("run", "t.yaml", "SB", "--unroll", 1, "-n", 10).stdout.lower()


def test_advice_neither_weakens_nor_writes_on_an_incomplete_search(fenceline):
    text = late(order="seq_cst")
    name = fenceline.write("t.yaml", text)
    (result,) = fenceline.tests("advise", name, "--write", "--estimate", "--unroll", 3, status=1)
    assert not result["complete"] and not result["proved"] and not result["fixes"]
    assert (fenceline.folder / name).read_text() == text
    (result,) = fenceline.tests("advise", name, "--write", "--estimate")
    assert result["complete"] and fenceline.check((fenceline.folder / name).read_text(), "--strict")


def test_races_are_unknown_where_they_were_not_looked_for(fenceline):
    text = "threads: ['store(x, 1, plain)', 'r0 = load(x, plain)']"
    assert fenceline.check(text)["racy"] is True
    assert fenceline.check(text, "--arch", "aarch64")["racy"] is None
    assert fenceline.check(text.replace("plain", "raw"))["racy"] is False
