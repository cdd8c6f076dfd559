"""mgvm-mpi, with its ranks on this computer and talking through shared memory."""
import shutil
import signal
import unittest
from pathlib import Path

from fixtures import FLOCK, contents
from support import ROOT
from workloads import PROGRAM, TOIL, TOIL_DATA, Process, WorkloadCase

CLUSTERED = PROGRAM.with_name("mgvm-mpi")
HERE_ONLY = ("--host localhost:8 --oversubscribe --allow-run-as-root --bind-to none --mca pml ob1 --mca btl self,vader "
             "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1").split()


@unittest.skipUnless(shutil.which("mpirun"), "Open MPI is not installed")
class ClusterTest(WorkloadCase):
    def setUp(self) -> None:
        super().setUp()
        self.toil = self.model(TOIL, TOIL_DATA)
        self.out = self.work / "out"

    def launch(self, *arguments: str | Path, threads: int = 1, fails_at: int = -1) -> Process:
        """Ranks 1 and 2 start in an empty folder, and are given no arguments."""
        (self.work / "far").mkdir(exist_ok=True)
        return self.start(*HERE_ONLY, "-n", "1", CLUSTERED, *arguments, "--threads", str(threads), ":", "-n", "2",
                          "--wdir", self.work / "far", CLUSTERED, program=Path("mpirun"), MGVM_TRAFFIC="1",
                          ASAN_OPTIONS="exitcode=99:detect_leaks=0", TOIL_FAILS_AT=str(fails_at))

    def agrees(self, *arguments: str | Path, threads: int = 1) -> str:
        self.ends(self.start(*arguments, "--threads", "1", "-o", self.work / "whole"), 0)
        message = self.ends(self.launch(*arguments, "-o", self.out, threads=threads), 0)
        self.assertEqual(contents(self.out), contents(self.work / "whole"))
        self.assertNotIn("then 0 messages", message)
        self.assertEqual(contents(self.work / "far"), {})
        return message

    def test_the_blocks_of_one_member(self) -> None:
        self.agrees("run", "../Model", "--set", "SimulationCases=300000", "--set", "Effort=20", threads=2)

    def test_members_with_their_files_and_messages(self) -> None:
        self.write("here/input.txt", "from rank 0\r\n")
        self.write("Model/code/More.mpp", 'void PreSimulation() { char line[99]; FILE *in = fopen("input.txt", "r");'
                   'printf("%s", fgets(line, 99, in)); fclose(in); }')
        message = self.agrees("run", "../Model", "--set", "SimulationCases=200000", "--members", "7")
        for member in range(7):
            self.assertIn(f"member {member}: from rank 0\n", message)

    def test_a_time_based_model(self) -> None:
        self.agrees("run", ROOT / "models/Village", "--members", "5")

    def test_a_sweep(self) -> None:
        self.agrees("sweep", "../Model", "--set", "SimulationCases=20000", "--members", "2", "--vary", "Scale=1:9:1")

    def test_a_sweep_of_derived_tables_that_are_pooled(self) -> None:
        flock = Path(shutil.copytree(FLOCK, self.work / "Flock"))
        self.write("Flock/Mean.mpp", 'user_table Mean { { PER_SHEEP } }; void UserTables() {'
                   'SetTableValue("Mean.PER_SHEEP", GetTableValue("Wool.Expr1") / GetTableValue("Wool.Expr0")); }')
        self.agrees("sweep", flock, "--set", "SimulationCases=20000", "--members", "3", "--vary", "Fleece=1:6:1")

    def test_an_error_on_another_rank_ends_the_job(self) -> None:
        """Member 0 keeps rank 0 busy for ever."""
        model = self.doing("if (fmk::simulation_member == 0) for (;;) {}\nage = 1 / (fmk::simulation_member - 2);")
        process = self.launch("run", model, "--members", "3", "--set", "SimulationCases=3", "-o", self.out)
        self.ends(process, 1, "Main.mpp:4:", "by zero", "in member 2")
        self.assertFalse(self.out.exists())

    def test_an_error_before_the_run_is_said_once(self) -> None:
        self.assertEqual(self.ends(self.launch("run", self.toil, "--set", "Scal=1"), 1).count("did you mean"), 1)

    def test_a_job_that_is_stopped_is_resumed_without_the_cluster(self) -> None:
        arguments = self.lasting(2, "run", self.toil, "--set", "SimulationCases=400000", "--members", "2")
        process = self.launch(*arguments, "-o", self.out, fails_at=399999)
        self.wait_for(process, ".out.mgvm-resume/0.0.state")
        process.send_signal(signal.SIGTERM)
        process.communicate()
        self.ends(self.start(*arguments, "-o", self.out, "--resume", TOIL_FAILS_AT="0"), 0, "resuming")
        self.assertEqual(contents(self.out), contents(self.work / "whole"))
