"""The models of test/cli/models, and a test case that has a scratch folder."""
import csv
import json
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import ROOT, mgvm

ORCHARD = ROOT / "test/cli/models/Orchard"
FLOCK = ROOT / "test/cli/models/Flock"

# With these, no tree of the orchard falls by chance: all are pruned at 1 and felled at 30.
NO_CHANCE = ("--set", "Hazard=[0,0]")


def rows(path: Path) -> list[list[str]]:
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def contents(folder: Path) -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class ScratchCase(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.work = Path(folder.name)

    def write(self, name: str, content: object) -> Path:
        """Text goes to the file as UTF-8, bytes as they are, and anything else as JSON."""
        path = self.work / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not isinstance(content, (str, bytes)):
            content = json.dumps(content, indent=1)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def succeeds(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        done = mgvm(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def fails(self, words: str | list[str], *arguments: str | Path, status: int = 1) -> None:
        done = mgvm(*arguments)
        self.assertEqual(done.returncode, status, done.stderr)
        for word in [words] if isinstance(words, str) else words:
            self.assertIn(word, done.stderr)

    def run_to(self, name: str, *arguments: str | Path, model: Path = ORCHARD) -> Path:
        self.succeeds("run", model, *arguments, "-o", self.work / name)
        return self.work / name

    def values(self, parameter: str, *arguments: str | Path, model: Path = ORCHARD) -> list[str]:
        """The cells of a parameter in a scenario, in row-major order."""
        self.succeeds("export", model, *arguments, "--force", "-o", self.work / "exported")
        return [row[-1] for row in rows(self.work / "exported" / f"{parameter}.csv")[1:]]

    def refused(self, words: str | list[str], *arguments: str | Path, model: Path = ORCHARD) -> None:
        """A run ends with status 1 and these words, and writes nothing."""
        self.fails(words, "run", model, *arguments, "-o", self.work / "refused")
        self.assertFalse((self.work / "refused").exists())
