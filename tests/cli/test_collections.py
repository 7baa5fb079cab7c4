"""check's JSON for many tests, and what report makes of it."""
import json
import re

import pytest
from conftest import HOST, store_buffering

# Each of 11 reads may see either value.
MANY_STATES = ("threads:\n" + "".join(f"  - r0 = load(x{i})\n" for i in range(11)) + "  - "
               + "; ".join(f"store(x{i}, 1)" for i in range(11)) + "\nexists: "
               + " /\\ ".join(f"{i}:r0=1" for i in range(11)) + "\n")


def test_a_collection_lists_only_examples_of_very_many_states(fenceline):
    fenceline.write("all/many.yaml", MANY_STATES)
    (alone,) = fenceline.tests("check", "all")
    assert len(alone["states"]) == 2048 and "only_examples" not in alone
    for i in range(24):
        fenceline.write(f"all/sb{i}.yaml", store_buffering())
    many, *others = fenceline.tests("check", "all")
    assert many["only_examples"] and len(many["states"]) < 100
    assert {row["positive"] for row in many["states"]} == {True, False}
    assert many["observation"] == "sometimes" and {len(each["states"]) for each in others} == {4}
    assert fenceline.tests("check", "all", "-v")[0]["states"] == alone["states"]


def test_a_result_is_printed_before_the_next_test_ends(fenceline):
    fenceline.write("all/a.yaml", store_buffering())
    fenceline.write("all/b.yaml", "threads:\n" + "  - for (i = 0; i < 9; i++) r0 = 3 * r0 + "
                                  "fetch_add(x, 1)\n" * 6)
    running = fenceline.start("check", "all", "--json", "--time-limit", "10m")
    try:
        printed = ""
        while '"observation"' not in printed:
            printed += (more := running.stdout.read(1))
            assert more
        assert running.poll() is None
    finally:
        running.kill()
        running.communicate()


def reviews(fenceline, *inputs, status=0):
    done = fenceline("report", *inputs, "--out", "page.html", status=status)
    page = (fenceline.folder / "page.html").read_text()
    data = json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page, re.S)[1])
    return {each["name"]: each["words"] for each in data["reviews"]}, done.stderr


@pytest.fixture
def checked(fenceline):
    fenceline.write("all/broken.yaml", store_buffering(quantifier="forbidden"))
    fenceline.write("all/right.yaml", store_buffering("fence(seq_cst)", quantifier="forbidden"))
    fenceline.write("all/endless.yaml", "threads: ['while (!load(x)) r0++', 'store(x, 1)']\n"
                                        "forbidden: 0:r0=99999\n")
    fenceline.write("all/misspelt.yaml", "threads: ['stor(x, 1)']\n")
    return fenceline("check", "all", "--json", "--unroll", 2, status=2).stdout


GRADES = {"broken": "fails", "right": "passes", "endless": "unknown", "misspelt": "error"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_report_passes_only_what_check_explored(fenceline, checked, encoding):
    (fenceline.folder / "check.json").write_text(checked.replace("\n", "\r\n"), encoding)
    assert reviews(fenceline, "check.json")[0] == GRADES


def test_a_report_reads_the_keys_of_earlier_releases(fenceline, checked):
    stored = json.loads(checked)
    for test in stored["tests"]:
        for key in ["complete", "findings", "problems", "excerpts", "execution", "explanation"]:
            test.pop(key, None)
        test["racy"] = False
    assert reviews(fenceline, fenceline.write("old.json", json.dumps(stored)))[0] == GRADES


def test_a_report_names_a_check_that_was_cut_short(fenceline, checked):
    fenceline("run", "SB", "-n", 100, "--arch", HOST, "--out", "run")
    fenceline.write("whole.json", checked)
    fenceline.write("cut.json", checked[:len(checked) // 2])
    grades, complaint = reviews(fenceline, "cut.json", "whole.json", "run", status=2)
    assert grades == GRADES and "cut.json" in complaint and "whole.json" not in complaint
