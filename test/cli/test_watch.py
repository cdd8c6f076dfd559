"""mgvm watch: in tmux, which is a real terminal; on a bare pty; and with its output in a file."""
import os
import pty
import shutil
import signal
import subprocess
import termios
import time
from collections.abc import Callable

from editing import ENDLESS, MGVM, PATIENCE_SECONDS, EditingCase, eventually


class InTerminal(EditingCase):
    def watch(self, *arguments: str, height: int = 40) -> None:
        self.start_in_terminal("watch", str(self.model), "--threads", "1", *arguments, height=height)

    def test_a_save_marks_the_cells_that_moved(self) -> None:
        self.watch()
        self.assertNotIn("▲", self.shows("Full run: 20 cases", "Years alight 3.00"))
        self.edit(self.source, "Lifetime * 1", "Lifetime * 1.5")
        screen = self.shows("1 cell moved in Light", "Lamps 20 Years alight 4.50 ▲1.50")
        self.assertEqual(screen.count("▲"), 1)
        self.assertRegex(self.tmux("capture-pane", "-p", "-e"), r"\x1b\[[\d;]*36m▲")
        self.edit(self.defaults, "{ 1, 2, 3, 4 }", "{ 1, 0.5, 3, 4 }")
        self.shows("1 cell moved in Costs", "0.5 ▼1.5", without="▲")
        self.tmux("send-keys", "m")
        self.shows("0.5 ▼1.5", without="Years alight")
        self.tmux("send-keys", "q")
        self.assertEqual(self.shows("status"), "before status 0")

    def test_an_error_leaves_the_last_good_tables(self) -> None:
        self.watch()
        self.shows("Years alight 3.00")
        self.edit(self.source, "Lifetime * 1", "Lifetme * 2")
        self.shows("1 error", "Lamp.mpp:", "did you mean 'Lifetime'", "last good tables", "Years alight 3.00")
        self.edit(self.source, "Lifetme", "Lifetime")
        self.shows("Years alight 6.00 ▲3.00", without="error")

    def test_an_estimate_comes_first_and_a_save_cancels_the_run(self) -> None:
        self.edit(self.defaults, "Cases = 20", f"Cases = {ENDLESS}")
        self.watch()
        self.shows("First estimate from", f"Lamps {ENDLESS} Years alight 3.00", "0%", without="Full run")
        self.edit(self.defaults, f"Cases = {ENDLESS}", "Cases = 30")
        self.shows("Full run: 30 cases", "Lamps 30", without="estimate")

    def test_long_tables_scroll_and_follow_the_size_of_the_terminal(self) -> None:
        self.watch("--full", height=12)
        self.shows("Years alight", "1-9 of")
        self.tmux("send-keys", "End")
        self.shows("1999 3998", without="Years alight")
        self.tmux("send-keys", "Home", "Down", "Down")
        self.shows("3-11 of")
        self.tmux("resize-window", "-x", "100", "-y", "20")
        self.shows("3-19 of")

    def test_signals_restore_the_terminal(self) -> None:
        for ending in (signal.SIGINT, signal.SIGTERM):
            ours, its = pty.openpty()
            self.addCleanup(os.close, ours)
            self.addCleanup(os.close, its)
            settings = termios.tcgetattr(its)
            process = subprocess.Popen([MGVM, "watch", self.model], stdin=its, stdout=its, stderr=its,
                                       env={**os.environ, "TERM": "xterm", "NO_COLOR": "1"})
            self.addCleanup(process.kill)
            seen = b""
            while b"Full run" not in seen:
                seen += os.read(ours, 4096)
            self.assertFalse(termios.tcgetattr(its)[3] & termios.ECHO)
            process.send_signal(ending)
            while b"\x1b[?1049l" not in seen:
                seen += os.read(ours, 4096)
            self.assertEqual(process.wait(PATIENCE_SECONDS), 130)
            self.assertEqual(termios.tcgetattr(its), settings)
            self.assertNotRegex(seen, rb"\x1b\[[\d;]*m")


