"""Holds the checker's complete verdicts against the machine, and against larger bounds."""
import os
import random

import pytest

from conftest import HOST, states
from random_programs import InC, Portable

SCALE = int(os.environ.get("FENCELINE_TEST_SCALE", 1))


@pytest.mark.parametrize("maker, count", [(Portable, 150), (InC, 60)])
def test_a_complete_verdict_is_whole(fenceline, maker, count):
    count *= SCALE
    for seed in range(count):
        fenceline.write(f"tests/{seed}.yaml", maker(random.Random(seed)).text(f"t{seed}"))

    def complete(*arguments):
        results = fenceline.tests(*arguments, "tests")
        assert not any(each.get("findings") for each in results)
        return {each["name"]: each for each in results if each["complete"]}

    whole = complete("check", "--arch", HOST, "--time-limit", "5s")
    assert len(whole) > count / 2
    for result in fenceline.tests("run", "tests", "--time", "30ms"):
        if result["name"] in whole:
            assert set(states(result)) <= set(states(whole[result["name"]])), result["text"]

    for target in [["--arch", HOST]] + ([["--model", "rc11"]] if maker is Portable else []):
        small, large = [complete("check", *target, "--unroll", rounds) for rounds in [3, 40]]
        assert count / 3 < len(small) < len(large)
        for name, result in small.items():
            assert states(result) == states(large[name]), name
