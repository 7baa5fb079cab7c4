"""On small random tests, advice equals a search through every choice with `check`."""
import itertools
import json
import random

import pytest

from conftest import ROOT

SETS = {"raw": "", "acquire": "al", "release": "rs", "acq_rel": "alrs", "seq_cst": "alrsf",
        "ordered": "alrsf", "load_load": "l", "store_store": "s", "": "", "[r0 - r0]": "d"}
LOADS, STORES = ["raw", "acquire", "seq_cst"], ["raw", "release", "seq_cst"]
FENCES = ["raw", "acquire", "release", "acq_rel", "seq_cst"]
TARGETS = {
    "cpp20": (LOADS, STORES, FENCES),
    "lkmm": (LOADS[:2], STORES[:2], ["raw", "load_load", "store_store", "ordered"]),
    **{table.parent.name: (LOADS, STORES, FENCES + ["store_store"])
       for table in ROOT.glob("asm/*/table.yaml")},
}


def random_shape(rng):
    """Two threads in a cycle: the kinds of their accesses, and the outcome."""
    edges = [rng.choice(["WR", "RW", "WW"]) for _ in range(2)]
    kinds = [edges[1][1] + edges[0][0], edges[0][1] + edges[1][0]]
    terms = []
    for thread, (edge, place) in enumerate(zip(edges, "yx")):
        terms.append({"WR": f"{1 - thread}:r0=1", "RW": f"{thread}:r1=0",
                      "WW": f"{place}[0]=2"}[edge])
    return kinds, " /\\ ".join(terms)


def text_of(target, shape, choices):
    kinds, outcome = shape
    text = ("linux: true\n" if target == "lkmm" else "") + "init: {x: [0], y: [0]}\nthreads:\n"
    for kind, places, (first, fence, index, second) in zip(kinds, ["xy", "yx"], choices):
        def access(at, order, suffix=""):
            return (f"r{at} = load({places[at]}{suffix}, {order})" if kind[at] == "R"
                    else f"store({places[at]}{suffix}, {2 - at}, {order})")
        between = "" if fence == "raw" else f"fence({fence}); "
        text += f"  - {access(0, first)}; {between}{access(1, second, index)}\n"
    return text + f"exists: {outcome}\n"


def thread_choices(target, kind):
    loads, stores, fences = TARGETS[target]
    orders = [loads if each == "R" else stores for each in kind]
    depends = kind[0] == "R" and target not in ("cpp20", "lkmm")
    return list(itertools.product(orders[0], fences, ["", "[r0 - r0]"][:1 + depends], orders[1]))


def is_weaker(a, b):
    return a != b and all(set(SETS[x]) <= set(SETS[y]) for x, y in zip(sum(a, ()), sum(b, ())))


def write_costs(fenceline, rng, arch):
    """Random prices, which rise with strength and are equal for equal instructions."""
    by_code, prices = {}, {}
    extra = {letter: rng.uniform(0.5, 4) for letter in "alrsf"}
    for operation, orders in [("load", LOADS), ("store", STORES), ("fence", list(SETS)[:8])]:
        for order in sorted(orders, key=lambda each: len(SETS[each])):
            call = {"load": "r0 = load(x, ", "store": "store(x, 1, ", "fence": "fence("}[operation]
            name = fenceline.write("one.yaml", f"threads:\n  - {call}{order})\n")
            code = fenceline("show", name, "--arch", arch).stdout.split("*/")[-1]
            price = by_code.setdefault((operation, code), sum(extra[c] for c in SETS[order]))
            prices[operation, order] = price
    stored = json.loads((ROOT / "tests/reporting/schema1/costs.json").read_text())
    stored["machine"]["arch"] = arch
    stored["costs"]["rows"] = [
        {**stored["costs"]["rows"][0], "name": f"{operation}/{order}/solo", "samples": [price]}
        for (operation, order), price in prices.items()]
    fenceline.write("costs/costs.json", json.dumps(stored))
    return {(operation, order): max(price for (other, weaker), price in prices.items()
                                    if other == operation and set(SETS[weaker]) <= set(SETS[order]))
            for operation, order in prices}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("seed", range(4))
def test_advice_is_the_cheapest_of_all(fenceline, target, seed):
    rng = random.Random(f"{target}{seed}")
    shape = random_shape(rng)
    flags = [] if target in ("cpp20", "lkmm") else ["--arch", target]
    prices = write_costs(fenceline, rng, target if flags else "ppc64le")
    every = list(itertools.product(*(thread_choices(target, kind) for kind in shape[0])))
    for part in range(0, len(every), 2000):
        fenceline.write(f"all/{part:06}.yaml", "---\n".join(
            f"name: t{i}\n" + text_of(target, shape, each)
            for i, each in enumerate(every[part:part + 2000])))
    right = [each for each, result in zip(every, fenceline.tests("check", "all", *flags))
             if result["observation"] == "never"]

    def price(choices):
        return sum(prices["load" if kind[0] == "R" else "store", first] + prices["fence", fence]
                   + bool(index) + prices["load" if kind[1] == "R" else "store", second]
                   for kind, (first, fence, index, second) in zip(shape[0], choices))

    start = rng.choice([each for each in every if not each[0][2] and not each[1][2]])
    name = fenceline.write("t.yaml", text_of(target, shape, start))
    (result,) = fenceline.tests("advise", name, "--costs", "costs", "--time-limit", "9m", *flags)
    assert result["proved"] and bool(result["flaw"]) == (start not in right)
    assert result["fixes"][0]["cost"] == pytest.approx(min(map(price, right)), abs=0.01)
    by_text = {text_of(target, shape, each): each for each in right}
    for fix in result["fixes"]:
        assert not any(is_weaker(other, by_text[fix["text"]]) for other in right), fix["text"]
