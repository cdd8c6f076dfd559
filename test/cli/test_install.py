"""The Debian package, the man page and shell completion. They are made from the build under test."""
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from fixtures import ScratchCase
from support import ROOT, mgvm
from workloads import PROGRAM, SANITIZED


def output(*command: str | Path, cwd: Path | None = None, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=env)
    if done.returncode != 0:
        raise AssertionError(f"{command} exited {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def options_by_command() -> dict[str, list[str]]:
    names = re.findall(r"(?m)^  (\w+)  ", mgvm("--help").stdout)
    return {name: re.findall(r"(?m)^  (?:-\w,|   ) (--[\w-]+)", mgvm(name, "--help").stdout) for name in names}


class DescriptionTest(ScratchCase):
    def described(self, name: str) -> Path:
        return self.write(name, output(PROGRAM.with_name("describe-commands"), name))

    def test_version(self) -> None:
        self.assertRegex(self.succeeds("--version").stdout, r"\Amgvm \d+\.\d+\.\d+\n\Z")

    def test_the_man_page_has_all_that_help_has(self) -> None:
        page = output("man", "--warnings", "-E", "ascii", "-l", self.described("mgvm.1"), env={"MANWIDTH": "200"})
        self.assertNotIn("warning:", page)
        sections = dict(re.findall(r"(?ms)^   mgvm (\w+)(.*?)Example:", page))
        self.assertEqual(list(sections), list(options_by_command()))
        for command, options in options_by_command().items():
            for option in options[:-1]:
                self.assertIn(option, sections[command])

    def test_bash_completes(self) -> None:
        script = self.described("mgvm")

        def offered(*words: str) -> list[str]:
            call = ('COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _mgvm mgvm "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; '
                    'echo "${COMPREPLY[@]}"')
            return output("bash", "-c", f'. "$0"; {call}', script, "mgvm", *words).split()

        self.assertEqual(offered(""), [*options_by_command(), "--help", "--version"])
        self.assertEqual(offered("run", "model", "--res"), ["--resume"])
        self.assertEqual(offered("export", "--format", ""), ["csv", "dat"])
        self.assertEqual(offered("run", "mod"), [])
        for command, options in options_by_command().items():
            self.assertEqual(offered(command, "--"), options)

    def test_fish_completes_and_zsh_reads_its_script(self) -> None:
        line = f"source {self.described('mgvm.fish')}; complete -C 'mgvm run --res'"
        self.assertEqual(output("fish", "--no-config", "-c", line).split()[0], "--resume")
        output("zsh", "-n", self.described("_mgvm"))


@unittest.skipIf(SANITIZED or not shutil.which("dpkg-deb"), "only a plain build on Debian is packed")
class PackageTest(ScratchCase):
    def test_it_runs_a_model_outside_the_checkout(self) -> None:
        build = PROGRAM.parent
        as_they_are = (f"--old-file={build / name}" for name in ("mgvm", "libmgvm.a", "describe-commands"))
        output("make", "deb", f"BUILD={build}", *as_they_are, cwd=ROOT)
        package = next(build.glob(f"mgvm_{mgvm('--version').stdout.split()[1]}_*.deb"))
        for library in "libc6", "libsqlite3", "libxlsxwriter", "libmicrohttpd":
            self.assertIn(library, output("dpkg-deb", "--field", package, "Depends"))
        output("dpkg-deb", "--extract", package, self.work)
        self.assertTrue((self.work / "usr/share/man/man1/mgvm.1.gz").is_file())
        self.assertTrue((self.work / "usr/share/bash-completion/completions/mgvm").is_file())
        output("usr/bin/mgvm", "run", "usr/share/doc/mgvm/models/Village", "-o", "out", cwd=self.work, env={})
        self.assertEqual((self.work / "out/Couples.csv").read_bytes(),
                         (self.run_to("here", model=ROOT / "models/Village") / "Couples.csv").read_bytes())
