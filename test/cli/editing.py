"""What the tests of the editing loop share: a model that they may edit, and commands that keep running."""
import os
import shlex
import shutil
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from fixtures import ScratchCase
from support import ROOT

LAMPS = ROOT / "test/cli/models/Lamps"
MGVM = os.environ.get("MGVM", str(ROOT / "build" / "mgvm"))
PATIENCE_SECONDS = 60
ENDLESS = 10 ** 12  # cases

Seen = TypeVar("Seen")


def eventually(look: Callable[[], Seen], holds: Callable[[Any], object] = bool) -> Seen:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds(seen := look()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain, and last saw:\n{seen}")
        time.sleep(0.02)
    return seen


class EditingCase(ScratchCase):
    def setUp(self) -> None:
        super().setUp()
        self.model = Path(shutil.copytree(LAMPS, self.work / "Lamps"))
        self.source = self.model / "code/Lamp.mpp"
        self.defaults = self.model / "parameters/Default/Default.dat"

    def edited(self, path: Path, old: str, new: str) -> str:
        text = path.read_text(encoding="utf-8")
        self.assertIn(old, text)
        return text.replace(old, new)

    def edit(self, path: Path, old: str, new: str) -> None:
        """Saves in one step, so that no run sees half a file."""
        draft = path.with_name(".draft")
        draft.write_text(self.edited(path, old, new), encoding="utf-8")
        draft.replace(path)

    def start(self, *arguments: str | Path) -> Callable[[], str]:
        """Starts mgvm, and returns a way to read all that it has printed. It must last until Ctrl-C, and end well."""
        log = self.work / f"log{len(list(self.work.glob('log*')))}"
        with open(log, "wb") as file:
            process = subprocess.Popen([MGVM, *arguments], cwd=self.work, stdin=subprocess.DEVNULL, stdout=file,
                                       stderr=file)

        def printed() -> str:
            return log.read_text(encoding="utf-8", errors="replace")

        def stop() -> None:
            process.send_signal(signal.SIGINT)
            try:
                self.assertEqual(process.wait(PATIENCE_SECONDS), 130, printed())
            finally:
                process.kill()

        self.addCleanup(stop)
        return printed

    def serve(self, *arguments: str | Path) -> str:
        printed = self.start("serve", self.model, "--threads", "1", *arguments)
        eventually(printed, lambda text: "token=" in text and text.endswith("\n"))
        return printed().split()[-1]

    def tmux(self, *arguments: str) -> str:
        return subprocess.run(["tmux", "-u", "-f", os.devnull, "-S", self.work / "tmux", *arguments], check=True,
                              cwd=self.work, capture_output=True, encoding="utf-8").stdout

    def start_in_terminal(self, *arguments: str, height: int = 40) -> None:
        command = f"echo before; env -u NO_COLOR {shlex.join([MGVM, *arguments])}; echo status $?; cat"
        self.tmux("new-session", "-d", "-x", "200", "-y", str(height), "sh", "-c", command)
        self.addCleanup(self.tmux, "kill-server")

    def shows(self, *words: str, without: str = "\0") -> str:
        """Waits until the terminal does, and returns its text with single spaces."""
        return eventually(lambda: " ".join(self.tmux("capture-pane", "-p").split()),
                          lambda screen: all(word in screen for word in words) and without not in screen)
