"""The report, in a real browser. Set SCREENSHOTS to a folder to keep pictures of it."""
import csv
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from browser import Browser
from conftest import HOST, PROGRAM, ROOT, Fenceline, store_buffering

SCREENS = [(width, scheme) for width in (1280, 360) for scheme in ("light", "dark")]
DESK_AND_PHONE = SCREENS[::3]
HOSTILE = "</script><img src=x onerror=alert(1)>"
BOX = f"""#include <atomic>
struct Box {{
  std::atomic<int*> last{{nullptr}};
  void put(int item) {{  // {HOSTILE}
    last.store(new int(item), std::memory_order_relaxed);
  }}
  int get() {{
    int* item = last.load();
    return item ? *item : 0;
  }}
}};
"""
CONTRAST = """(() => {
  const light = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).map((part) => (part / 255) ** 2.2)
      .reduce((sum, part, i) => sum + part * [0.2126, 0.7152, 0.0722][i], 0.05);
  let under = each;
  while (getComputedStyle(under).backgroundColor.startsWith("rgba")) under = under.parentElement;
  const pair = [getComputedStyle(each).color, getComputedStyle(under).backgroundColor].map(light);
  return Math.max(...pair) / Math.min(...pair);
})()"""
# The words of an element that lie on two lines.
BROKEN_WORDS = """[...each.childNodes].filter((node) => node.nodeType === 3).flatMap((node) =>
  [...node.data.matchAll(/\\w+/g)].filter((word) => {
    const range = new Range();
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    return range.getClientRects().length > 1;
  }).map(String)).join(" ")"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium")
    if not program:
        pytest.skip("there is no chromium")
    opened = Browser(program, tmp_path_factory.mktemp("browser"))
    yield opened
    opened.close()


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Two runs that differ in one test, which one of them violates."""
    fenceline = Fenceline(tmp_path_factory.mktemp("report"))
    for folder, value in [("good", 2), ("bad", 1)]:
        fenceline.write("mine.yaml", f"name: mine\ndoc: {json.dumps(HOSTILE)}\n"
                                     f"threads: ['store(x, {value})']\nforbidden: x=1\n")
        fenceline("run", "mine.yaml", "MP+fences", "IRIW", "store-load", "-n", 2000,
                  "--out", folder, status=int(folder == "bad"))
    shutil.copy(ROOT / "results/reference/costs.json", fenceline.folder / "costs.json")
    fenceline("report", "good", "bad", "costs.json", "--out", "report.html")
    return fenceline


def keep(browser, name):
    if folder := os.environ.get("SCREENSHOTS"):
        browser.photograph(Path(folder) / f"{name}.png")


def assert_readable(browser, width):
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.each("dialog", "each.scrollWidth - each.clientWidth") in ([], [0])
    assert not any(browser.each("th, td, h1, h2, h3, button, .chip", BROKEN_WORDS))
    assert min(browser.each("h1, p, th, td, pre, .chip, .link", CONTRAST)) >= 4.5


@pytest.mark.parametrize("width, scheme", SCREENS)
def test_it_opens_on_the_answer_and_shows_a_test(browser, made, width, scheme):
    browser.open(made.folder / "report.html", width, scheme)
    keep(browser, f"{width}-{scheme}")
    assert browser.each("h1")[0].startswith("1 violation.")
    assert HOST in browser.each(".machine")[0]
    assert browser.each("body > section h2")[0] == "Violations and errors"
    assert browser.each("#attention .link") == ["mine"]
    assert "mine" in browser.each("#differences .link")
    assert "store-load" in browser.each("#profiles th")
    assert {"acquire", "seq_cst", "cas"} <= set(browser.each("#costs th"))
    paper = browser.value("getComputedStyle(document.body).backgroundColor")
    assert (paper == "rgb(255, 255, 255)") == (scheme == "light")
    assert_readable(browser, width)

    browser.type("#filter", "mp+")
    assert browser.each("#matrix .link") == ["MP+fences"]
    browser.click("#matrix .link")
    keep(browser, f"{width}-{scheme}-test")
    source, assembly = browser.each("dialog pre")[:2]
    assert "fence(seq_cst)" in source and "vary" not in source and "$" not in source
    assert "thread 1" in assembly
    tops = browser.each("dialog pre", "each.getBoundingClientRect().top")
    assert (tops[0] == tops[1]) == (width > 600)
    assert browser.each("dialog .bar.sc") and len(browser.each("dialog polyline.cycle")) >= 4
    picture = " ".join(browser.each("dialog svg text", "each.textContent"))
    line = int(re.search(r"write x=1 line (\d+)", picture)[1])
    assert "store(x, 1" in source.split("\n")[line - 1]
    assert_readable(browser, width)
    browser.click("dialog form button")
    assert browser.each("dialog") == []
    assert browser.heard("Runtime.exceptionThrown") + browser.heard("Log.entryAdded") == []
    assert len(browser.heard("Network.requestWillBeSent")) == 1


