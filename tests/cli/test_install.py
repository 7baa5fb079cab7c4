import os
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import HOST, PROGRAM

MAIN = """#include <atomic>
#include <thread>
int main() {
  std::atomic<int> count{0};
  std::thread other([&] { ++count; });
  ++count;
  other.join();
}
"""


def use(program, folder):
    """From a folder that is no part of the checkout, with nothing cached."""
    (folder / "main.cc").write_text(MAIN)
    for command in ["run SB -n 1000 --out r", "check java", "check kernel-call-rcu",
                    "bench --benchmark_filter=^load/raw/solo --benchmark_repetitions=1 --out r",
                    "plot r", "report r --out r.html", *["check main.cc"] * (HOST == "x86_64")]:
        subprocess.run([program, *command.split()], cwd=folder, check=True,
                       env={**os.environ, "FENCELINE_CACHE": str(folder / "cache")})
    assert (folder / "r/plots/SB.png").exists() and (folder / "r.html").exists()


def test_a_clones_program_works_elsewhere(tmp_path):
    use(PROGRAM, tmp_path)


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="this is not Debian")
def test_the_package_has_all_that_it_needs(tmp_path):
    subprocess.run(["cpack", "-B", tmp_path], cwd=Path(PROGRAM).parent, check=True)
    subprocess.run(["dpkg-deb", "-x", *tmp_path.glob("*.deb"), tmp_path / "root"], check=True)
    use(tmp_path / "root/usr/bin/fenceline", tmp_path)


def test_an_installed_tree_can_be_moved(tmp_path):
    subprocess.run(["cmake", "--install", Path(PROGRAM).parent, "--prefix", tmp_path / "first"],
                   check=True, capture_output=True)
    moved = (tmp_path / "first").rename(tmp_path / "déplacé ici")
    use(moved / "bin/fenceline", tmp_path)
