import json
import re

import pytest

from conftest import HOST, ROOT, needs_two_cpus, store_buffering

ORDERS = r"\b(raw|acquire|release|acq_rel|seq_cst)\b"


def advice(fenceline, text, *flags, name="t.yaml", **keywords):
    (result,) = fenceline.tests("advise", fenceline.write(name, text), *flags, **keywords)
    return result


def changes(fix):
    return [change["change"] for change in fix["changes"]]


def assert_right(fenceline, text, *flags):
    result = fenceline.check(text, *flags)
    assert result["observation"] == "never" and not result["racy"] and not result["hangs"], text


def both(code):
    return "threads:\n" + "".join(
        "  - |\n" + "".join(f"    {line}\n" for line in code.replace("ME", me).replace(
            "OTHER", other).replace("NUMBER", number).split("\n"))
        for me, other, number in [("a", "b", "1"), ("b", "a", "2")])


COUNT = "store(count, load(count, plain) + 1, plain)"
# Each has the orders that its authors, or the standard, give it.
KNOWN = {
    "MP": "threads:\n  - store(x, 1, raw); store(y, 1, release)\n"
          "  - r0 = load(y, acquire); r1 = load(x, raw)\nexists: 1:r0=1 /\\ 1:r1=0\n",
    "Dekker": both(f"store(ME, 1, seq_cst)\nif (!load(OTHER, seq_cst)) {COUNT}\n"
                   "r0 = 0") + "exists: count=2\n",
    "Peterson": both("store(ME, 1, seq_cst)\nstore(turn, NUMBER, seq_cst)\n"
                     "while (load(OTHER, seq_cst) && load(turn, seq_cst) == NUMBER) {}\n"
                     f"{COUNT}\nstore(ME, 0, release)") + "exists: count!=2\n",
    "seqlock": "threads:\n"
               "  - store(s, 1, raw); fence(release); store(a, 1, raw); store(b, 1, raw); "
               "store(s, 2, release)\n"
               "  - r0 = load(s, acquire); r1 = load(a, raw); r2 = load(b, raw); fence(acquire); "
               "r3 = load(s, raw) == r0 && r0 != 1 && r1 != r2\nexists: 1:r3=1\n",
    "counting": "init: {n: 2}\n" + both(
        "store(ME, 1, plain)\nif (fetch_sub(n, 1, acq_rel) == 1) r0 = !load(OTHER, plain)")
    + "exists: 0:r0=1 \\/ 1:r0=1\n",
    "double-checked": both(
        "if (!load(made, acquire)) {\n  lock(m)\n  if (!load(made, raw)) {\n"
        "    store(data, 1, plain)\n    store(made, 1, release)\n  }\n  unlock(m)\n}\n"
        "r0 = load(data, plain)") + "exists: 0:r0=0 \\/ 1:r0=0\n",
    "ticket": both("r0 = fetch_add(next, 1, raw)\nwhile (load(serving, acquire) != r0) {}\n"
                   f"{COUNT}\nstore(serving, r0 + 1, release)") + "exists: count!=2\n",
    "MCS": "init: {a: [0, 0], b: [0, 0]}\n" + both(
        "store(ME[0], 1, raw)\nr0 = exchange(tail, &ME, acq_rel)\nif (r0) {\n"
        "  store(r0[1], &ME, release)\n  while (load(ME[0], acquire)) {}\n}\n"
        f"{COUNT}\nr1 = load(ME[1], acquire)\nif (!r1 && cas(tail, &ME, 0, release) != &ME) {{\n"
        "  do { r1 = load(ME[1], acquire) } while (!r1)\n}\nif (r1) store(r1[0], 0, release)")
    + "exists: count!=2\n",
    "Chase-Lev": """init: {bottom: 2}
threads:
  - |
    r0 = load(bottom, raw) - 1
    store(bottom, r0, raw)
    fence(seq_cst)
    r1 = load(top, raw)
    if (r1 < r0 || (r1 == r0 && cas(top, r1, r1 + 1, seq_cst) == r1)) r2 = 1
  - |
    for (r3 = 0; r3 < 2; r3++) {
      r1 = load(top, acquire)
      fence(seq_cst)
      r0 = load(bottom, acquire)
      if (r1 < r0 && cas(top, r1, r1 + 1, seq_cst) == r1) r2 = r1
    }
exists: 0:r2=1 /\\ 1:r2=1
""",
}


