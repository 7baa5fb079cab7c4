"""Runs the commands of a page of the manual, as they are written there."""
import os
import re
import subprocess

from conftest import HOST, ROOT

# A line, or a here-document.
COMMAND = re.compile(r"^[^\n]*<<'END'\n.*?^END$|^[^\n]+", re.M | re.S)
# A fenced block, or a command within a sentence.
PIECE = re.compile(r"^```(\w*)\n(.*?)^```|`(fenceline [^`]*)`", re.M | re.S)


def pieces(page):
    return [("sh", " ".join(inline.split())) if inline else (kind, block)
            for kind, block, inline in PIECE.findall((ROOT / page).read_text())]


def commands(page):
    return [command for kind, block in pieces(page) if kind == "sh"
            for command in COMMAND.findall(block)]


def follow(page, folder, path, adapt=lambda command: command):
    """A block marked `text` must be in what the commands before it printed.

    `adapt` gives the command to run in the place of each, or None."""
    environment = {**os.environ, "HOME": str(folder), "PATH": path}
    printed = ""
    for kind, block in pieces(page):
        if kind == "text" and HOST == "x86_64":
            assert " ".join(block.split()) in " ".join(printed.split()), printed
        for command in COMMAND.findall(block) if kind == "sh" else []:
            if (adapted := adapt(command)) is None:
                continue
            script = f'set -o pipefail\n{adapted}\nstatus=$?; echo "$PATH"; exit $status'
            done = subprocess.run(["bash", "-c", script], cwd=folder, env=environment, text=True,
                                  capture_output=True)
            # A busy machine, or one with a single CPU, may not show the fault.
            statuses = (0, 1) if adapted.endswith("exits with 1") else (0,)
            assert done.returncode in statuses, adapted + done.stdout + done.stderr
            environment["PATH"] = done.stdout.splitlines()[-1]
            printed += done.stdout
