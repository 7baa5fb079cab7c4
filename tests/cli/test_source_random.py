"""Random tests, with loops and locks, as C under the source checker and as portable tests under the
.cat model. FENCELINE_SEEDS=0:5000 runs more."""
import os
import random

import pytest

from conftest import HOST, kinds, states
from random_threads import MACROS, statement

pytestmark = pytest.mark.skipif(HOST != "x86_64", reason="the worker is for x86-64")

SEEDS = range(*map(int, os.environ.get("FENCELINE_SEEDS", "0:40").split(":")))


@pytest.mark.parametrize("seed", SEEDS)
def test_both_checkers_agree(fenceline, seed):
    dice = random.Random(seed)
    count = dice.randint(2, 3)
    threads = ["r0 = 0; r1 = 0; r2 = 0; " + "; ".join(
        statement(dice, f"r{i}", seed % 4 > 0) for i in range(dice.randint(1, 5 - count))) + ";"
        for _ in range(count)]
    common = (f"threads: {threads}\n"
              f"observe: {[f'{t}:r{i}' for t in range(count) for i in range(3)]}\n")
    oracle = fenceline.check(common, "--model", "rc20")
    compiler = ["gcc", "gcc", "gcc -O2", "gcc", "clang"][seed % 5]
    real = fenceline.check(
        f"language: c\ninclude: [pthread.h]\nflags: [-w]\ncode: |\n{MACROS}"
        f"state: volatile long x, y, z, s; pthread_mutex_t m;\n{common}",
        "--model", "rc20", "--compiler", compiler)
    assert oracle["complete"] and real["complete"], common
    assert states(real) == states(oracle), common
    assert kinds(real) == kinds(oracle), common
