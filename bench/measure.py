"""What the benchmarks of speed share: timing whole processes, and the workloads that are our own."""
import json
import os
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

Command = list[str | Path]
Parameters = dict[str, int | float | bool | str]


@dataclass
class Cost:
    wall: float  # seconds
    cpu: float
    megabytes: float  # the peak of resident memory
    output: str = ""


@dataclass
class Workload:
    kind: str
    model: Path
    parameters: Parameters


WORKLOADS = {
    "Survival": Workload("cases, few events", ROOT / "bench/models/Survival", {}),
    "IllnessDeath": Workload("cases, some events", ROOT / "models/IllnessDeath", {"SimulationCases": 1_000_000}),
    "LifeCourse": Workload("cases, many events", ROOT / "models/LifeCourse", {"SimulationCases": 100_000}),
    "Census": Workload("tables", ROOT / "bench/models/Census", {}),
    "Pension": Workload("arithmetic and loops", ROOT / "bench/models/Pension", {}),
    "Rumour": Workload("a large queue", ROOT / "bench/models/Rumour", {}),
    "Epidemic": Workload("contacts and ticks", ROOT / "models/Epidemic", {"Residents": 50_000}),
    "Village": Workload("links and sets", ROOT / "models/Village", {"Settlers": 10_000}),
}


def measure(command: Command, work: Path, peak: bool = False) -> Cost:
    """Runs a command in `work`. With `peak` it runs under GNU time, as a child of Python inherits Python's peak."""
    prefix: Command = ["time", "--format=%M", f"--output={work}/peak"] if peak else []
    words = [str(word) for word in prefix + command]
    os.chdir(work)
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = time.perf_counter()
        child = os.posix_spawnp(words[0], words, os.environ,
                                file_actions=[(os.POSIX_SPAWN_DUP2, output.fileno(), stream) for stream in (1, 2)])
        _, status, usage = os.wait4(child, 0)
        wall = time.perf_counter() - start
        os.chdir(ROOT)
        output.seek(0)
        text = output.read()
    if status != 0:
        sys.exit(f"{' '.join(words)} failed:\n{text[-2000:]}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, int((work / "peak").read_text()) / 1024 if peak else 0, text)


def median(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.wall for cost in costs), statistics.median(cost.cpu for cost in costs),
                statistics.median(cost.megabytes for cost in costs), costs[0].output)


def in_turn(commands: list[Command], work: Path, repeats: int) -> list[Cost]:
    """The median cost of each command. They take turns, so that a change in the computer's load touches all alike."""
    rounds = [[measure(command, work, peak=True) for command in commands] for _ in range(repeats)]
    return [median(list(costs)) for costs in zip(*rounds)]


def run_command(mgvm: Path, work: Path, parameters: Parameters, name: str = "results", threads: int = 1,
                members: int = 1) -> Command:
    """A command that runs work/model.mgb, and leaves its tables in work/NAME."""
    (work / f"{name}.json").write_text(json.dumps({"members": members, "parameters": parameters}))
    return [mgvm, "run", "model.mgb", f"{name}.json", "--threads", str(threads), "-o", name]


def compile_cost(mgvm: Path, model: Path, work: Path, repeats: int = 9) -> Cost:
    """Compiles to work/model.mgb."""
    return median([measure([mgvm, "compile", model, "-o", "model.mgb"], work) for _ in range(repeats)])


def read_workloads(path: Path | None, folder: Path, work: Path) -> dict[str, Parameters]:
    """Parameters by model, from a JSON file in which $MODEL_DIR and $WORK_DIR stand for those folders."""
    def expand(name: str, value: int | float | bool | str) -> int | float | bool | str:
        if not isinstance(value, str):
            return value
        return value.replace("$MODEL_DIR", str(folder / name)).replace("$WORK_DIR", str(work))

    listed: dict[str, Parameters] = json.loads(path.read_text()) if path else {}
    return {name: {key: expand(name, value) for key, value in values.items()} for name, values in listed.items()}