@pytest.mark.parametrize("name", KNOWN)
def test_it_finds_the_known_orders_or_cheaper_ones(fenceline, name):
    assert_right(fenceline, KNOWN[name])
    known = advice(fenceline, KNOWN[name], "--estimate")["cost"]
    bare = re.sub(r"fence\(\w+\);?", "", KNOWN[name])
    for start in ["raw", "seq_cst"]:
        result = advice(fenceline, re.sub(ORDERS, start, bare), "--estimate", "--time-limit", "9m")
        assert result["proved"] and bool(result["flaw"]) == (start == "raw")
        assert result["fixes"][0]["cost"] <= known + 1e-3
        assert_right(fenceline, result["fixes"][0]["text"])


def test_each_change_names_the_outcome_that_needs_it(fenceline):
    fix = advice(fenceline, re.sub(ORDERS, "raw", KNOWN["MP"]), "--estimate")["fixes"][0]
    assert changes(fix) == ["store of y: raw -> release", "load of y: raw -> acquire"]
    assert {change["without"] for change in fix["changes"]} == {"1:r0=1; 1:r1=0;"}


def test_what_interleaving_allows_has_no_fix(fenceline):
    text = both("store(x, load(x) + 1)") + "forbidden: x=1\n"
    result = advice(fenceline, text, status=1)
    assert result["fixes"] == [] and "interleave" in result["reason"]
    assert [line.split()[2] for line in result["explanation"].splitlines()] == [
        "read", "read", "write", "write"]


def test_a_race_that_no_order_prevents_has_no_fix(fenceline):
    result = advice(fenceline, both("store(x, 1, plain)") + "exists: x=2\n", status=1)
    assert result["fixes"] == [] and "race" in result["reason"]


@pytest.mark.parametrize("name", ["line", "deadline"])
def test_a_name_is_not_taken_for_a_line_number(fenceline, name):
    text = (f"init: {{{name}: 1, p: {name}}}\nthreads:\n"
            f"  - store(p, &{name}, plain); store(f, 1, raw)\n"
            "  - r0 = load(f, raw); if (r0 == 1) r1 = load(p, plain)\nforbidden: 1:r0=2\n")
    result = advice(fenceline, text, "--estimate")
    assert f"write p={name} (plain), line 3" in result["flaw"]
    assert changes(result["fixes"][0]) == ["store of f: raw -> release",
                                           "load of f: raw -> acquire"]


def test_a_machine_may_use_a_dependency(fenceline):
    text = re.sub(ORDERS, "raw", KNOWN["MP"])
    fix = advice(fenceline, text, "--arch", "aarch64", "--estimate")["fixes"][0]
    assert "make the address depend on r0" in changes(fix)
    assert_right(fenceline, fix["text"], "--arch", "aarch64")
    printed = fenceline("advise", "t.yaml", "--arch", "aarch64").stdout
    assert "not bound" in " ".join(printed.split())


STYLES = {
    "t.yaml": ("# Mine.\nthreads:\n  - |\n    x.store(1);  // the data\n    y.store(1);\n"
               "  - |\n    r0 = y.load();\n    r1 = x.load();\nexists: 1:r0=1 /\\ 1:r1=0\n",
               ["x.store(1, std::memory_order_relaxed);  // the data", "# Mine.",
                "y.load(std::memory_order_acquire)"]),
    "c11.litmus": ("C t\n{}\nP0(atomic_int *x, atomic_int *y) {\n  atomic_store(x, 1);\n"
                   "  atomic_store(y, 1); /* flag */\n}\nP1(atomic_int *x, atomic_int *y) {\n"
                   "  int r0 = atomic_load(y);\n  int r1 = atomic_load(x);\n}\n"
                   "exists (1:r0=1 /\\ 1:r1=0)\n",
                   ["atomic_store_explicit(y, 1, memory_order_release); /* flag */"]),
    "kernel.litmus": ("C t\n(*\n * Result: Sometimes\n *)\n{}\nP0(int *x, int *y) {\n"
                      "\tWRITE_ONCE(*x, 1);\n\tWRITE_ONCE(*y, 1);\n}\nP1(int *x, int *y) {\n"
                      "\tint r0 = READ_ONCE(*y);\n\tint r1 = READ_ONCE(*x);\n}\n"
                      "exists (1:r0=1 /\\ 1:r1=0)\n",
                      ["\tsmp_store_release(y, 1);", "r0 = smp_load_acquire(y);"]),
}


@pytest.mark.parametrize("name", STYLES)
@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r"])
def test_write_keeps_the_files_own_style(fenceline, name, line_break):
    text, wanted = STYLES[name]
    path = fenceline.folder / name
    path.write_bytes(text.replace("\n", line_break).encode())
    fenceline("advise", name, "--estimate", "--write")
    written = path.read_bytes().decode()
    assert all(part in written for part in wanted), written
    assert written.count(line_break) == text.count("\n")
    assert fenceline.tests("check", name)[0]["observation"] == "never"
    assert fenceline.tests("advise", name, "--estimate")[0]["fixes"][0]["changes"] == []


