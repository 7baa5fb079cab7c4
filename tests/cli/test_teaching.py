"""One test under every model, any outcome explained, and pictures of executions."""
import re
from xml.etree import ElementTree

import pytest
from conftest import HOST, ROOT, cpp, store_buffering

on_x86 = pytest.mark.skipif(HOST != "x86_64", reason="the source checker is for x86-64")
MACHINES = ["tso", "aarch64", "power", "rvwmo"]
ARM_SB = """arch: aarch64
init: {0:X1: x, 0:X3: y, 1:X1: y, 1:X3: x}
threads: ["MOV X0,#1; STR X0,[X1]; LDR X2,[X3]", "MOV X0,#1; STR X0,[X1]; LDR X2,[X3]"]
exists: 0:X2=0 /\\ 1:X2=0
"""
CPP_MP = cpp("std::atomic<int> x, y;", "x.store(1); y.store(1);", "r0 = y.load(); r1 = x.load();")


def table_of(printed):
    return dict(re.findall(r"^    (\S+) +(?:source|\w+ code) +(never|sometimes|always)", printed,
                           re.M))


@pytest.mark.parametrize("test", ["MP", "IRIW", "LB+fences", "kernel-wake-up",
                                  "java-43-incoherence"])
def test_the_table_of_models_fits_and_agrees_with_each_model(fenceline, test):
    printed = fenceline("check", test, "--model", "all", env={"COLUMNS": "80"}).stdout
    assert max(len(line) for line in printed.splitlines()[1:]) <= 80
    table = table_of(printed)
    assert list(table)[:5] == ["sc", *MACHINES] and len(table) > 5
    assert table == {model: fenceline.tests("check", test, "--model", model)[0]["observation"]
                     for model in table}
    assert table == {each["model"]: each["observation"]
                     for each in fenceline.tests("check", test, "--model", "all")}


def test_the_table_has_the_models_that_apply(fenceline):
    def models(test):
        return set(table_of(fenceline("check", test, "--model", "all").stdout))

    assert models("MP") == {file.stem for file in ROOT.glob("configs/models/*.cat")}
    assert models("MP") - models("MP+fences") == {"java", "java-hb", "prism"}
    assert models("kernel-wake-up") == {"sc", "lkmm", *MACHINES}
    assert models(fenceline.write("arm.yaml", ARM_SB)) == {"sc", "aarch64"}
    assert "leave out --arch" in fenceline("check", "MP", "--model", "all", "--arch", "all",
                                           status=2).stderr


def test_the_table_marks_what_a_test_rules_out(fenceline):
    fenceline.write("t.yaml", store_buffering(quantifier="forbidden"))
    printed = fenceline("check", "t.yaml", "--model", "all", "--strict", status=1).stdout
    marked = re.findall(r"^    (\S+) .*!", printed, re.M)
    assert "tso" in marked and "sc" not in marked


@pytest.mark.parametrize("test, flags, outcome, verdict, why", [
    ("MP", [], "1:r0=1; 1:r1=1;", "sometimes", "only have to take turns"),
    ("MP", [], "1:r0=1 /\\ 1:r1=0", "sometimes", "Taking turns cannot give it"),
    ("MP", [], "1:r0=7", "never", "no write gives those values"),
    ("MP", [], "x=0", "never", "cpp20"),
    ("MP+rel+acq", [], "1:r0=1; 1:r1=0", "never", "cycle:"),
    ("MP", ["--arch", "x86_64"], "1:r0=1; 1:r1=0", "never", "cycle:"),
    ("arm.yaml", [], "0:X2=0; 1:X2=1", "sometimes", "take turns"),
    ("kernel-wake-up", [], "0:r0=1; 1:r0=1", "sometimes", "take turns"),
    pytest.param("mp.yaml", ["--arch", "aarch64"], "1:r0=1; 1:r1=0", "never", "forbids",
                 marks=on_x86)])
def test_any_outcome_is_explained(fenceline, test, flags, outcome, verdict, why):
    fenceline.write("arm.yaml", ARM_SB)
    fenceline.write("mp.yaml", CPP_MP)
    printed = " ".join(fenceline("check", test, *flags, "--outcome", outcome).stdout.split())
    assert f"holds {verdict}" in printed and why in printed


@pytest.mark.parametrize("outcome", ["1:r0=", "5:r0=1", "1:r9=1", "z=1", "1:r0=1 1:r1=0"])
def test_an_outcome_that_the_test_cannot_have_is_refused(fenceline, outcome):
    assert "--outcome" in fenceline("check", "MP", "--outcome", outcome, status=2).stderr


def words_in(svg):
    return ["".join(each.itertext()) for each in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_a_picture_needs_no_other_program(fenceline):
    fenceline("check", "MP+fences", "--out", "why.svg", env={"PATH": ""})
    fenceline("check", "MP+fences", "--out", "why.tex", env={"PATH": ""})
    svg, tikz = ((fenceline.folder / f"why.{kind}").read_text() for kind in ["svg", "tex"])
    assert svg == fenceline("check", "MP+fences", "--format", "svg").stdout
    assert tikz == fenceline("check", "MP+fences", "--format", "tikz").stdout
    assert {"rf", "fr"} <= set(words_in(svg)) and any("write x=1" in each for each in words_in(svg))
    assert tikz.count("{") == tikz.count("}") and "\\end{tikzpicture}" in tikz
    named = fenceline.write("t.yaml", store_buffering().replace("x,", "is_set,"))
    assert not re.search(r"node.*is_set", tikz := fenceline("check", named, "--format=tikz").stdout)
    assert re.search(r"write is\\\S+set=1", tikz)


def test_a_picture_is_of_the_outcome_that_was_asked_for(fenceline):
    words = " ".join(words_in(fenceline("check", "MP", "--outcome", "1:r0=0; 1:r1=1",
                                        "--format", "svg").stdout))
    assert "read y=0" in words and "read x=1" in words


def test_several_pictures_need_a_folder(fenceline):
    assert "folder" in fenceline("check", "MP", "SB", "--out", "one.svg", status=2).stderr
    fenceline("check", "MP", "SB", "--arch", "x86_64,aarch64", "--format", "svg", "--out", "all")
    assert len(list((fenceline.folder / "all").glob("*.svg"))) == 4


@on_x86
def test_a_race_is_drawn_between_its_two_accesses(fenceline):
    fenceline.write("t.yaml", cpp("int* p;", "p = new int(1);", "r0 = p != nullptr;"))
    words = words_in(fenceline("check", "t.yaml", "--model", "rc20", "--format", "svg").stdout)
    assert "race" in words and {"read", "write"} <= {each.split()[0] for each in words}
    assert not any(each.endswith("=") for each in words)
