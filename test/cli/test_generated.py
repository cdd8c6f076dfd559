"""Generated models give the same bytes however they are run. MGVM_SEEDS=FIRST:END tries other models."""
import os
import subprocess
from pathlib import Path

from fixtures import contents
from generator import DATA, generate
from workloads import PROGRAM, WorkloadCase

SEEDS = range(*map(int, os.environ.get("MGVM_SEEDS", "0:6").split(":")))


class GeneratedTest(WorkloadCase):
    def agree(self, time_based: bool, *arguments: str) -> None:
        for seed in SEEDS:
            with self.subTest(seed=seed):
                model = self.model(generate(seed, time_based), DATA, time_based=time_based)
                plain = contents(self.run_to("plain", *arguments, "--threads", "1", "--no-optimize", model=model))
                for threads in "1", "3":
                    found = contents(self.run_to("found", *arguments, "--threads", threads, model=model))
                    self.assertEqual([name for name in plain if found[name] != plain[name]], [], f"{threads} threads")
                if time_based:
                    self.restores(model)

    def restores(self, model: Path) -> None:
        done = subprocess.run([PROGRAM.parent / "test/restore", model, self.work / "restored"], capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.run_to("alone", model=model)
        for name, table in contents(self.work / "alone").items():
            if name.endswith(".csv"):
                self.assertEqual((self.work / "restored" / name).read_bytes(), table, name)

    def test_case_based(self) -> None:
        self.agree(False, "--set", "SimulationCases=8400")

    def test_time_based(self) -> None:
        self.agree(True, "--members", "3")