def test_write_mends_every_test_of_a_file_but_no_family(fenceline):
    one = "name: {}\n" + store_buffering("fence(release)") + "expect: {{cpp20: sometimes}}\n"
    fenceline.write("t.yaml", one.format("one") + "---\n" + one.format("two"))
    printed = fenceline("advise", "t.yaml", "--estimate", "--write").stdout
    assert printed.count("true only of the old code are removed") == 2
    assert [each["observation"] for each in fenceline.tests("check", "t.yaml")] == ["never"] * 2
    family = "vary: {O: [raw, release]}\n" + store_buffering(store="$O")
    assert "family" in fenceline("advise", fenceline.write("f.yaml", family), "--estimate",
                                 "--write", status=2).stderr
    assert (fenceline.folder / "f.yaml").read_text() == family


def test_weights_call_for_asymmetric_fences(fenceline):
    text = store_buffering() + "weights: [1, 1e6]\n"
    fix = advice(fenceline, text, "--estimate")["fixes"][0]
    assert changes(fix) == ["add fence(heavy)", "add fence(light)"]
    assert "no thread is called" in fenceline("advise", "t.yaml", "--weights", "x=2",
                                              status=2).stderr


@needs_two_cpus
def test_a_heavy_fence_holds_where_a_light_one_does_not(fenceline):
    text = store_buffering("fence(light)")
    assert fenceline.hunt(text)["positive"] > 0
    mended = fenceline.run(text.replace("light", "heavy", 1), "-n", "50000")
    assert mended["positive"] == 0 and len(mended["allowed"]) == 3


def test_finalists_are_timed_here(fenceline):
    result = advice(fenceline, store_buffering())
    costs = [fix["cost"] for fix in result["fixes"]]
    assert result["pricing"] == "measured" and costs == sorted(costs) and costs[0] > 0
    assert result.get("after", {"seen": 0})["seen"] == 0


def test_an_export_yields_costs(fenceline):
    fenceline.write("c.yaml", f"bench: {{files: [{ROOT}/configs/bench/1-solo.yaml], "
                              "filter: '^(load|store|fence)/'}\n")
    fenceline("export", "--config", "c.yaml", "--out", "board")
    fenceline.run_program(f"board/fenceline-{HOST}", "--out", "costs")
    rows = json.loads((fenceline.folder / "costs/costs.json").read_text())["costs"]["rows"]
    assert "fence/seq_cst/solo" in [row["name"] for row in rows]
    assert "seq_cst" in fenceline("compare", "costs").stdout
    assert advice(fenceline, store_buffering(), "--costs", "costs")["pricing"] == "stored"


SB = "threads:\n  - store(x, 1); r0 = load(y)\n  - store(y, 1); r0 = load(x)\n"


@pytest.mark.parametrize("claims, kept", [
    ("expect:\n  # why\n  tso: sometimes\n\n  sc: never  # still\n", "sc: never  # still"),
    ("expect: {rc11: sometimes,\n         sc: never}\n", "sc: never"),
    ("expect: {sc: never, 'tso': sometimes}\nracy: {cpp20: false}\n", "racy: {cpp20: false}"),
    ('"expect":\n    tso: sometimes\nstated: sometimes\ndoc: kept\n', "doc: kept"),
])
@pytest.mark.parametrize("indent", ["", "   "])
def test_what_is_written_passes_check_and_keeps_what_is_true(fenceline, claims, kept, indent):
    lines = (SB + claims + "forbidden: 0:r0=0 /\\ 1:r0=0\n").splitlines(keepends=True)
    assert advice(fenceline, "".join(indent + line for line in lines), "--write",
                  "--estimate")["written"]
    text = (fenceline.folder / "t.yaml").read_text()
    assert kept in text and "sometimes" not in text
    fenceline("check", "t.yaml", "--strict")


@pytest.mark.parametrize("before, after", [("Never", "Never"), ("Sometimes", "Maybe")])
def test_a_result_comment_stays_true(fenceline, before, after):
    text = (f"C sb\n(* Result: {before} *)\n{{}}\n" + "".join(
        f"P{i}(int *x, int *y)\n{{\n\tWRITE_ONCE(*{a}, 1);\n\tint r0 = READ_ONCE(*{b});\n}}\n"
        for i, (a, b) in enumerate(["xy", "yx"])) + "exists (0:r0=0 /\\ 1:r0=0)\n")
    assert advice(fenceline, text, "--write", "--estimate", name="t.litmus")["written"]
    assert f"(* Result: {after} *)" in (fenceline.folder / "t.litmus").read_text()
    fenceline("check", "t.litmus")
