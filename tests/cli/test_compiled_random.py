"""Random tests, as C under the emulator and as portable tests under the search of litmus tests,
with the same compiler and model. FENCELINE_SEEDS=0:500 runs more."""
import os
import random

import pytest

from conftest import TRIPLES, kinds, states
from random_threads import MACROS, statement

SEEDS = range(*map(int, os.environ.get("FENCELINE_SEEDS", "0:16").split(":")))


def threads_for(seed):
    dice = random.Random(seed)

    def one(register):
        x = dice.choice("xy")
        loose = [f"{register} = load({x}, relaxed)", f"store({x}, r0 + 1, relaxed)",
                 f"store({x}, 1, relaxed)", f"{register} = fetch_add({x}, 1, relaxed)"]
        while True:
            # A compiler is free with plain accesses, and a library's locks are not the table's.
            text = dice.choice(loose) if seed % 2 else statement(dice, register, seed % 4 > 0)
            if "plain" not in text and "lock(" not in text:
                return text
    count = dice.randint(2, 3)
    return ["r0 = 0; r1 = 0; r2 = 0; " + "; ".join(one(f"r{i}") for i in range(5 - count)) + ";"
            for _ in range(count)]


@pytest.mark.parametrize("arch", TRIPLES)
def test_both_searches_agree(fenceline, arch):
    texts = []
    for seed in SEEDS:
        threads = threads_for(seed)
        observed = [f"{t}:r{i}" for t in range(len(threads)) for i in range(3)]
        texts.append(f"name: t{seed}\nthreads: {threads}\nobserve: {observed}\n")
    head = f"language: c\nflags: [-w]\ncode: |\n{MACROS}state: long x, y, s;\n"
    flags = ["--arch", arch, "--time-limit", "2s"]
    oracles = fenceline.tests("check", fenceline.write("p.yaml", "---\n".join(texts)), *flags,
                              "--compiler", "gcc", status=None)
    natives = fenceline.tests("check", fenceline.write(
        "c.yaml", "---\n".join(head + text for text in texts)), *flags)
    assert sum(each["complete"] for each in oracles) > 0.8 * len(texts)
    for text, oracle, native in zip(texts, oracles, natives):
        if oracle["complete"]:
            assert native["complete"], text
            assert (states(native), kinds(native)) == (states(oracle), kinds(oracle)), text
