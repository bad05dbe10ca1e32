#!/usr/bin/env python3
"""How the cost grows with the grid, and how the rate of a sweep grows with the cores.

    benches/scaling.py target/release/newton-flow

It needs a Unix, for the peak memory of a child process.
"""

import gzip
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import TextIO

SOURCE = Path(__file__).parent.parent / "cases" / "case_ACTIVSg70k.m.gz"
BUSES = 70_000
TIES = range(5_000, BUSES, 10_000)
ROUNDS = 7
# The columns that hold bus numbers.
TABLES = {"bus": 1, "gen": 1, "branch": 2}


def write_tied(out: TextIO, copies: int) -> None:
    """A chain of copies with seven lines between neighbours. Each keeps its slack, so the steps stay the same."""
    text = gzip.decompress(SOURCE.read_bytes()).decode()
    out.write("mpc.baseMVA = 100;\n")
    for name, numbered in TABLES.items():
        body = re.search(rf"mpc\.{name} = \[\n(.*?)\];", text, re.DOTALL)
        assert body, name
        out.write(f"mpc.{name} = [\n")
        for copy in range(copies):
            for row in map(str.split, body[1].splitlines()):
                row[:numbered] = [str(int(bus) + copy * BUSES) for bus in row[:numbered]]
                out.write(" ".join(row) + "\n")
            for bus in TIES if name == "branch" and copy > 0 else []:
                out.write(f"{bus + (copy - 1) * BUSES} {bus + copy * BUSES} 0.001 0.01 0 0 0 0 0 0 1 -360 360;\n")
        out.write("];\n")


def peak_megabytes(binary: str, path: Path) -> float:
    child = subprocess.Popen([binary, "solve", str(path), "--method", "fem"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def solve_seconds(binary: str, path: Path) -> float:
    report = subprocess.run([binary, "solve", str(path), "--method", "fem", "--json"], capture_output=True, check=True)
    return float(json.loads(report.stdout)["seconds"]["solve"])


def grids(binary: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"tied{copies}.m" for copies in (1, 10)]
        for path, copies in zip(paths, (1, 10)):
            with path.open("w") as out:
                write_tied(out, copies)
        # Before this process grows: a child's peak starts from its parent's.
        small, large = (peak_megabytes(binary, path) for path in paths)
        print(f"memory: {small:.0f} MB for one grid, {large:.0f} MB for ten: {large / small:.1f} times")
        rounds = [[solve_seconds(binary, path) for path in paths] for _ in range(ROUNDS)]
        small, large = map(statistics.median, zip(*rounds))
        print(f"time: {small:.3f} s for one grid, {large:.3f} s for ten: {large / small:.1f} times")


def sweep_seconds(binary: str, threads: int) -> float:
    began = time.perf_counter()
    command = [binary, "sweep", "case_ACTIVSg70k", "--over", "alpha=1:1.4:48", "--threads", str(threads)]
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - began


def cores(binary: str) -> None:
    rounds = [[sweep_seconds(binary, threads) for threads in (1, 2)] for _ in range(3)]
    one, two = map(statistics.median, zip(*rounds))
    print(f"sweep: {one:.1f} s on one core, {two:.1f} s on two: {one / two:.2f} times the rate")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    grids(sys.argv[1])
    cores(sys.argv[1])