def test_a_tests_text_stays_text(browser, made):
    browser.open(made.folder / "report.html", 1280, "light")
    browser.click("#attention .link")
    assert HOSTILE in browser.each("dialog p") and browser.value("document.images.length") == 0


def test_the_terminal_the_plots_and_the_report_agree(browser, made):
    printed = made("merge", "bad", "--out", "again", status=1).stdout
    made("plot", "bad")
    drawn = (made.folder / "bad/plots/overview.svg").read_text()
    made("report", "bad", "--out", "bad.html")
    browser.open(made.folder / "bad.html", 1280, "light")
    states = re.search(r"\d+ of the \d+ allowed states were seen", printed)[0]
    assert states in drawn and states in browser.each(".machine")[0]
    counts = dict(zip(browser.each("#legend .chip"), browser.each("#legend .total")))
    assert {words: count for words, count in counts.items() if count != "0"} == {
        words.lower(): count for words, count in re.findall(r"^([A-Z].*): (\d+)$", printed, re.M)}
    assert all(f">{words}<" in drawn for words in counts)


def test_a_test_that_a_run_lacks_is_counted_as_not_run(browser, made):
    made("run", "IRIW", "-n", 2000, "--out", "one")
    made("report", "good", "one", "--out", "lacking.html")
    browser.open(made.folder / "lacking.html", 1280, "light")
    assert browser.each("#legend .chip")[-1] == "not run"
    tests = len(browser.each("#matrix .link"))
    assert browser.each("#legend .total")[-2:] == ["0", str(tests - 1)]


@pytest.mark.parametrize("width, scheme", DESK_AND_PHONE)
def test_coverage_is_a_map_of_pairs(browser, made, width, scheme):
    out = f"server-{width}"
    made.write("pair.yaml", "threads: ['store(x, 1)', 'store(y, 1)']\nforbidden: x=1\n")
    env = {"HWLOC_SYNTHETIC": "pack:2 l3:2 core:8 pu:1"}
    made("run", "pair.yaml", "-n", 1, "--out", f"{out}-bad", env=env, status=1)
    made("run", "SB", "-n", 1000, "--out", f"{out}-good", env=env)
    merged = json.loads(made("merge", f"{out}-bad", f"{out}-good", "--out", out, "--json",
                             status=1).stdout)
    made("report", out, "--out", f"{out}.html")
    browser.open(made.folder / f"{out}.html", width, scheme)
    keep(browser, f"{width}-{scheme}-map")
    met = merged["coverage"]["met"]
    assert browser.each(".map .note") == [f"{met} of 496 pairs met"]
    paths = [browser.each(f".map .{kind}", "each.getAttribute('d')")[0]
             for kind in ["unmet", "failed"]]
    assert [sum(map(int, re.findall(r"h(\d+)", path))) for path in paths] == [2 * (496 - met), 2]
    assert_readable(browser, width)


