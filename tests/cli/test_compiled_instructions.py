"""What the emulator computes for floats, vectors and newer instructions is what the machine does,
or qemu. Each line of a file in instructions/ runs on random operands: integers, or with d: or s:
doubles or singles, or with n: doubles that include NaN and infinity."""
import random
import struct
from pathlib import Path

import pytest

from conftest import HOST, TRIPLES, states

ROUNDS = 12
INTEGERS = [0, 1, -1, 2, 7, 31, 63, 0x80, 0x7FFFFFFF, 0x80000000, 2**63 - 1, -2**63]
REALS = [1, -1, 0.5, 2.5, -3.5, 0.1, 1e5, -77.125, 3e9, 1e-3]

# Flags, the emulator's CPU, and code that takes the operands from %0 and leaves the results there.
MACHINES = {
    "x86_64": (["-march=x86-64-v3"], "", "rax rbx rcx rdx rsi xmm0 xmm1 xmm2",
               "mov %0,%%rsi; vmovdqu (%%rsi),%%ymm1; vmovdqu 32(%%rsi),%%ymm2;"
               "vmovdqu 64(%%rsi),%%ymm0; mov (%%rsi),%%rbx; mov 32(%%rsi),%%rcx;"
               "mov 64(%%rsi),%%rax", "vmovdqu %%ymm0,64(%%rsi); mov %%rax,(%%rsi)"),
    "aarch64": (["-march=armv8.4-a"], "max", "x0 x1 x2 x3 v0 v1 v2",
                "mov x3,%0; ldr q1,[x3]; ldr q2,[x3,32]; ldr q0,[x3,64]; ldr x1,[x3];"
                "ldr x2,[x3,32]; ldr x0,[x3,64]", "str q0,[x3,64]; str x0,[x3]"),
    "ppc64le": (["-mcpu=power10"], "power10", "r3 r4 r5 r6 fr0 fr1 fr2 v0 v1 v2 cr3 cr7",
                "mr 6,%0; lxv 33,0(6); lxv 34,32(6); lxv 32,64(6); ld 4,0(6); ld 5,32(6);"
                "ld 3,64(6); lfd 1,0(6); lfd 2,32(6)", "stxv 32,64(6); std 3,0(6)"),
    "riscv64": (["-march=rv64gcv_zba_zbb_zbs"], "rv64,v=true,vlen=128,vext_spec=v1.0",
                "a0 a1 a2 a3 a4 a5 f0 f1 f2",
                "mv a3,%0; vsetivli zero,2,e64,m1,tu,mu; vle64.v v1,(a3); addi a0,a3,32;"
                "vle64.v v2,(a0); addi a0,a3,64; vle64.v v8,(a0); ld a1,0(a3); ld a2,32(a3);"
                "ld a0,64(a3); fld f1,0(a3); fld f2,32(a3)",
                "sd a0,0(a3); addi a0,a3,64; vs1r.v v8,(a0)")}


def operand(dice, kind):
    if kind == "s":
        return struct.unpack("Q", struct.pack("ff", *dice.choices(REALS, k=2)))[0]
    if kind:
        reals = REALS + ([float("nan"), float("inf"), -1e30, 0] if kind == "n" else [])
        return struct.unpack("Q", struct.pack("d", dice.choice(reals)))[0]
    return (dice.choice(INTEGERS) if dice.random() < 0.4 else dice.getrandbits(64)) % 2**64


def function(arch, number, line, dice):
    """It gives a hash of the line's results."""
    _, _, clobbered, before, after = MACHINES[arch]
    kind, code = line.split(": ") if line[1] == ":" else ("", line)
    operands = ",".join(f"{operand(dice, kind)}UL" for _ in range(12 * ROUNDS))
    code = code.replace("%", "%%")
    return (f"static long f{number}(void) {{ static const unsigned long in[] = {{{operands}}};"
            f"unsigned long hash = 0, at[12] __attribute__((aligned(16)));"
            f"for (int round = 0; round < {ROUNDS}; round++) {{"
            f"for (int i = 0; i < 12; i++) at[i] = in[12 * round + i];"
            f'__asm__ volatile("{before}; {code}; {after}" : : "r"(at) : "memory", "cc", '
            + ", ".join(f'"{name}"' for name in clobbered.split()) + ");"
            "for (int i = 0; i < 12; i++) hash = (hash ^ hash >> 29 ^ at[i]) * 0x9E3779B97F4A7C15;"
            "} return hash; }\n")


@pytest.mark.parametrize("arch", MACHINES)
def test_the_emulator_agrees_with_the_machine(fenceline, arch):
    flags, cpu, *_ = MACHINES[arch]
    if not cpu and (arch != HOST or " avx2 " not in Path("/proc/cpuinfo").read_text()):
        pytest.skip("this machine lacks x86-64-v3")
    lines = (Path(__file__).parent / f"instructions/{arch}.txt").read_text().splitlines()[1:]
    dice = random.Random(1)
    fenceline.write("f.h", "".join(function(arch, *each, dice) for each in enumerate(lines)))
    prints = "".join(f'printf("%ld\\n", f{i}());' for i in range(len(lines)))
    fenceline.write("m.c", f'#include <stdio.h>\n#include "f.h"\nint main(void) {{ {prints} }}\n')
    fenceline.run_program(f"{TRIPLES[arch]}-linux-gnu-gcc", "-O1", "-static", *flags, "m.c")
    emulator = [f"qemu-{arch}", "-cpu", cpu] if cpu else []
    expected = fenceline.run_program(*emulator, "./a.out").stdout.split()
    code = " ".join(f"r{i} = f{i}();" for i in range(len(lines)))
    result = fenceline.check(f"language: c\nflags: {['-O1', *flags]}\ninclude: [f.h]\n"
                             f"state: int unused;\nthreads: ['{code}']\n", "--arch", arch)
    assert result["complete"], result["reason"]
    found = dict(part.split("=") for part in states(result)[0].replace(";", "").split())
    assert [line for i, line in enumerate(lines) if found[f"0:r{i}"] != expected[i]] == []
