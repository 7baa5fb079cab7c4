"""A run raises no violation, and meets no failure, of its own making."""
import json

import pytest

from conftest import CPUS, HOST, cpp, states


@pytest.mark.parametrize("language, code, use", [
    ("c", "long total = 5;", "__atomic_fetch_add(&total, 1, __ATOMIC_SEQ_CST)"),
    ("c", "long five = 5, *total = &five;", "__atomic_fetch_add(total, 1, __ATOMIC_SEQ_CST)"),
    ("c++", "long next() { static std::atomic<long> n{5}; return n++; }", "next()"),
    ("c++", "long base = 4; struct S { S() { ++base; } } s; std::atomic<long> n{base};", "n++"),
    ("c++", "std::vector<int> all(5); std::mutex m; "
     "long next() { std::lock_guard lock(m); all.push_back(0); return all.size() - 1; }", "next()"),
])
def test_each_iteration_finds_the_globals_as_the_first_did(fenceline, language, code, use):
    headers = "atomic, mutex, vector" if language == "c++" else ""
    text = cpp("int x;", f"r0 = {use};", f"r0 = {use};", language=language,
               head=f"include: [{headers}]\ncode: |\n  {code}")
    result = fenceline.run(text, "-n", 3000)
    assert result["iterations"] == 3000
    assert set(states(result)) <= {"0:r0=5; 1:r0=6;", "0:r0=6; 1:r0=5;"}


def test_and_its_thread_locals(fenceline):
    text = cpp("int x;", "r0 = mine++;", "r0 = mine++;", head="code: thread_local int mine = 3;",
               tail="setup: mine = 9;\n")
    assert states(fenceline.run(text, "-n", 3000)) == ["0:r0=3; 1:r0=3;"]


def test_an_export_runs_one_iteration_at_a_time_and_doubts_what_it_cannot_reset(fenceline):
    text = cpp("int x;", "r0 = total++;", head="code: int total;", tail="forall: 0:r0=0\n")
    for setup, status in [("setup: total = 0;\n", 0), ("", 2)]:
        fenceline("export", fenceline.write("t.yaml", text + setup), "--out", status)
        done = fenceline.run_program(f"{status}/fenceline-{HOST}", "-n", "500", status=status)
    assert "total is not reset" in done.stdout + done.stderr


@pytest.mark.parametrize("cpus", [CPUS[:1], CPUS[:2]])
@pytest.mark.parametrize("code", [
    "sigset_t all, old; sigfillset(&all); sigprocmask(SIG_BLOCK, &all, &old); x = 1; "
    "sigprocmask(SIG_SETMASK, &old, 0);",
    "sigset_t all; sigfillset(&all); pthread_sigmask(SIG_BLOCK, &all, 0); x = 1;",
    "r0 = usleep(300);",
])
def test_the_harness_signals_do_not_disturb_a_thread(fenceline, code, cpus):
    text = cpp("volatile int x;", code + " r0 += 0;", "r0 = x;", language="c",
               head="include: [signal.h, unistd.h]", tail="forall: 0:r0=0\n")
    config = fenceline.write("config.yaml", "settings: {step: yes}" if HOST == "x86_64" else "{}")
    result = fenceline.run(text, "-n", 100, "--cpus", ",".join(map(str, cpus)), "--config", config)
    assert result["iterations"] == 100


def test_a_message_that_is_not_utf8_spoils_only_its_own_test(fenceline):
    text = cpp("int x;", r'throw std::runtime_error("\xFC \xC3\xA9 \xED\xA0\x80");',
               head="include: [stdexcept]")
    bad, good = fenceline.tests("run", fenceline.write("t.yaml", text), "SB", "-n", 100,
                                "--out", "out", status=2)
    assert bad["message"].endswith("\uFFFD \xE9 \uFFFD\uFFFD\uFFFD") and good["iterations"] == 100
    assert len(fenceline.tests("merge", "out", status=2)) == 2


@pytest.mark.parametrize("threads", [
    "lr.d x5,0(x6) | sc.d x8,x5,0(x6) | ld x5,0(x6) ;",
    "ld x5,0(x6) | sc.d x8,x0,0(x6) | ;\n | lr.d x5,0(x6) | ;",
])
def test_no_reservation_is_left_for_a_thread(fenceline, threads):
    text = f"RISCV t\n{{ 0:x6=x; 1:x6=x; 2:x6=x; }}\nP0 | P1 | P2 ;\n{threads}\nforall (1:x8=1)"
    result = fenceline.run(text, "--arch", "riscv64", "-n", 20000, "--cpus", CPUS[0])
    assert states(result) == ["1:x8=1;"]


@pytest.mark.parametrize("unlock", ["srcu_up_read(s, r0 - 1);", "if (r0) srcu_up_read(s, r0 - 1);"])
def test_an_srcu_section_may_be_ended_by_another_thread(fenceline, unlock):
    text = f"""C handed
{{}}
P0(int *x, int *index, struct srcu_struct *s) {{
  int r0 = srcu_down_read(s); int r1 = READ_ONCE(*x); smp_store_release(index, r0 + 1);
  int r2 = srcu_read_lock(s); srcu_read_unlock(s, r2);
}}
P1(int *y, int *index, struct srcu_struct *s) {{
  int r0 = smp_load_acquire(index); int r1 = READ_ONCE(*y); {unlock}
}}
P2(int *x, int *y, struct srcu_struct *s) {{
  WRITE_ONCE(*x, 1); synchronize_srcu(s); WRITE_ONCE(*y, 1);
}}
filter (~1:r0=0)
~exists (0:r1=0 /\\ 1:r1=1)
"""
    assert fenceline.run(text, "-n", 20000)["iterations"] == 20000


def test_each_round_of_a_benchmark_has_a_state_of_its_own(fenceline):
    text = cpp("std::unique_ptr<int> item{new int}; int sent;", "assert(item); item.reset();",
               "assert(++sent == 1);", head="include: [memory]")
    done = fenceline("bench", fenceline.write("t.yaml", text), "--json",
                     "--benchmark_repetitions=1")
    ways = {row["name"].split("/")[1] for row in json.loads(done.stdout)["costs"]["rows"]}
    assert ways == {"0-alone", "1-alone", "in-turn", *(["together"] if len(CPUS) > 1 else [])}