@pytest.mark.parametrize("width, scheme", DESK_AND_PHONE)
def test_a_violation_can_be_run_again_from_the_page_alone(browser, made, tmp_path, width, scheme):
    browser.open(made.folder / "report.html", width, scheme)
    browser.click("#attention .link")
    (stored,) = json.loads((made.folder / "bad/mine.json").read_text())["tests"]
    browser.each(".rerun", "each.scrollIntoView()")
    keep(browser, f"{width}-rerun")
    assert_readable(browser, width)
    browser.each(".rerun", "(document.querySelector('#last')?.removeAttribute('id'), "
                           "each.id = 'last')")
    facts = dict(zip(browser.each("#last small"), browser.each("#last code")))
    assert facts["Seed"] == str(stored["seed"])
    assert facts["CPUs"] == str(stored["sightings"][0]["cpus"][0])

    browser.download("#last a:first-child", tmp_path)
    browser.download("#last a:last-child", tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["mine.json", "mine.yaml"]
    (tmp_path / "fixed.yaml").write_text(
        f"tests: [mine.yaml]\niterations: 10\n{facts['Settings, for a campaign file']}\n")
    commands = [text for text in facts.values() if "fenceline run" in text]
    assert len(commands) == 3 and any(f"--seed {stored['seed']}" in each for each in commands)
    for command in [*commands, "fenceline run --config fixed.yaml"]:
        done = subprocess.run(re.sub(r"--time \S+", "--time 10ms", command), shell=True,
                              cwd=tmp_path, capture_output=True, text=True,
                              env={**os.environ,
                                   "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"})
        assert done.returncode == 1 and "VIOLATED" in done.stdout, command + done.stderr

    browser.click("#last .copyable:last-child button")
    browser.wait_until("document.querySelector('#last').innerText.includes('Copied')")
    assert browser.value("String(getSelection())") == facts["Settings, for a campaign file"]


def view_of(browser):
    return (browser.each("#filter, #kind", "each.value"), browser.each("#matrix .link"),
            browser.each("dialog h2"))


@pytest.mark.parametrize("width, scheme", DESK_AND_PHONE)
def test_the_address_keeps_the_view(browser, made, width, scheme):
    page = made.folder / "report.html"
    browser.open(page, width, scheme)
    whole = view_of(browser)
    browser.type("#filter", "mp+")
    browser.each("#kind", "(each.value = 'forbidden', each.oninput())")
    filtered = (["mp+", "forbidden"], ["MP+fences"], [])
    opened = (*filtered[:2], ["MP+fences"])
    assert view_of(browser) == filtered != whole
    browser.click("#matrix .link")
    browser.load("Page.reload")
    assert view_of(browser) == opened
    sent = browser.value("location.hash")
    browser.step(-1)
    assert view_of(browser) == filtered
    browser.step(1)
    assert view_of(browser) == opened
    browser.click("dialog form button")
    browser.wait_until("!location.hash.includes('test=')")
    browser.step(-2)
    assert view_of(browser) == whole

    browser.open(page, width, scheme, sent)
    assert view_of(browser) == opened
    browser.step(-1)
    assert view_of(browser) == filtered

    browser.open(page, width, scheme, "#test=gone&kind=%3Cb%3E&rows=x&order=9")
    assert view_of(browser) == whole and browser.heard("Runtime.exceptionThrown") == []


def test_closing_a_test_goes_back_once(browser, made):
    browser.open(made.folder / "report.html", 1280, "light", "#test=mine")
    browser.value("window.backs = 0; history.back = () => ++backs")
    browser.each("dialog", "(each.close(), each.onclose(), each.onclose())")
    assert browser.value("backs") == 1


@pytest.mark.parametrize("width, scheme", DESK_AND_PHONE)
def test_a_cost_has_its_noise_beside_it(browser, made, width, scheme):
    rows = made("compare", "costs.json", "--format", "costs-csv").stdout.splitlines()
    (fence,) = [row for row in csv.DictReader(rows) if row["name"] == "fence/seq_cst/solo"]
    browser.open(made.folder / "report.html", width, scheme)
    browser.each("#costs", "each.scrollIntoView()")
    keep(browser, f"{width}-costs")
    interval = f"{float(fence['low']):.1f} to {float(fence['high']):.1f}"
    assert interval in browser.each("#costs .interval")
    assert browser.each("#costs [title]") == []
    assert_readable(browser, width)


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    """A page of what check, advise and triage found."""
    if HOST != "x86_64":
        pytest.skip("the source checker is for x86-64")
    fenceline = Fenceline(tmp_path_factory.mktemp("review"))
    fenceline.write("box.h", BOX)
    fenceline("init", "box.h", "Box", "--out", "box.yaml")
    fenceline.write("sb.yaml", store_buffering("fence(seq_cst)"))
    fenceline("run", "sb.yaml", "-n", 1000, "--out", "run")
    (result,) = (stored := json.loads((fenceline.folder / "run/sb.json").read_text()))["tests"]
    result["states"][0].update(state="0:r0=0; 1:r0=0;", verdict="forbidden")
    fenceline.write("run/sb.json", json.dumps(stored))
    for name, command in [("check", "check box.yaml MP+fences"),
                          ("advice", "advise box.yaml --estimate"),
                          ("causes", "triage run --out bugs --time 10ms")]:
        fenceline.write(f"{name}.json", fenceline(*command.split(), "--json", status=None).stdout)
    (fenceline.folder / "box.h").unlink()  # the page must not need the source
    fenceline("report", "check.json", "advice.json", "causes.json", "--out", "review.html")
    return fenceline


@pytest.mark.parametrize("width, scheme", DESK_AND_PHONE)
def test_findings_stand_beside_their_source(browser, reviewed, width, scheme):
    browser.open(reviewed.folder / "review.html", width, scheme)
    keep(browser, f"{width}-review")
    assert browser.each("h1", "each.className") == ["is-bad"]
    headings = " ".join(browser.each(".review summary"))
    assert all(word in headings for word in ["check", "advise", "triage", "MP+fences"])
    race = next(each for each in browser.each(".remark") if each.startswith("race:"))
    assert "box.h" in race and "last.store(new int(item)" in race
    assert {BOX.splitlines()[line] for line in (4, 8)} <= {
        line.rstrip() for line in browser.each(".remark mark")}
    tops = browser.each(".remark > *", "each.getBoundingClientRect().top")
    assert (abs(tops[0] - tops[1]) < 20) == (width > 600)
    assert any("memory_order_release" in line for line in browser.each(".diff ins"))
    assert "race" in browser.each(".review svg text", "each.textContent")
    assert any(each.startswith("cause:") and "mfence" in each
               for each in browser.each(".remark"))
    assert browser.value("document.images.length") == 0
    assert browser.heard("Runtime.exceptionThrown") == []
    assert_readable(browser, width)
    for name, selector in [("picture", ".review svg"), ("diff", ".diff")]:
        browser.value(f"document.querySelector('{selector}').scrollIntoView({{block: 'center'}})")
        keep(browser, f"{width}-review-{name}")
