import os
import re
import subprocess
from pathlib import Path

from conftest import PROGRAM, ROOT


def test_an_installed_tree_can_be_moved(tmp_path):
    subprocess.run(["cmake", "--install", Path(PROGRAM).parent, "--prefix", tmp_path / "first"],
                   check=True, capture_output=True)
    moved = (tmp_path / "first").rename(tmp_path / "déplacé ici")
    for command in ["run SB -n 1000 --out r", "check java", "plot r", "report r --out r.html"]:
        subprocess.run([moved / "bin/fenceline", *command.split()], cwd=tmp_path, check=True,
                       env={**os.environ, "FENCELINE_CACHE": str(tmp_path / "cache")})
    assert (tmp_path / "r/plots/SB.png").exists() and (tmp_path / "r.html").exists()


def test_the_manual_has_every_command_and_flag(fenceline):
    script = fenceline("completion").stdout
    manual = (ROOT / "docs/fenceline.1").read_text().replace("\\-", "-")
    words = re.findall(r"^ +(\w+)\) words", script, re.M) + re.findall(r"--[a-z]+", script)
    assert len(words) > 30 and [word for word in words if word not in manual] == []
