#!/usr/bin/env python3
"""Measures Fenceline against its peers, which must be on PATH. Run nothing else meanwhile.

The two sides alternate, and each figure is a median or a ratio of medians.
"""
from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import states
import checking
import compilers
import conditions
import costs
import faults
import generating
import guard
import instructions
import kernel
import libraries
import native
import peer
import scale
import simulated
import source
import speed
import startup
import structures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("speed", help=speed.__doc__)
    commands.add_parser("startup", help=startup.__doc__)
    commands.add_parser("states", help=states.__doc__).add_argument("folder", type=Path)
    commands.add_parser("conditions", help=conditions.__doc__).add_argument("folder", type=Path)
    commands.add_parser("faults", help=faults.__doc__)
    commands.add_parser("generate", help=generating.__doc__)
    commands.add_parser("costs", help=costs.__doc__)
    commands.add_parser("guard", help="how often compare --fail-above is wrong")
    commands.add_parser("busy", help="the costs beside a busy loop")
    commands.add_parser("scale", help=scale.__doc__)
    commands.add_parser("native", help=native.__doc__)
    commands.add_parser("compilers", help=compilers.__doc__).add_argument(
        "names", nargs="*", default=["gcc", "clang"])
    commands.add_parser("simulated", help=simulated.__doc__).add_argument(
        "stored", nargs="?", type=Path, help="from scripts/gem5/run, in place of a new run")
    check = commands.add_parser("check", help=checking.__doc__)
    check.add_argument("folders", nargs="*", type=Path, help="default: tests made by diy7")
    check.add_argument("--tests", type=int, default=3000, help="to make for each architecture")
    check.add_argument("--mixed", action="store_true", help="make tests of mixed sizes")
    commands.add_parser("instructions", help=instructions.__doc__).add_argument(
        "folder", type=Path, help="herd/tests/instructions")
    linux = commands.add_parser("kernel", help=kernel.__doc__)
    linux.add_argument("folder", type=Path, help="a copy of paulmckrcu/litmus")
    linux.add_argument("config", type=Path, help="the kernel's linux-kernel.cfg")
    linux.add_argument("--tests", type=int, default=3000, help="to give herd7, evenly spaced")
    commands.add_parser("source", help=source.__doc__).add_argument(
        "extra", nargs="*", metavar="FILE:N", help="more programs, each with its size")
    commands.add_parser("libraries", help=libraries.__doc__).add_argument(
        "--compiler", default="", help="in place of the system's")
    commands.add_parser("structures", help=structures.__doc__)
    commands.add_parser("structures-advice", help="advice on five of those, from both extremes")
    commands.add_parser("source-memory", help="the source checker's memory, by executions")
    commands.add_parser("source-mutants", help="whether it finds each weakened order")
    commands.add_parser("source-verdicts", help="its verdicts on GenMC's tests").add_argument(
        "folder", type=Path, help="GenMC's tests/")
    args = parser.parse_args()
    if args.command == "source":
        peer.require("genmc", "GenMC")
    if args.command in ("speed", "startup", "states", "generate", "check", "kernel", "simulated"):
        peer.require("litmus7")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        if args.command == "speed":
            speed.measure(work, args.rounds)
        elif args.command == "startup":
            startup.first_result(work, args.rounds)
            startup.memory(work)
        elif args.command == "states":
            states.measure(args.folder, work, args.rounds)
        elif args.command == "conditions":
            conditions.measure(args.folder)
        elif args.command == "faults":
            faults.measure(work)
        elif args.command == "generate":
            generating.measure(work)
        elif args.command == "check":
            checking.measure(args.folders, work, args.rounds, args.tests, args.mixed)
        elif args.command == "instructions":
            instructions.measure(args.folder)
        elif args.command == "kernel":
            kernel.measure(args.folder, args.config, args.rounds, args.tests)
        elif args.command == "native":
            native.measure(work, args.rounds)
        elif args.command == "compilers":
            compilers.measure(work, args.names)
        elif args.command == "scale":
            scale.measure(work)
        elif args.command == "simulated":
            simulated.measure(work, args.stored)
        elif args.command == "costs":
            costs.measure(work, args.rounds)
        elif args.command == "guard":
            guard.measure_guard(work, args.rounds)
        elif args.command == "source":
            source.measure(args.extra, work, args.rounds)
        elif args.command == "libraries":
            libraries.measure(["--compiler", args.compiler] if args.compiler else [])
        elif args.command == "structures":
            structures.measure(work)
        elif args.command == "structures-advice":
            structures.measure_advice(work)
        elif args.command == "source-memory":
            source.measure_memory()
        elif args.command == "source-mutants":
            source.measure_mutants(work)
        elif args.command == "source-verdicts":
            source.measure_verdicts(args.folder)
        elif args.command == "busy":
            guard.measure_busy(work, args.rounds)


if __name__ == "__main__":
    main()
