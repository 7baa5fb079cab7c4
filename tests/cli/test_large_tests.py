"""Hangs, the time limit, and the short cuts that a large search takes."""
import itertools

import pytest

from conftest import ROOT, TRIPLES, states


def threads(*bodies, question=""):
    return "threads:\n" + "".join(f"  - |\n    {body}\n" for body in bodies) + question


SPIN_LOCK = "while (exchange(m, 1, acquire)) {}; store(x, load(x, plain) + 1, plain); "


@pytest.mark.parametrize("arch", [[], *(["--arch", arch] for arch in TRIPLES)])
@pytest.mark.parametrize("bodies, hangs", [
    (["store(x, 1)", "while (!load(x)) {}"], False),
    (["store(x, 1); store(x, 0)", "while (!load(x)) {}"], True),
    (["r0 = 0; while (!cas_weak(x, 0, 1)) {}", "r0 = load(x)"], False),
    ([SPIN_LOCK + "store(m, 0, release)"] * 2, False),
    ([SPIN_LOCK + "store(m, 0, release)", SPIN_LOCK + "r0 = 1"], True),
    (["lock(a); lock(b); unlock(b); unlock(a)", "lock(b); lock(a); unlock(a); unlock(b)"], True)])
def test_hangs(fenceline, bodies, hangs, arch):
    result = fenceline.check(threads(*bodies), *arch)
    assert bool(result["hangs"]) == hangs and not result["bounded"]


def test_a_hang_is_shown_and_is_a_strict_finding(fenceline):
    arguments = ["check", ROOT / "litmus/structures", "--arch", "aarch64", "--name"]
    fenceline(*arguments, "mcs-lock+release", "--strict")
    printed = fenceline(*arguments, "mcs-lock+raw", "--strict", "--explain", status=1).stdout
    assert "It can HANG" in printed and "which never ends" in printed


@pytest.mark.parametrize("arch", TRIPLES)
def test_each_machines_model_can_judge_the_structures(fenceline, arch):
    results = fenceline.tests("check", ROOT / "litmus/structures", "--arch", arch)
    assert {each["observation"] for each in results} == {"never"}


def test_the_time_limit(fenceline):
    text = threads(*(f"store(x, {i}); r0 = load(x); store(x, r0 + 9); r1 = load(x)"
                     for i in range(7)), question="observe: [x]\n")
    assert "--time-limit" in fenceline.check(text, "--time-limit", "50ms")["reason"]
    ran = fenceline.run(text, "-n", 10)
    assert not ran["complete"] and {row["verdict"] for row in ran["states"]} <= {"sc", "unknown"}
    assert "--time-limit" in fenceline("check", "t.yaml", "--time-limit", "soon", status=2).stderr


def test_twins_get_every_order(fenceline):
    text = threads(*["r0 = fetch_add(x, 1, acq_rel); fetch_add(y, 1, acq_rel)"] * 5)
    text += "observe: [" + ", ".join(f'"{i}:r0"' for i in range(5)) + "]\n"
    assert set(states(fenceline.check(text, "--time-limit", "5m"))) == {
        " ".join(f"{i}:r0={ticket};" for i, ticket in enumerate(order))
        for order in itertools.permutations(range(5))}


def test_a_ring_of_five_locks_loses_no_state(fenceline):
    text = threads(*(f"r0 = cas(m, 0, 1, acquire); store(x{i}, 1); r1 = load(x{(i + 1) % 5}); "
                     "store(m, 0, release)" for i in range(5)),
                   question="linux: true\nobserve: ["
                   + ", ".join(f'"{i}:r{r}"' for i in range(5) for r in (0, 1)) + "]\n")
    # Not all can fail to take it; and if all take it, neither all miss nor all see the next.
    assert len(states(fenceline.check(text, "--time-limit", "5m"))) == 2**10 - 2**5 - 2
