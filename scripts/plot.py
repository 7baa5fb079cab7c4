"""Draws into a folder what `fenceline plot` sends to standard input, and names each file."""
import json
import sys
from pathlib import Path

from fenceline_plot.draw import draw_all, plots_of

if __name__ == "__main__":
    formats = [sys.argv[2]] if sys.argv[2] else ["png", "svg"]
    plots = plots_of(json.loads(sys.stdin.buffer.read()), for_paper=formats == ["pdf"])
    try:
        for done, files in enumerate(draw_all(plots, Path(sys.argv[1]), formats), 1):
            for file in files:
                print(done, len(plots), file.name, flush=True)
    except OSError as error:
        sys.exit(str(error))
