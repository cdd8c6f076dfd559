"""A full disk, an unwritable output and exhausted memory: earlier results stay whole, and the message says why."""
import itertools
import os
import resource
import shutil
from pathlib import Path

from fixtures import contents
from workloads import PROGRAM, TOIL, TOIL_DATA, WorkloadCase, limited

NOBODY = 65534


class FailureCase(WorkloadCase):
    def setUp(self) -> None:
        super().setUp()
        self.toil = self.model(TOIL, TOIL_DATA)
        self.ends(self.start("compile", self.toil, "-o", "toil.mgb"), 0)
        self.run_again = ("run", "toil.mgb", "--members", "2", "--set", "Scale=3")

    def earlier(self, output: str) -> dict[str, bytes]:
        self.ends(self.start("run", "toil.mgb", "-o", output), 0)
        return contents(self.work / "here")


class DiskTest(FailureCase):
    def fill_at_each_size(self, output: str, *words: str) -> None:
        earlier, size = self.earlier(output), 0
        while True:
            process = self.start(*self.run_again, "-o", output, limit=limited(resource.RLIMIT_FSIZE, size))
            message = process.communicate()[1]
            if process.returncode == 0:
                break
            self.assertEqual(process.returncode, 1, message)
            self.assertRegex(message, "|".join(("File too large", *words)))
            left = {name: data for name, data in contents(self.work / "here").items() if "-resume/" not in name}
            self.assertEqual(left, earlier, f"{size}: {message}")
            size = size * 2 + 5
        self.assertGreater(size, 1000)

    def test_a_folder(self) -> None:
        self.fill_at_each_size("out")

    def test_a_database(self) -> None:
        self.fill_at_each_size("out.sqlite", "disk is full")

    def test_a_workbook(self) -> None:
        self.fill_at_each_size("out.xlsx")

    def test_an_image(self) -> None:
        earlier = contents(self.work / "here")
        self.ends(self.start("compile", self.toil, "-o", "toil.mgb", limit=limited(resource.RLIMIT_FSIZE, 999)), 1,
                  "toil.mgb", "File too large")
        self.assertEqual(contents(self.work / "here"), earlier)

    def test_a_file_that_model_code_leaves_open(self) -> None:
        model = self.doing('FILE *file = fopen("log.txt", "w"); fprintf(file, "%2000d", 1);')
        self.ends(self.start("run", model, "-o", "out", limit=limited(resource.RLIMIT_FSIZE, 1000)), 1, "log.txt",
                  "File too large")

    def test_a_run_that_could_not_write_its_results_is_resumed(self) -> None:
        arguments = self.lasting(0.8, "run", "toil.mgb", "--set", "SimulationCases=300000")
        process = self.start(*arguments, "-o", self.work / "out")
        self.wait_for(process, ".out.mgvm-resume/*.state")
        self.write("out/Luck.csv", "in the way")
        self.ends(process, 1, "Luck.csv", "--resume")
        (self.work / "out/Luck.csv").unlink()
        self.ends(self.start(*arguments, "-o", self.work / "out", "--resume", TOIL_FAILS_AT="5"), 0)
        self.assertEqual(contents(self.work / "out"), contents(self.work / "whole"))


class UnwritableTest(FailureCase):
    def test_it_is_refused_before_the_run(self) -> None:
        """The run would take days, and root may write anywhere."""
        for output in "out", "out.sqlite", "out.xlsx":
            earlier = self.earlier(output)
        program = Path(shutil.copy(PROGRAM, self.work / "mgvm"))
        self.work.chmod(0o755)
        for path in self.work / "here", *(self.work / "here").glob("out*"):
            self.addCleanup(path.chmod, 0o755)
            path.chmod(0o555)
        for output in "out", "out.sqlite", "out.xlsx", "new", "new/er.sqlite":
            process = self.start(*self.run_again, "--set", "SimulationCases=1e12", "-o", output, program=program,
                                 limit=(lambda: os.setuid(NOBODY)) if os.getuid() == 0 else None)
            self.ends(process, 1, output, "Permission denied")
        self.assertEqual(contents(self.work / "here"), earlier)

    def test_a_file_in_place_of_a_folder(self) -> None:
        self.ends(self.start(*self.run_again, "-o", "toil.mgb/out"), 1, "Not a directory")


class MemoryTest(FailureCase):
    """test/support/starve.c makes one allocation fail, and says so."""

    def fail_each(self, *arguments: str | Path, output: str = "out") -> None:
        self.ends(self.start(*arguments, "-o", output), 0)
        whole = contents(self.work / "here")
        for number in itertools.count(1):
            process = self.start(*arguments, "-o", output, program=PROGRAM.parent / "test/mgvm-starved",
                                 MGVM_STARVE=str(number), ASAN_OPTIONS="exitcode=99:detect_leaks=0")
            message = process.communicate()[1]
            with_number = f"allocation {number}: {message}"
            self.assertIn(process.returncode, (0, 1), with_number)
            if process.returncode == 1:
                self.assertIn("out of memory", message, with_number)
            shutil.rmtree(self.work / "here/.out.mgvm-resume", ignore_errors=True)
            self.assertEqual(contents(self.work / "here"), whole, with_number)
            if "starved" not in message:
                break
        self.assertGreater(number, 20)
        print(number - 1, "allocations failed in turn")

    def test_compiling(self) -> None:
        self.fail_each("compile", self.toil, output="again.mgb")

    def test_running(self) -> None:
        scenario = self.write("scenario.json", {"parameters": {"SimulationCases": 1100}})
        self.fail_each("run", "toil.mgb", scenario, "--threads", "2")

    def test_running_members_on_one_thread(self) -> None:
        """Only here is every allocation sure to have the same number in each run."""
        self.fail_each("run", "toil.mgb", "--members", "2", "--set", "SimulationCases=4", "--threads", "1")

    def test_sweeping(self) -> None:
        self.fail_each("sweep", "toil.mgb", "--vary", "Scale=1,2", "--set", "SimulationCases=4", "--threads", "2")
