"""Runs that are killed or interrupted, and --resume."""
import os
import random
import signal
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from fixtures import contents
from workloads import TOIL, TOIL_DATA, Arguments, Process, WorkloadCase

SAVED = ".out.mgvm-resume"
ROUNDS = int(os.environ.get("MGVM_KILL_ROUNDS", 1))


class ResumeTest(WorkloadCase):
    def setUp(self) -> None:
        super().setUp()
        self.toil = self.model(TOIL, TOIL_DATA)
        self.out = self.work / "out"

    def cut_short(self, *arguments: str | Path, how: int = signal.SIGKILL) -> tuple[Arguments, Process]:
        """A run that would take hours, once it has saved something."""
        arguments = ("run", self.toil, "--set", "SimulationCases=3000000000", "--set", "Effort=100", *arguments)
        process = self.start(*arguments, "-o", self.out)
        self.wait_for(process, f"{SAVED}/*.state")
        process.send_signal(how)
        return arguments, process

    def survive_kills(self, arguments: Arguments) -> None:
        """Each life is longer than the last on the whole, so the run ends on a machine of any speed."""
        chance, kills = random.Random(8), 0
        for _ in range(ROUNDS):
            self.ends(self.start("run", self.toil, "-o", self.out), 0)
            earlier, whole = contents(self.out), contents(self.work / "whole")
            for life in range(100):
                process = self.start(*arguments, "-o", self.out, "--resume", "--threads", str(chance.randint(1, 3)))
                time.sleep(chance.uniform(0, 0.4 + 0.05 * life))
                process.send_signal(chance.choice((signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT)))
                message = process.communicate()[1]
                if process.returncode == 0:
                    break
                kills += 1
                self.assertNotEqual(process.returncode, 1, message)
                self.assertIn(contents(self.out), (earlier, whole))
            self.assertEqual(contents(self.out), whole)
            self.assertFalse((self.work / SAVED).exists())
        self.assertGreater(kills, 0)
        print(kills, "kills survived")

    def test_kills_among_the_blocks_of_one_member(self) -> None:
        self.survive_kills(self.lasting(0.8, "run", self.toil, "--set", "SimulationCases=300000"))

    def test_kills_among_members(self) -> None:
        self.survive_kills(self.lasting(0.8, "run", self.toil, "--set", "SimulationCases=300000", "--members", "12"))
        self.assertEqual((self.out / "files/notes/members.txt").read_text(),
                         "".join(f"member {i}\n" for i in range(12)))

    def test_kills_among_the_points_of_a_sweep(self) -> None:
        self.survive_kills(self.lasting(0.8, "sweep", self.toil, "--set", "SimulationCases=20000", "--members", "2",
                                        "--vary", "Scale=1:12:1"))

    def test_what_was_saved_is_not_run_again(self) -> None:
        arguments = self.lasting(0.8, "run", self.toil, "--set", "SimulationCases=300000")
        self.ends(self.start(*arguments, "-o", self.out, TOIL_FAILS_AT="299999"), 1, "division", "--resume")
        self.assertFalse(self.out.exists())
        self.ends(self.start(*arguments, "-o", self.out, "--resume", TOIL_FAILS_AT="5"), 0, "resuming")
        self.assertEqual(contents(self.out), contents(self.work / "whole"))

    def test_a_damaged_record_is_run_again(self) -> None:
        arguments = self.lasting(0.8, "run", self.toil, "--set", "SimulationCases=300000", "--members", "3",
                                 "--threads", "1")
        self.ends(self.start(*arguments, "-o", self.out, TOIL_FAILS_AT="299999"), 1)
        record = self.work / SAVED / "0.0.state"
        record.write_bytes(record.read_bytes()[:-8] + b"damaged!")
        self.ends(self.start(*arguments, "-o", self.out, "--resume"), 0)
        self.assertEqual(contents(self.out), contents(self.work / "whole"))

    def test_a_database_is_resumed_too(self) -> None:
        arguments = (*self.lasting(0.8, "run", self.toil, "--set", "SimulationCases=300000"), "-o", self.work / "a.db")
        self.ends(self.start(*arguments, TOIL_FAILS_AT="299999"), 1)
        self.ends(self.start(*arguments, "--resume", TOIL_FAILS_AT="5"), 0)
        with closing(sqlite3.connect(self.work / "a.db")) as database:
            self.assertEqual(database.execute("SELECT cases FROM mgvm_run").fetchall(), [(300000,)])
        self.assertEqual((self.work / "a.db.run/files/notes/members.txt").read_text(), "member 0\n")

    def test_ctrl_c_says_how_to_continue(self) -> None:
        self.ends(self.cut_short(how=signal.SIGINT)[1], 130, "interrupted", "--resume")

    def test_a_change_is_refused(self) -> None:
        arguments, process = self.cut_short()
        process.communicate()
        saved = contents(self.work / SAVED)
        for change in ("--set", "Scale=2"), ("--set", "SimulationSeed=2"), ("--members", "2"):
            self.ends(self.start(*arguments, *change, "-o", self.out, "--resume"), 1, "the scenario has changed")
        self.write("Model/code/Main.mpp", TOIL.replace("int(10 *", "int(9 *"))
        self.ends(self.start(*arguments, "-o", self.out, "--resume"), 1, "the model has changed")
        self.assertEqual(contents(self.work / SAVED), saved)
        self.ends(self.start("run", self.toil, "-o", self.out), 0)
        self.assertFalse((self.work / SAVED).exists())

    def test_a_changed_input_of_model_code_is_refused(self) -> None:
        self.write("Model/code/More.mpp", 'void PreSimulation() { fclose(fopen("input.txt", "r")); }')
        self.write("here/input.txt", "old")
        arguments, process = self.cut_short()
        process.communicate()
        self.write("here/input.txt", "newer")
        self.ends(self.start(*arguments, "-o", self.out, "--resume"), 1, "input.txt", "has changed")

    def test_an_output_that_the_run_has_made_is_no_change(self) -> None:
        self.write("Model/code/More.mpp",
                   'parameters { file Log; }; void PreSimulation() { fclose(fopen(Log.c_str(), "w"));'
                   'if (getenv("TOIL_STOPS")) ModelExit("stopped"); }')
        self.write("Model/parameters/Default/More.dat", 'parameters { file Log = ""; };')
        arguments, process = self.cut_short("--set", "Log=log.txt")
        process.communicate()
        self.ends(self.start(*arguments, "-o", self.out, "--resume", TOIL_STOPS="1"), 1, "stopped")

    def test_other_points_are_refused(self) -> None:
        arguments = ("sweep", self.toil, "--set", "SimulationCases=3000000000", "-o", self.out)
        process = self.start(*arguments, "--vary", "Effort=100,200")
        self.wait_for(process, f"{SAVED}/0.0.state")
        process.kill()
        process.communicate()
        self.ends(self.start(*arguments, "--vary", "Effort=101,200", "--resume"), 1, "has changed")

    def test_a_run_that_is_still_going_is_left_alone(self) -> None:
        arguments, process = self.cut_short(how=signal.SIGCONT)
        self.ends(self.start(*arguments, "-o", self.out, "--resume"), 1, "still going")
        self.ends(self.start("run", self.toil, "-o", self.out), 0)
        self.assertTrue((self.work / SAVED / "run").exists())

    def test_with_nothing_saved_it_starts_from_the_beginning(self) -> None:
        self.ends(self.start("run", self.toil, "-o", self.out, "--resume"), 0, "from the beginning")
        self.ends(self.start("run", self.toil, "--resume"), 2, "needs -o")
