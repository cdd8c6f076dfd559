#!/usr/bin/env python3
"""Measures the time from saving a source file to the first tables that `mgvm watch` draws on a terminal.

It works on a copy of the model. Each save renames an empty table in the largest module, so the clock stops only when
tables of the new source have reached the terminal. Exits with 1 if the median misses the target.
"""
import argparse
import fcntl
import os
import pty
import random
import select
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TARGET_MS = 200
PATIENCE_SECONDS = 120
ROWS, COLUMNS = 2000, 120  # so that every table is in view

# A derived table costs the run nothing.
PROBE = "\nuser_table SaveProbe{save}End {{ {{ SAVE_PROBE }} }};\n"


def wait_for(terminal: int, text: str) -> None:
    seen = b""
    while text.encode() not in seen:
        if not select.select([terminal], [], [], PATIENCE_SECONDS)[0] or b" error" in seen[:200]:
            sys.exit(f"mgvm watch did not show '{text}':\n{seen.decode(errors='replace')[:2000]}")
        seen += os.read(terminal, 1 << 16)


def drain(terminal: int, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while select.select([terminal], [], [], max(deadline - time.monotonic(), 0))[0] and time.monotonic() < deadline:
        os.read(terminal, 1 << 16)


def measure(command: list[str], source: Path, saves: int) -> list[float]:
    original = source.read_bytes()
    source.write_bytes(original + PROBE.format(save="").encode())
    terminal, far_end = pty.openpty()
    fcntl.ioctl(far_end, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
    process = subprocess.Popen(command, stdin=far_end, stdout=far_end, stderr=far_end, cwd=source.parent,
                               env={**os.environ, "TERM": "xterm"})
    pauses, times = random.Random(1), []
    try:
        wait_for(terminal, "SaveProbeEnd")
        for save in range(saves):
            drain(terminal, pauses.uniform(0.3, 0.4))
            start = time.perf_counter()
            source.write_bytes(original + PROBE.format(save=save).encode())
            wait_for(terminal, f"SaveProbe{save}End")
            times.append((time.perf_counter() - start) * 1000)
    finally:
        process.kill()
        process.wait()
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="a model folder, which is only read")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="passed on to mgvm watch")
    parser.add_argument("--saves", type=int, default=20)
    parser.add_argument("--mgvm", type=Path, default=ROOT / "build/mgvm")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        model = Path(shutil.copytree(options.model, Path(work, options.model.resolve().name),
                                     ignore=shutil.ignore_patterns("ompp-*")))
        source = max((*model.glob("*.*mpp"), *model.glob("code/*.*mpp")), key=lambda path: path.stat().st_size)
        settings = [f"--set={text}" for text in options.set]
        times = measure([str(options.mgvm.resolve()), "watch", str(model), "--full", *settings], source, options.saves)
    median = statistics.median(times)
    print(f"{model.name}: from a save of {source.name} to the first tables, over {len(times)} saves: "
          f"median {median:.0f} ms, least {min(times):.0f} ms, most {max(times):.0f} ms (target: under {TARGET_MS} ms)")
    return 0 if median < TARGET_MS else 1


if __name__ == "__main__":
    sys.exit(main())
