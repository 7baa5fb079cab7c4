"""Draws results into a folder. `fenceline plot` runs this, with the results on standard input."""
import json
import sys
from pathlib import Path

from fenceline_plot.draw import draw_all

if __name__ == "__main__":
    for path in draw_all(json.loads(sys.stdin.buffer.read()), Path(sys.argv[1])):
        sys.stdout.buffer.write(bytes(path) + b"\n")
