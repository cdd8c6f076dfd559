"""Models written on the spot, and runs of them under limits, for the tests of long runs, bad input and clusters."""
import os
import resource
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from fixtures import ScratchCase
from support import ROOT

Process = subprocess.Popen[str]
Arguments = tuple[str | Path, ...]

FRAMEWORK = ROOT / "test/lang/framework"
PROGRAM = Path(os.environ.get("MGVM", ROOT / "build/mgvm")).resolve()
SANITIZED = b"__asan_init" in PROGRAM.read_bytes()
COUNTS_LINES = b"__gcov_" in PROGRAM.read_bytes()

# Its sums depend on the order in which they are added, and it has a statistic of each kind. TOIL_FAILS_AT in the
# environment makes that case fail, which shows whether the case is run.
TOIL = """
#include <cstdio>
#include <cstdlib>
parameters { int Effort; double Scale; derived long long FailsAt; };
range TENTH { 0, 9 };
entity Person { double luck; TENTH tenth; };

void PreSimulation()
{
    const char *text = getenv("TOIL_FAILS_AT");
    FailsAt = text ? atoi(text) : -1;
}

void Person::Begin()
{
    double sum = 0;
    for (int i = 0; i < Effort; i++)
        sum += RandUniform(2);
    luck = Scale * sum / (case_id != FailsAt ? 1 : 1 / int(case_id - FailsAt));
    tenth = int(10 * RandUniform(3));
}

void PostSimulation()
{
    FILE *notes = fopen("notes/members.txt", "a");
    fprintf(notes, "member %d\\n", fmk::simulation_member);
    fclose(notes);
}

table Person Luck {
    tenth+ * { unit, duration(), value_out(luck), max_value_out(luck), variance(value_out(luck)), P50(value_out(luck)) }
};
"""
TOIL_DATA = "int Effort = 1; double Scale = 0.1;"


def limited(kind: int, size: int) -> Callable[[], None]:
    return lambda: resource.setrlimit(kind, (size, size))


def stop(process: Process) -> None:
    if process.returncode is None:
        process.terminate()
        process.communicate()


class WorkloadCase(ScratchCase):
    def model(self, code: str, data: str = "", name: str = "Model", time_based: bool = False) -> Path:
        """With the framework's one person a case, unless it is time-based. Main.mpp holds `code`."""
        folder = self.write(f"{name}/code/Main.mpp", code).parents[1]
        self.write(f"{name}/parameters/Default/Main.dat", f"parameters {{ {data} }};")
        modules = ("population.ompp",) if time_based else ("cases.ompp", "person.mpp")
        links = {f"code/{module}": module for module in modules}
        links["code/custom_early.h"] = "case_info.h"
        links["parameters/Default/Run.dat"] = "population.dat" if time_based else "cases.dat"
        for link, target in links.items():
            (folder / link).write_bytes((FRAMEWORK / target).read_bytes())
        return folder

    def doing(self, statements: str, above: str = "", data: str = "") -> Path:
        """A model of one case that carries out the statements, which stand on line 3."""
        headers = "".join(f"#include <{name}>\n" for name in ("cstdio", "cstdlib", "cstring", "fstream", "vector"))
        code = f"{above}\nvoid Person::Begin() {{\n{statements}\n}}\ntable Person People {{ {{ unit }} }};"
        folder = self.model(code, data)
        self.write("Model/code/custom.h", headers)
        self.write("Model/parameters/Default/Run.dat",
                   "parameters { long long SimulationSeed = 1; long long SimulationCases = 1; };")
        return folder

    def start(self, *arguments: str | Path, program: Path = PROGRAM, limit: Callable[[], None] | None = None,
              folder: str = "here", **environment: str) -> Process:
        (self.work / folder).mkdir(exist_ok=True)
        if limit:  # counts of coverage that it cut short would spoil those of the other tests
            environment["GCOV_PREFIX"] = os.devnull
        process = subprocess.Popen([program, *arguments], cwd=self.work / folder, env={**os.environ, **environment},
                                   stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, stdin=subprocess.DEVNULL,
                                   encoding="utf-8", errors="replace", preexec_fn=limit)
        self.addCleanup(stop, process)
        return process

    def ends(self, process: Process, status: int, *words: str) -> str:
        message = process.communicate(timeout=200)[1]
        self.assertEqual(process.returncode, status, message)
        for word in words:
            self.assertIn(word, message)
        return message

    def wait_for(self, process: Process, pattern: str) -> None:
        """Until the scratch folder has such a file."""
        while not any(self.work.glob(pattern)):
            if process.poll() is not None:
                self.fail(f"the run ended without {pattern}: {process.communicate()[1]}")
            time.sleep(0.01)

    def lasting(self, seconds: float, *arguments: str | Path) -> Arguments:
        """The arguments, with an Effort that makes the run last about so long here. Its results are in "whole"."""
        effort = 20
        while True:
            slowed, start = (*arguments, "--set", f"Effort={effort}"), time.monotonic()
            self.ends(self.start(*slowed, "-o", self.work / "whole"), 0)
            taken = time.monotonic() - start
            if taken > seconds:
                return slowed
            effort = int(effort * min(10, 1.3 * seconds / taken))
