"""The report, in a real browser. Set SCREENSHOTS to a folder to keep pictures of it."""
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from browser import Browser
from conftest import HOST, ROOT, Fenceline

SCREENS = [(width, scheme) for width in (1280, 360) for scheme in ("light", "dark")]
HOSTILE = "</script><img src=x onerror=alert(1)>"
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


@pytest.mark.parametrize("width, scheme", SCREENS[::3])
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
