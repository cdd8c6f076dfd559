#!/usr/bin/env python3
"""Measures what it costs to set a parameter of a loaded case-based model and run it again, and whether that leaks.

Each run has one case, so nearly all its time is what a run costs beyond its simulation. It is timed through mgvm.h and
through the Python package, after `make library`. Exits with 1 if a median misses the target, or if memory grows.
"""
import argparse
import gc
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import cffi

ROOT = Path(__file__).resolve().parents[1]
TARGET_MS = 1
WARM_UP = 500
# What the C library keeps for later threads. A leak in each of 10,000 runs would be over 30 times as much.
NOISE_BYTES, NOISE_MAPPINGS = 10_000, 20


def memory_in_use() -> tuple[int, int]:
    """The bytes that malloc has handed out, and the number of mappings."""
    gc.collect()
    heap = LIBC.mallinfo2().fields
    return heap[4] + heap[7], len(Path("/proc/self/maps").read_text().splitlines())


def measure(name: str, rerun: Callable[[int], object], runs: int) -> bool:
    durations = memoryview(bytearray(8 * runs)).cast("q")
    for index in range(WARM_UP):
        rerun(index)
    before = memory_in_use()
    for index in range(runs):
        start = time.perf_counter_ns()
        rerun(index)
        durations[index] = time.perf_counter_ns() - start
    grown, mappings = (late - early for early, late in zip(before, memory_in_use()))
    median, slow = (statistics.quantiles(durations, n=100)[percent] / 1e6 for percent in (49, 94))
    print(f"{name:7} median {median:.3f} ms, 95% within {slow:.3f} ms; "
          f"after {runs:,} runs the heap has grown by {grown} bytes and the mappings by {mappings}")
    return median < TARGET_MS and grown < NOISE_BYTES and mappings < NOISE_MAPPINGS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="such as OpenM++'s models/RiskPaths")
    parser.add_argument("parameter", help="one of real numbers, such as AgeBaselinePreg1")
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    options = parser.parse_args()
    os.environ["MGVM_LIBRARY"] = str(options.build / "lib/libmgvm.so")
    sys.path.insert(0, str(ROOT / "tools/python"))
    import numpy as np

    import mgvm
    from mgvm._native import check, ffi, lib

    model = mgvm.Model(options.model)
    run = mgvm.Run(model, parameters={"SimulationCases": 1})
    usual = np.reshape(np.array(run[options.parameter]), model.parameters[options.parameter].shape)
    variants = [np.array(usual * (1 - step / 100)) for step in range(10)]
    name, results = options.parameter.encode(), ffi.new("mgvm_results **")
    buffers = [ffi.from_buffer("double[]", variant) for variant in variants]

    def through_c(index: int) -> None:
        check(lib.mgvm_run_set_values(run._handle, name, buffers[index % 10], usual.size))
        check(lib.mgvm_run_execute(run._handle, results))
        lib.mgvm_results_free(results[0])

    def through_python(index: int) -> None:
        run[options.parameter] = variants[index % 10]
        run.execute()

    return 0 if measure("mgvm.h", through_c, options.runs) & measure("Python", through_python, options.runs) else 1


DECLARATIONS = cffi.FFI()
DECLARATIONS.cdef("struct mallinfo2 { size_t fields[10]; }; struct mallinfo2 mallinfo2(void);")
LIBC = DECLARATIONS.dlopen(None)

if __name__ == "__main__":
    sys.exit(main())
