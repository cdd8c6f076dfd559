#!/usr/bin/env python3
"""Measures how fast a large parameter loads, and that time and memory grow in proportion to its size.

Each form of file is loaded at a tenth of the size and at the full size, by `mgvm run` on a model that adds the cells
up. The time is that of the whole process, the best of several runs. Exits with 1 if a target is missed.
"""
import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REGIONS, AGES = 10, 100
LEAST_MB_PER_SECOND = 50
MOST_GROWTH = 1.5  # of the time and the memory for each cell, from the small size to the large

MODEL = """
model_type case_based;
time_type double;
languages {{ EN }};
range AREA {{ 1, {areas} }};
classification REGION {{ {regions} }};
range AGE {{ 0, {last_age} }};
parameters {{ double Rate[AREA][REGION][AGE]; }};
user_table Check {{ {{ TOTAL }} }};
void Simulation() {{}}
void UserTables()
{{
    double total = 0;
    for (int area = 0; area < SIZE(AREA); area++)
        for (int region = 0; region < SIZE(REGION); region++)
            for (int age = 0; age < SIZE(AGE); age++)
                total += Rate[area][region][age];
    SetTableValue("Check.TOTAL", total);
}}
"""
SCEX = '<Scenario><General Cases="1" StartingSeed="1"/><Inputs><Input>Base.dat</Input></Inputs></Scenario>'

# The values of one area, a list for each region. Every area has the same, so that files are quick to write.
Block = list[list[str]]


def long_table(areas: int, block: Block) -> Iterator[str]:
    lines = [f",REGION_{region},{age},{value}\n" for region, row in enumerate(block) for age, value in enumerate(row)]
    yield "Dim0,Dim1,Dim2,param_value\n"
    for area in range(1, areas + 1):
        yield str(area) + str(area).join(lines)


def french_table(areas: int, block: Block) -> Iterator[str]:
    for text in long_table(areas, block):
        yield text.replace(",", ";").replace(".", ",").replace("\n", "\r\n")


def wide_table(areas: int, block: Block) -> Iterator[str]:
    lines = [f",REGION_{region},{','.join(row)}\n" for region, row in enumerate(block)]
    yield f"Dim0,Dim1,{','.join(map(str, range(AGES)))}\n"
    for area in range(1, areas + 1):
        yield str(area) + str(area).join(lines)


def dat_file(areas: int, block: Block) -> Iterator[str]:
    yield "parameters { double Rate[AREA][REGION][AGE] = {\n"
    yield from ["".join(", ".join(row) + ",\n" for row in block)] * areas
    yield "}; };\n"


@dataclass(frozen=True)
class Form:
    name: str
    file: str
    digits: int
    write: Callable[[int, Block], Iterator[str]]


FORMS = [
    Form("a row for each cell, 6 decimals", "Rate.csv", 6, long_table),
    Form("a row for each cell, 17 decimals", "Rate.csv", 17, long_table),
    Form("semicolons, decimal commas, CRLF", "Rate.csv", 6, french_table),
    Form("last dimension across columns", "Rate.csv", 6, wide_table),
    Form(".dat", "Rate.dat", 6, dat_file),
]


@dataclass(frozen=True)
class Load:
    cells: int
    megabytes: float
    seconds: float
    memory: float  # the peak, in MB


def write_model(folder: Path, areas: int) -> None:
    folder.mkdir()
    regions = ", ".join(f"REGION_{region}" for region in range(REGIONS))
    (folder / "Model.mpp").write_text(MODEL.format(areas=areas, regions=regions, last_age=AGES - 1))
    (folder / "Base.scex").write_text(SCEX)
    cells = areas * REGIONS * AGES
    (folder / "Base.dat").write_text(f"parameters {{ double Rate[AREA][REGION][AGE] = {{ ({cells}) 0 }}; }};")


def run(mgvm: Path, model: Path, table: Path, total: float) -> tuple[float, float]:
    """The processor time and the peak memory of one run, whose sum of the cells must be right."""
    process = subprocess.Popen([mgvm, "run", model, table, "--quiet"], stdout=subprocess.PIPE, text=True)
    shown = process.stdout.read() if process.stdout else ""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0 or abs(float(shown.split()[-1]) / total - 1) > 1e-5:
        sys.exit(f"{table}: the cells should add up to {total}, but mgvm printed: {shown}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure(mgvm: Path, form: Form, cells: int, repeats: int) -> Load:
    areas, draw = max(cells // (REGIONS * AGES), 1), random.Random(1)
    block = [[f"{draw.random():.{form.digits}f}" for _ in range(AGES)] for _ in range(REGIONS)]
    total = areas * sum(float(value) for row in block for value in row)
    with tempfile.TemporaryDirectory() as work:
        model, table = Path(work, "model"), Path(work, form.file)
        write_model(model, areas)
        with open(table, "w", newline="") as file:
            file.writelines(form.write(areas, block))
        seconds, memory = min(run(mgvm, model, table, total) for _ in range(repeats))
        return Load(areas * REGIONS * AGES, table.stat().st_size / 1e6, seconds, memory)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mgvm", type=Path, default=ROOT / "build" / "mgvm")
    parser.add_argument("--cells", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    missed = False
    print(f"{'':34}{'cells':>12}{'MB':>7}{'s':>7}{'MB/s':>7}{'peak MB':>9}")
    for form in FORMS:
        small, large = (measure(options.mgvm, form, options.cells // share, options.repeats) for share in (10, 1))
        for load in small, large:
            print(f"{form.name if load is small else '':34}{load.cells:12,}{load.megabytes:7.0f}{load.seconds:7.2f}"
                  f"{load.megabytes / load.seconds:7.0f}{load.memory:9.0f}", flush=True)
        growth = max(large.seconds / small.seconds, large.memory / small.memory) * small.cells / large.cells
        missed |= growth > MOST_GROWTH or large.megabytes / large.seconds < LEAST_MB_PER_SECOND
    print(f"Targets ({LEAST_MB_PER_SECOND} MB/s, in proportion to size): {'MISSED' if missed else 'met'}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
