"""What people read in a terminal: its width, its length and its words."""
import json
import re

import pytest
from conftest import ROOT

LONG = ("name: a-test-with-a-name-that-goes-on-for-rather-longer-than-most\n"
        "threads:\n  the_first_thread: store(a_location, 1000000007); first = load(another)\n"
        "  the_second_thread: store(another, 1000000007); second = load(a_location)\n"
        "observe: [a_location, another]\n"
        "exists: the_first_thread:first=0 /\\ the_second_thread:second=0\n")
REFERENCE = ROOT / "results/reference"


def many(fenceline, count=30, odd=""):
    return fenceline.write("many.yaml", f"vary: {{N: {list(range(2, 2 + count))}}}\n"
                                        f"threads: ['store(x, $N)']\nexists: x=1\n{odd}")


@pytest.mark.parametrize("width", [80, 60])
@pytest.mark.parametrize("command", [
    "run long.yaml SB -n 2000", "list", "check long.yaml MP --explain", "check classic --threads 2",
    "check long.yaml --arch all", f"compare {REFERENCE} {ROOT}/tests/reporting/schema1 -v",
    "machine",
    "bench --benchmark_filter=^cas/.*/solo$ --benchmark_min_time=0.001", "help", "help run"])
def test_it_fits_the_width_and_breaks_no_word(fenceline, command, width):
    fenceline.write("long.yaml", LONG)
    narrow = fenceline(*command.split(), env={"COLUMNS": str(width)}).stdout
    assert [line for line in narrow.split("\n") if len(line) > width and " " in line.strip()] == []
    if command.split()[0] in ("check", "compare", "help"):
        wide = fenceline(*command.split(), env={"COLUMNS": "500"}).stdout
        assert set(re.findall(r"\w+", narrow)) <= set(re.findall(r"\w+", wide))


def test_check_of_many_tests_prints_what_needs_attention(fenceline):
    many(fenceline, odd="---\nname: odd\nthreads: ['store(x, 1)']\nforbidden: x=1")
    brief = fenceline("check", "many.yaml").stdout
    assert "odd" in brief and "many+7" not in brief and re.search(r"never +30\n", brief)
    assert "many+7" in fenceline("check", "many.yaml", "-v").stdout


def test_compare_of_many_tests_prints_the_differences(fenceline):
    for folder, value in [("a", 1), ("b", 2)]:
        many(fenceline, odd=f"---\nname: odd\nthreads: ['store(x, {value})']\nexists: x=1")
        fenceline("run", "many.yaml", "-n", 1000, "--out", folder)
    brief = fenceline("compare", "a", "b").stdout
    assert "odd" in brief and "many+7" not in brief and "1 of 31 tests differ" in brief
    assert "many+7" in fenceline("compare", "a", "b", "-v").stdout


def test_a_term_is_explained_once_and_only_where_it_is_used(fenceline):
    printed = fenceline("run", many(fenceline, 3), "-n", 1000).stdout
    assert printed.count("Never seen") == 3
    assert printed.count("not proof") == printed.count("sequentially consistent") == 1
    assert '"weak"' not in printed
    printed = fenceline("check", "SB", "R", "MP", "--arch", "x86_64", "--explain").stdout
    assert [printed.count(f'"{term}" ') for term in ("*", "rf", "fr", "triangular race")] == [1] * 4


def test_a_test_that_is_timed_has_its_ratios(fenceline):
    fenceline.write("a.yaml", "vary: {N: [1, 2]}\nthreads: ['r0 = exchange(x, $N)']")
    printed = fenceline("bench", "a.yaml", "--benchmark_min_time=0.001", "--out", "r").stdout
    rows = re.findall(r"^  a\+\d +(\S+) +(\S+) +\S+ +(\S+)", printed, re.M)
    stored = json.loads(fenceline("compare", "r", "--json").stdout)["columns"][0]
    is_noisy = any(row["spread"] > 0.45 * row["ns_per_op"] for row in stored["costs"]["rows"])
    assert len(rows) == 2 and (is_noisy or rows[0][2] == "1.00" and float(rows[1][2]) > 0)