class AsLog(EditingCase):
    def years(self, printed: Callable[[], str], value: int) -> None:
        eventually(lambda: " ".join(printed().split("== ")[-1].split()), lambda text: f"alight {value}.00" in text)

    def test_every_way_of_saving(self) -> None:
        def in_place(text: str) -> None:
            self.source.write_text(text, encoding="utf-8")

        def keeping_the_time(text: str) -> None:
            status = self.source.stat()
            in_place(text)
            os.utime(self.source, ns=(status.st_atime_ns, status.st_mtime_ns))

        def after_a_backup(text: str) -> None:
            self.source.rename(f"{self.source}~")
            eventually(printed, lambda log: "error" in log)
            in_place(text)

        def as_a_link(text: str) -> None:
            self.source.unlink()
            self.source.symlink_to(self.write("elsewhere.txt", text))

        def behind_the_link(text: str) -> None:
            self.write("draft", text).replace(self.work / "elsewhere.txt")

        def with_its_folder(text: str) -> None:
            shutil.copytree(self.model / "code", self.work / "code")
            self.write("code/Lamp.mpp", text)
            shutil.rmtree(self.model / "code")
            (self.work / "code").rename(self.model / "code")

        printed = self.start("watch", self.model)
        self.years(printed, 3)
        ways = (in_place, keeping_the_time, after_a_backup, as_a_link, behind_the_link, with_its_folder, in_place)
        for factor, save in enumerate(ways, 2):
            save(self.edited(self.source, f"Lifetime * {factor - 1}", f"Lifetime * {factor}"))
            self.years(printed, 3 * factor)
        self.assertNotIn("\x1b", printed())

    def test_scenarios_their_inputs_and_new_files(self) -> None:
        scenario = self.write("variant.json", {"inputs": ["inputs/long.dat"]})
        printed = self.start("watch", self.model, scenario)
        eventually(printed, lambda log: "cannot read" in log)
        self.write("inputs/long.dat", "parameters { double Lifetime = 7; };")
        self.years(printed, 7)
        self.write("variant.json", {"inputs": ["inputs"], "parameters": {"Spare": True}})
        self.years(printed, 14)
        self.write("inputs/Secret.csv", "param_value\nmuch\n")
        eventually(printed, lambda log: "'much' is not a number" in log)
        (self.work / "inputs/Secret.csv").unlink()
        self.write("Lamps/code/More.mpp", "table Lamp Novelty { { unit } };")
        eventually(printed, lambda log: "Novelty" in log)

    def test_a_fault_of_the_run_is_reported_and_watching_goes_on(self) -> None:
        printed = self.start("watch", self.model)
        self.years(printed, 3)
        self.edit(self.source, "lit = false;", 'ModelExit("the fuse blew");')
        eventually(printed, lambda log: "the fuse blew" in log)
        self.edit(self.source, 'ModelExit("the fuse blew");', "lit = false;")
        eventually(printed, lambda log: "no cell moved" in log)

    def test_backups_and_the_models_own_output_start_no_run(self) -> None:
        self.edit(self.source, "UserTables()\n{", 'UserTables()\n{ fclose(fopen(Manual.c_str(), "w"));')
        manual = self.write("manual.txt", "To be replaced.")
        printed = self.start("watch", self.model, "--set", f"Manual={manual}")
        self.years(printed, 3)
        self.assertEqual(manual.read_text(), "")
        for name in (".Lamp.mpp.swp", "Lamp.mpp~", "#Lamp.mpp#", "4913"):
            self.write(f"Lamps/code/{name}", "")
        time.sleep(0.3)
        self.assertEqual(printed().count("== "), 1)
        self.write("manual.txt", "Screw it in.")
        eventually(printed, lambda log: log.count("== ") == 2)

    def test_a_time_based_model_is_estimated_from_the_start_of_its_time(self) -> None:
        self.succeeds("new", self.work / "Town", "--time-based")
        printed = self.start("watch", self.work / "Town", "--threads", "1", "--set", "SimulationEnd=1000000",
                             "--set", "StartingPopulation=100", "--set", "Capacity=300")
        log = eventually(printed, lambda log: "Population by age" in log)
        self.assertRegex(log, r"^== First estimate: only the first [\d.]+% of the time")

    def test_an_estimate_that_fails_is_passed_over(self) -> None:
        self.edit(self.source, "UserTables()\n{", 'UserTables()\n{ if (fmk::member_cases < 300) ModelExit("few");')
        printed = self.start("watch", self.model, "--set", "SimulationCases=300")
        self.years(printed, 3)
        self.assertNotIn("few", printed())

    def test_feedbacks_are_run_and_watched(self) -> None:
        feedback = self.write("Feedback.mpp", "void BeforePeriod() { Lifetime = 5; }")
        scenario = self.write("coupled.json", {"periods": {"count": 1}, "feedbacks": [{"code": feedback.name}]})
        printed = self.start("watch", self.model, scenario)
        self.years(printed, 5)
        self.edit(feedback, "5", "6")
        self.years(printed, 6)

    def test_a_model_that_is_not_there(self) -> None:
        self.fails("No such file", "watch", self.work / "Nothing")
        self.fails("No such file", "serve", self.model, self.work / "nothing.json")
