"""Runs each command in the README and the tutorials, as it is written there."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import HOST, PROGRAM, ROOT
from manual import commands, follow

BUILD = Path(PROGRAM).parent
TUTORIALS = ["tutorial.md", "your-code.md", "source.md", "compiled.md"]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def clone(tmp_path):
    (tmp_path / "build").symlink_to(BUILD)
    return tmp_path


def test_the_readme(clone):
    # The scripts work in the repository, so they have a test of their own.
    follow("README.md", clone, os.environ["PATH"],
           lambda command: None if command.startswith("scripts/") else command)
    assert (clone / ".local/bin/fenceline").exists() and list(BUILD.glob("fenceline_*.deb"))


def test_the_tutorial(clone):
    follow("docs/tutorial.md", clone, os.environ["PATH"])
    assert "release" not in (clone / "door.yaml").read_text() and (clone / "door.html").exists()


@pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")
@pytest.mark.parametrize("page", TUTORIALS[1:])
def test_the_pages_on_real_code(clone, page):
    assert len(commands(f"docs/{page}")) >= 2
    follow(f"docs/{page}", clone, f"{BUILD}:{os.environ['PATH']}")


def test_the_readmes_scripts():
    """One is the quick start. The other is what runs this test."""
    assert re.findall(r"^scripts/\S+", (ROOT / "README.md").read_text(), re.M) == [
        "scripts/quickstart", "scripts/test"]
    if BUILD != ROOT / "build":
        pytest.skip("the quick start would make a second build")
    printed = subprocess.check_output(["scripts/quickstart"], cwd=ROOT, text=True)
    plots = ROOT / re.search(r"The plots are in (results/quickstart-\S+)", printed)[1]
    drawn = {file.name for file in plots.iterdir()}
    shutil.rmtree(plots.parent)
    assert {"overview.png", "cost-one-operation-in-a-loop.png"} <= drawn


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_command_is_where_the_tests_would_miss_it(page):
    text = re.sub(r"^```sh\n.*?^```", "", page.read_text(), flags=re.M | re.S)
    assert re.findall(r"^ *(?:fenceline |build/|scripts/).*", text, re.M) == []


def test_the_readme_leads_to_every_page():
    assert set(re.findall(r"\]\((docs/[^)#]*)", PAGES[0].read_text())) == {
        f"docs/{page.name}" for page in PAGES[1:]}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^-\w]", "", each.lower().replace(" ", "-"))
                              for each in headings], f"{file}#{anchor}"
