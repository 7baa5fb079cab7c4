"""Runs each command in the README and the tutorials, as it is written there."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import HOST, PROGRAM, ROOT

BUILD = Path(PROGRAM).parent
# A line, or a here-document.
COMMAND = re.compile(r"^[^\n]*<<'END'\n.*?^END$|^[^\n]+", re.M | re.S)


def follow(page, folder, path):
    """A block marked `text` must be in what the commands before it printed."""
    environment = {**os.environ, "HOME": str(folder), "PATH": path}
    printed, count = "", 0
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S):
        if kind == "text" and HOST == "x86_64":
            assert " ".join(block.split()) in " ".join(printed.split())
        for command in COMMAND.findall(block) if kind == "sh" else []:
            if command.startswith("scripts/"):
                continue  # they work in the repository, so each has a test of its own
            script = f'{command}\nstatus=$?; echo "$PATH"; exit $status'
            done = subprocess.run(["bash", "-c", script], cwd=folder, env=environment, text=True,
                                  capture_output=True)
            # A busy machine, or one with a single CPU, may not show the fault.
            statuses = (0, 1) if command.endswith("exits with 1") else (0,)
            assert done.returncode in statuses, command + done.stdout + done.stderr
            environment["PATH"] = done.stdout.splitlines()[-1]
            printed += done.stdout
            count += 1
    return count


@pytest.fixture
def clone(tmp_path):
    (tmp_path / "build").symlink_to(BUILD)
    return tmp_path


def test_the_readme(clone):
    assert follow("README.md", clone, os.environ["PATH"]) >= 7
    assert (clone / ".local/bin/fenceline").exists() and list(BUILD.glob("fenceline_*.deb"))


def test_the_tutorial(clone):
    assert follow("docs/tutorial.md", clone, os.environ["PATH"]) >= 14
    assert "release" not in (clone / "door.yaml").read_text() and (clone / "door.html").exists()


@pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")
def test_the_tutorial_for_real_code(clone):
    assert follow("docs/your-code.md", clone, f"{BUILD}:{os.environ['PATH']}") == 8


@pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")
@pytest.mark.parametrize("page, commands", [("source", 3), ("compiled", 2)])
def test_the_pages_on_programs(clone, page, commands):
    assert follow(f"docs/{page}.md", clone, f"{BUILD}:{os.environ['PATH']}") == commands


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


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))],
                         ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^-\w]", "", each.lower().replace(" ", "-"))
                              for each in headings], f"{file}#{anchor}"
