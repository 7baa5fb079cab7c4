"""Tests that list a structure's operations, and have their threads and condition made up."""
import json
import re
import xml.etree.ElementTree as xml

import pytest
from conftest import HOST, ROOT, kinds, needs_two_cpus

FOLDER = ROOT / "benchmarks/structures"
FAULTS = {(name, what): (old, new) for line in (FOLDER / "bugs.txt").read_text().splitlines()[1:]
          for name, what, old, new in [map(str.strip, line.split("|"))]}
SMALL = "scenarios: {threads: 2, calls: 2}\n"

pytestmark = pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")


def copy(fenceline, name, fault=None, more=""):
    header = (FOLDER / f"{name}.h").read_text()
    if fault:
        old, new = FAULTS[name, fault]
        header = re.sub(r"\s+".join(map(re.escape, old.split())), new, header)
    fenceline.write(f"{name}.h", header)
    return fenceline.write(f"{name}.yaml", (FOLDER / f"{name}.yaml").read_text() + more)


def in_c(state, more="", **operations):
    return (f"language: c\ninclude: [stdatomic.h, pthread.h]\nstate: {state}\noperations:\n"
            + "".join(f"  {name}: |\n    {code}\n" for name, code in operations.items()) + more)


def calls(result):
    scenario = result["scenario"]
    return [[call["operation"] for call in part]
            for part in [scenario["before"], *scenario["threads"], scenario["after"]]]


def test_a_pass_says_what_it_covers(fenceline):
    said = " ".join(fenceline("check", copy(fenceline, "ring")).stdout.split())
    assert "no finding in every scenario of up to 2 threads and 3 calls each" in said
    assert "[2 x push]" in said and "[push, pop, 2 x push]" in said


@pytest.mark.parametrize("name, fault, kind, smallest", [
    ("ring", "a weak order, seen once it wraps", "race", [["push", "push"], ["push"], ["pop"], []]),
    ("deque", "an early free, seen once it grows", "freed",
     [["push", "push"], ["push"], ["steal"], []]),
    ("seqlock", "a missing fence", "history", [[], ["write"], ["read"], []]),
    ("pool", "ABA", "history", None),
    ("channel", "a lost wake-up", "hang", [["send", "send"], ["send"], ["receive"], []]),
    ("ticket", "a weak order", "race", [[], ["lock+unlock"], ["lock+unlock"], []]),
])
def test_a_planted_fault_is_found_and_shrunk(fenceline, name, fault, kind, smallest):
    (result,) = fenceline.tests("check", copy(fenceline, name, fault), status=1)
    assert result["findings"][0]["kind"] == kind and not result["complete"]
    assert smallest in (None, calls(result))


def test_a_saved_failure_fails_until_it_is_mended(fenceline):
    (result,) = fenceline.tests("check", copy(fenceline, "ticket", "a weak order"), status=1)
    fenceline("check", result["saved"], "--model", "rc20", "--strict", status=1)
    copy(fenceline, "ticket")
    fenceline("check", result["saved"], "--model", "rc20", "--strict")


def test_scenarios_have_no_symmetric_repeats(fenceline):
    # With two operations there are 3 pairs of calls, 2 x 4 of one call and two, and 10 of two each.
    result = fenceline.check(in_c("atomic_int x;", SMALL, a="r0 = x;", b="r0 = x;"))
    assert (result["scenarios"], result["complete"], result["racy"]) == (21, True, False)


def test_calls_may_wait_for_each_other(fenceline):
    (result,) = fenceline.tests("check", copy(fenceline, "channel", more=SMALL))
    assert result["scenarios"] >= 50 and result["scenarios_left_out"] > 0


def test_each_way_to_take_a_lock_gets_its_release(fenceline):
    locks = {name: f"{'r0 = ' * ('try' in name)}pthread_rwlock_{name}(&l);"
             for name in ["wrlock", "trywrlock", "rdlock", "unlock"]}
    assert fenceline.check(in_c("pthread_rwlock_t l;", SMALL, **locks))["complete"]


def test_only_the_drain_shows_a_lost_update(fenceline):
    result = fenceline.check(in_c("atomic_int n;", add="n = n + 1;", get="r0 = n;"), status=1)
    assert calls(result) == [[], ["add"], ["add"], ["get"]]
    assert result["scenario"]["after"][0]["results"] == {"r0": 1}


def test_an_order_must_respect_happens_before(fenceline):
    # On a thread of its own, a look learns that a mark is over, and still answers that it is not.
    text = in_c("atomic_int marked;", SMALL + "roles: {a: [mark], b: [look]}\n",
                mark="atomic_fetch_or_explicit(&marked, 1 + (pthread_self() == owner), ORDER);",
                look="r0 = marked > (pthread_self() != owner);")
    text += "code: static uintptr_t owner;\nsetup: owner = pthread_self();\n"
    fenceline.write("t.yaml", text)
    released = fenceline("check", "t.yaml", "--", "-DORDER=memory_order_release", status=1)
    assert "happens-before gives" in released.stdout
    fenceline("check", "t.yaml", "--", "-DORDER=memory_order_relaxed")


