#!/usr/bin/env python3
"""Measure what docs/clusters.md states: the messages of mgvm-mpi, and its speed-up on two ranks of this computer."""
import argparse
import os
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BLOCK = 8192
HERE_ONLY = ("--host", "localhost:2", "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
             "--mca", "oob_tcp_if_include", "lo")
# A model, its arguments, and the blocks or members that they make.
WORKLOADS = (
    ("IllnessDeath", ("--set", f"SimulationCases={400 * BLOCK}"), 400),
    ("LifeCourse", ("--set", f"SimulationCases={100 * BLOCK}"), 100),
    ("Village", ("--members", "100"), 100),
)


def measure(*command: str | Path) -> tuple[float, float, str]:
    """Seconds on the clock and of processor time, and the messages."""
    with tempfile.TemporaryDirectory() as work:
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
        done = subprocess.run([*command, "--threads", "1", "-o", Path(work, "out")], check=True, capture_output=True,
                              encoding="utf-8", env={**os.environ, "MGVM_TRAFFIC": "1"})
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.monotonic() - start, sum(after[:2]) - sum(before[:2]), done.stderr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    build = parser.parse_args().build
    print(f"load {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    for name, arguments, units in WORKLOADS:
        run = ("run", ROOT / "models" / name, *arguments)
        _, processor, _ = measure(build / "mgvm", *run)
        (one, _, _), (two, _, said) = (measure("mpirun", *HERE_ONLY, "-n", ranks, build / "mgvm-mpi", *run)
                                       for ranks in "12")
        brief, messages, size = map(int, re.findall(r"\d+", said[said.index("traffic:"):])[:3])
        messages_each = 4 if "--members" in arguments else 2
        print(f"{name}: {brief} bytes at the start; a unit takes {1000 * processor / units:.1f} ms and "
              f"{size * messages_each / messages:.0f} bytes; {one:.2f} s on one rank, {two:.2f} s on two: "
              f"{one / two:.2f} times as fast", flush=True)


if __name__ == "__main__":
    main()
