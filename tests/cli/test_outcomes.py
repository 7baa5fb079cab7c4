"""What the hardware, and the emulators, show and never show."""
import pytest
from conftest import CPUS, FOREIGN, HOST, needs_two_cpus, store_buffering

INCREMENT = "r0 = load(x); store(x, r0 + 1)"


def twice(code, condition):
    return f"threads:\n  - {code}\n  - {code}\n{condition}\n"


@needs_two_cpus
@pytest.mark.parametrize("arch", [HOST, *FOREIGN])
def test_store_buffering_shows_until_a_fence_stops_it(fenceline, arch):
    raw = fenceline.hunt(store_buffering(), "--arch", arch)
    assert raw["positive"] > 0
    assert raw["emulated"] == (arch != HOST)
    fenced = fenceline.run(store_buffering("fence(seq_cst)"), "--arch", arch, "--time", "0.5s")
    assert fenced["iterations"] > 0 and fenced["positive"] == 0


@pytest.mark.parametrize("store, load", [("seq_cst", "seq_cst"), ("raw", "ordered"),
                                         ("ordered", "raw")])
def test_strong_orders_stop_it_too(fenceline, store, load):
    result = fenceline.run(store_buffering(store=store, load=load), "--time", "0.3s")
    assert result["iterations"] > 0 and result["positive"] == 0


@needs_two_cpus
def test_an_unlocked_increment_loses_updates(fenceline):
    assert fenceline.hunt(twice(INCREMENT, "exists: x=1"))["positive"] > 0


@pytest.mark.parametrize("cpus", [CPUS[:1], CPUS])
@pytest.mark.parametrize("code", ["fetch_add(x, 1)", f"lock(m); {INCREMENT}; unlock(m)",
                                  "do { r0 = load(x) } while (cas(x, r0, r0 + 1) != r0)"])
def test_a_protected_one_never_does(fenceline, code, cpus):
    result = fenceline.run(twice(code, "forall: x=2"), "--time", "0.2s",
                           "--cpus", ",".join(map(str, cpus)))
    assert [row["state"] for row in result["states"]] == ["[x]=2;"]


def test_threads_that_share_a_cpu_do_not_share_a_store_buffer(fenceline):
    result = fenceline.run("""
threads:
  - store(x, 1, release)
  - r0 = load(x, seq_cst); r1 = load(y, seq_cst)
  - store(y, 1, release)
  - r0 = load(y, seq_cst); r1 = load(x, seq_cst)
forbidden: 1:r0=1 /\\ 1:r1=0 /\\ 3:r0=1 /\\ 3:r1=0
""", "--cpus", ",".join(map(str, CPUS[:2])), "--time", "1s")
    assert result["oversubscribed"] and result["iterations"] > 0 and result["positive"] == 0


def test_threads_that_wait_for_each_other_finish_on_one_cpu(fenceline):
    name = fenceline.write("t.yaml", """
threads:
  - store(a, 1, release); while (load(b, acquire) == 0) {}; r0 = load(x)
  - while (load(a, acquire) == 0) {}; store(x, 7); store(b, 1, release)
forall: 0:r0=7
""")
    output = fenceline("run", name, "--cpus", CPUS[0], "-n", 200).stdout
    assert "200 iterations" in output and '"never seen" proves little' in output


def test_a_spinning_thread_does_not_starve_the_one_that_it_waits_for(fenceline):
    result = fenceline.run("""
threads:
  - store(turn, 1, seq_cst)
  - while (load(turn, seq_cst) == 0) {}; store(turn, 2, seq_cst)
  - while (load(turn, seq_cst) < 2) {}
forall: turn=2
""", "--cpus", CPUS[0], "-n", "500k")
    assert (result["status"], result["positive"]) == ("ok", 500_000)


def test_many_states_and_wide_values_are_counted_exactly(fenceline):
    result = fenceline.run(twice("for (r1 = 0; r1 < 4; r1++) r0 = r0 * 100 + fetch_add(x, -1000)",
                                 "observe: [0:r0, 1:r0, x]"), "-n", "20k")
    assert sum(row["count"] for row in result["states"]) == 20_000
    assert all(row["state"].endswith("[x]=-8000;") for row in result["states"])