def test_a_test_can_promise_less(fenceline):
    spurious = copy(fenceline, "ring")
    fenceline.write(spurious, (FOLDER / spurious).read_text().replace("may_fail", "#"))
    assert "may_fail: {" in fenceline("check", spurious, status=1).stdout
    # The main thread takes from one end, and the others from the other.
    bag = in_c("int items[16], low, high; pthread_mutex_t m;", SMALL
               + "code: static uintptr_t owner;\nsetup: owner = pthread_self();\n",
               put="pthread_mutex_lock(&m); items[high++] = $value; pthread_mutex_unlock(&m);",
               take="pthread_mutex_lock(&m); if (low < high) r0 = items[pthread_self() == owner ? "
                    "low++ : --high]; pthread_mutex_unlock(&m);")
    assert "with any_order:" in fenceline("check", fenceline.write("t.yaml", bag), status=1).stdout
    assert fenceline.check(bag + "any_order: true\n")["complete"]
    assert fenceline.run(bag + "any_order: true\n", "-n", "2e4")["positive"] == 0
    doubled = bag.replace("--high]", "high - 1]") + "any_order: true\n"
    assert kinds(fenceline.check(doubled, status=1)) == ["history"]


def test_what_is_not_explored_does_not_pass(fenceline):
    unseen = fenceline.check(in_c("int x;", a='asm volatile("lock incl %0" : "+m"(x));'), status=1)
    assert not unseen["complete"] and "incl" in unseen["reason"]
    alone = fenceline.check(in_c("atomic_int x;", meet="x++; while (x < 2) {}"), status=1)
    assert not alone["complete"] and "waits for ever" in alone["reason"]


def test_compiled_code_is_judged_on_each_machine(fenceline):
    test = copy(fenceline, "ticket", "a weak order", SMALL)
    found = fenceline.tests("check", test, "--arch", "x86_64,aarch64", status=1)
    assert [(each["complete"], kinds(each)) for each in found] == [(True, []), (False, ["history"])]


def test_a_run_of_a_right_structure_sees_nothing_wrong(fenceline):
    for name in ["deque", "channel"]:
        (result,) = fenceline.tests("run", copy(fenceline, name), "--time", "0.1")
        assert result["scenarios"] > 20 and result["iterations"] > 0 == result["positive"]


@needs_two_cpus
def test_a_run_hunts_a_wrong_one(fenceline):
    counter = in_c("atomic_int n;", add="r0 = n; n = r0 + 1;")
    assert fenceline.hunt(counter)["positive"] > 0
    said = fenceline("run", "t.yaml", "--until", "seen", "--time", "60s", status=1).stdout
    assert "add -> r0=0  | add -> r0=0" in said and "saved as an ordinary test" in said


def test_bench_times_it_alone_and_contended(fenceline):
    listed = fenceline("bench", copy(fenceline, "ticket"), "--benchmark_list_tests").stdout
    assert "ticket/alone" in listed


def test_build_servers_get_each_finding(fenceline):
    test = copy(fenceline, "ticket", "a weak order")
    suite = xml.fromstring(fenceline("check", test, "SB", "--format", "junit", status=1).stdout)[0]
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert "Missing happens-before" in suite[0].find("failure").text
    (run,) = json.loads(fenceline("check", test, "--format", "sarif", status=1).stdout)["runs"]
    place = run["results"][0]["locations"][0]["physicalLocation"]
    assert (run["results"][0]["ruleId"], place["artifactLocation"]["uri"]) == ("race", test)
    assert len(run["results"][0]["relatedLocations"]) == 2


@pytest.mark.parametrize("more, words", [
    ("threads: [x = 1;]", "has no 'threads'"),
    ("roles: {one: [a], two: [aa]}", "did you mean 'a'"),
    ("roles: {one: [a, b]}", "at least two"),
    ("roles: {one: [a], two: [a]}", "no role has b"),
    ("may_fail: {a: r1=0}", "a never sets r1"),
    ("may_fail: {a: true}", "as in r0=0"),
    ("scenarios: {threads: 1}", "from 2 to 6"),
    ("  c: y = 1;", "t.yaml:9:"),
])
def test_a_mistake_is_named(fenceline, more, words):
    fenceline.write("t.yaml", in_c("int x;", more + "\n", a="r0 = x;", b="x = $value;"))
    assert words in fenceline("check", "t.yaml", status=2).stderr


@pytest.mark.parametrize("header, name, line", [
    ("ring.h", "Ring", "state: Ring<int, 2> it;"),
    ("deque.h", "Deque", "  steal: int item = 0; r0 = it.steal(item); if (r0) r1 = item;"),
    ("channel.h", "channel", "setup: channel_init(&it);"),
    ("mutex", "mutex", "state: std::mutex it;"),
])
def test_init_writes_a_starting_test(fenceline, header, name, line):
    path = FOLDER / header if "." in header else header
    fenceline("init", path, name, "--out", "tests/t.yaml")
    assert line in (fenceline.folder / "tests/t.yaml").read_text().splitlines()
    fenceline("list", "tests/t.yaml")
