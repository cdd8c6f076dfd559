#!/usr/bin/env python3
"""Measures what two threads gain, and how time and memory grow with ten times the cases, entities, cells or lines.

Exits with 1 if two threads give less than 1.8 times the speed of one, or if something grows faster than its job.
"""
import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from measure import ROOT, WORKLOADS, Command, Parameters, compile_cost, in_turn, run_command

LEAST_GAIN = 1.8
MOST_GROWTH = 13  # ten, and a logarithm
MOST_GROWTH_BEYOND_CACHE = 25  # the larger population no longer fits the processor's caches

THREADED: list[tuple[Path, Parameters, int]] = [
    (WORKLOADS["LifeCourse"].model, {"SimulationCases": 500_000}, 1),
    (WORKLOADS["Rumour"].model, {}, 4),
]

FUNCTION = """
double Step{n}(double x)
{{
    double total = 0;
    for (int i = 0; i < 3; i++) {{
        if (x > {n} * 0.001)
            total += x * i;
        else
            total -= {n};
    }}
    return total;
}}
entity Person {{ double score{n}; void Score{n}(); hook Score{n}, Score; }};
void Person::Score{n}() {{ score{n} = Step{n}(age); }}
"""


def compare_threads(mgvm: Path, model: Path, parameters: Parameters, members: int, repeats: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        compile_cost(mgvm, model, work, 1)
        one, two = in_turn([run_command(mgvm, work, parameters, f"on{n}", n, members) for n in (1, 2)], work, repeats)
        tables = (work / "on1").glob("*.csv")
        if any(table.read_bytes() != (work / "on2" / table.name).read_bytes() for table in tables):
            sys.exit(f"the tables of {model.name} depend on the number of threads")
    print(f"{model.name:14}{members:8}{one.wall:12.2f}{two.wall:13.2f}{one.wall / two.wall:8.2f}", flush=True)
    return one.wall / two.wall >= LEAST_GAIN


def setting(model: str, parameter: str) -> Callable[[Path, Path, int], Command]:
    def command(mgvm: Path, work: Path, size: int) -> Command:
        compile_cost(mgvm, WORKLOADS[model].model, work, 1)
        return run_command(mgvm, work, {parameter: size}, f"of{size}")
    return command


def extended_model(work: Path, size: int, code: str, data: str = "") -> Path:
    model = Path(shutil.copytree(WORKLOADS["Survival"].model, work / f"Model{size}"))
    (model / "code" / "More.mpp").write_text(code)
    (model / "parameters" / "Default" / "More.dat").write_text(f"parameters {{ {data} }};")
    return model


def with_cells(mgvm: Path, work: Path, cells: int) -> Command:
    values = ",".join(f"{cell % 997}.25" for cell in range(cells))
    model = extended_model(work, cells, f"range CELL {{ 1, {cells} }}; parameters {{ double Big[CELL]; }};",
                           f"double Big[CELL] = {{ {values} }};")
    return [mgvm, "run", model, "--set", "SimulationCases=1", "-o", f"of{cells}"]


def with_lines(mgvm: Path, work: Path, lines: int) -> Command:
    code = "".join(FUNCTION.format(n=n) for n in range(lines // FUNCTION.count("\n")))
    code += "entity Person { void Score(); hook Score, IllnessEvent; };\nvoid Person::Score() { hook_Score(); }\n"
    model = extended_model(work, lines, code)
    source = model / "code" / "Survival.mpp"
    source.write_text(source.read_text().replace("ill = true;", "ill = true; hook_IllnessEvent();"))
    return [mgvm, "compile", model, "-o", f"of{lines}.mgb"]


# What grows, its smaller size, the command, and the most that time and memory may grow.
GROWTHS: list[tuple[str, int, Callable[[Path, Path, int], Command], float, float]] = [
    ("cases", 1_000_000, setting("Survival", "SimulationCases"), MOST_GROWTH, 1.2),
    ("entities", 20_000, setting("Rumour", "People"), MOST_GROWTH_BEYOND_CACHE, MOST_GROWTH),
    ("parameter cells", 1_000_000, with_cells, MOST_GROWTH, MOST_GROWTH),
    ("source lines", 7_000, with_lines, MOST_GROWTH, MOST_GROWTH),
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="threads|growth", help="what to measure (default: both)")
    parser.add_argument("--build", type=lambda text: Path(text).resolve(), default=ROOT / "build")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--model", type=lambda text: Path(text).resolve(), help="for threads: another model folder")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=NUMBER", help="a parameter of that model")
    parser.add_argument("--members", type=int, default=1, help="of that model")
    options = parser.parse_args()
    if set(options.parts) - {"threads", "growth"}:
        parser.error("the parts are threads and growth")
    mgvm, met = options.build / "mgvm", True
    if "threads" in options.parts or not options.parts:
        print(f"{'model':14}{'members':>8}{'1 thread s':>12}{'2 threads s':>13}{'gain':>8}")
        given = {name: json.loads(value) for name, _, value in (word.partition("=") for word in options.set)}
        for model, parameters, members in [(options.model, given, options.members)] if options.model else THREADED:
            met &= compare_threads(mgvm, model, parameters, members, options.repeats)
    if "growth" in options.parts or not options.parts:
        print(f"{'ten times the':16}{'from':>9}{'seconds':>16}{'growth':>8}{'peak MB':>16}{'growth':>8}")
        for what, size, command, most_time, most_memory in GROWTHS:
            with tempfile.TemporaryDirectory() as work:
                commands = [command(mgvm, Path(work), n) for n in (size, 10 * size)]
                small, large = in_turn(commands, Path(work), options.repeats)
            time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
            print(f"{what:16}{size:9}{small.cpu:8.3f}{large.cpu:8.3f}{time:8.1f}"
                  f"{small.megabytes:8.1f}{large.megabytes:8.1f}{memory:8.1f}", flush=True)
            met &= time <= most_time and memory <= most_memory
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
