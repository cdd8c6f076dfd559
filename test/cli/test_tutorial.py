"""Follows docs/tutorial.md as a reader would. The tables that it shows agree with the same models built by OpenM++.

A `console` block is commands with lines of their output, a `diff` block is an edit, a `text` block is what `watch` then
shows, and a `json NAME` block is a file to save.
"""
import re
import shlex
import subprocess

from editing import MGVM, EditingCase, eventually
from support import ROOT


def wanted_lines(text: str) -> list[str]:
    return [" ".join(line.split()) for line in text.splitlines() if line != "..."]


class Tutorial(EditingCase):
    def type_command(self, command: str, output: str) -> None:
        program, *arguments = shlex.split(command)
        self.assertEqual(program, "mgvm")
        if arguments[0] == "watch":
            self.start_in_terminal(*arguments)
            self.shows("Full run", *wanted_lines(output))
        elif arguments[0] == "serve":
            eventually(self.start(*arguments), lambda printed: "http://127.0.0.1:" in printed)
        else:
            done = subprocess.run([MGVM, *arguments], cwd=self.work, capture_output=True, encoding="utf-8")
            self.assertEqual(done.returncode, 0, done.stderr)
            for line in wanted_lines(output):
                self.assertIn(line, wanted_lines(done.stdout))

    def apply(self, patch: str) -> None:
        heading, *lines = patch.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        self.edit(self.work / heading.split()[1], old, new)

    def test_from_new_to_a_compared_variant(self) -> None:
        tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
        for kind, name, block in re.findall(r"(?ms)^```(\w*) ?(\S*)\n(.*?)^```$", tutorial):
            if kind == "console":
                for command, output in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$).*\n)*)", block):
                    self.type_command(command, output)
            elif kind == "diff":
                self.apply(block)
            elif kind == "text":
                self.shows(*wanted_lines(block), without="estimate")
            else:
                self.assertEqual(kind, "json")
                self.write(name, block)
        self.assertTrue((self.work / "report.html").exists())
