"""The installed library, from programs outside the checkout; the examples; and the Python package."""
import os
import re
import shutil
import subprocess
import sys
import unittest

from fixtures import ScratchCase
from support import ROOT, read_table
from workloads import COUNTS_LINES, PROGRAM, SANITIZED

BUILD = PROGRAM.parent
BUILD_NAME = os.path.relpath(BUILD, ROOT)  # as make knows it, or it would build all again
EPIDEMIC = ROOT / "models/Epidemic"
# Debian's own Python is the one that has the packages of tools/packages.txt.
PYTHON = "/usr/bin/python3" if os.path.exists("/usr/bin/python3") else sys.executable
SANITIZERS = ["-fsanitize=address,undefined"] if SANITIZED else []


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


class LibraryCase(ScratchCase):
    def output(self, *command, **environment):
        done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=self.work,
                              env={**os.environ, **{name: str(value) for name, value in environment.items()}})
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout

    def make(self, *arguments):
        """What is under test is not built again."""
        self.output("make", "-C", ROOT, f"BUILD={BUILD_NAME}", "-o", f"{BUILD_NAME}/mgvm", "-o", "library",
                    "-o", "share", *arguments)

    def python(self, *arguments, package=ROOT / "tools/python", library=BUILD / "lib/libmgvm.so"):
        preload = self.output("cc", "-print-file-name=libasan.so").strip() + " libstdc++.so.6" if SANITIZED else ""
        return self.output(PYTHON, *arguments, PYTHONPATH=package, MGVM_LIBRARY=library, LD_PRELOAD=preload,
                           ASAN_OPTIONS="detect_leaks=0")


@unittest.skipIf(COUNTS_LINES, "a build for coverage is not one to install")
class InstalledTest(LibraryCase):
    def compile(self, source, program, *options):
        flags = self.output("pkg-config", *options, "mgvm", PKG_CONFIG_PATH=self.work / "usr/lib/pkgconfig").split()
        flags = ["-l:libmgvm.a" if flag == "-lmgvm" and "--static" in options else flag for flag in flags]
        kind = ["-shared", "-fPIC"] if program.endswith(".so") else []
        self.output("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", *SANITIZERS, *kind, source, *flags,
                    "-o", program)

    def test_every_coupling_gives_the_same_tables(self):
        self.make("install", f"PREFIX={self.work}/usr")
        shutil.copytree(ROOT / "examples/coupling", self.work, dirs_exist_ok=True)
        self.compile("distancing.c", "distancing.so", "--cflags")
        self.compile("host.c", "host", "--cflags", "--libs")
        self.compile("host.c", "static-host", "--cflags", "--libs", "--static")
        for coupling in "code", "command", "library":
            self.output("usr/bin/mgvm", "run", EPIDEMIC, f"{coupling}.json", "--allow-exec", "-o", coupling)
        self.output("./host", EPIDEMIC, "shared", LD_LIBRARY_PATH=self.work / "usr/lib")
        self.output("./static-host", EPIDEMIC, "static")
        installed = self.work / "usr/lib/libmgvm.so.0"
        self.python("host.py", EPIDEMIC, "python", library=installed)
        self.python("-c", f"import mgvm; mgvm.Model('{EPIDEMIC}').run('library.json', allow_exec=True).write('nested')",
                    library=installed)
        for other in "command", "library", "shared", "static", "python", "nested":
            self.assertEqual(tables(self.work / other), tables(self.work / "code"), other)
        # Left alone, each case infects two others, and the final size of such an epidemic is 79.7%.
        alone, distanced = (read_table(folder / "Course.csv")["infections", "all"]
                            for folder in (self.run_to("alone", model=EPIDEMIC), self.work / "code"))
        self.assertAlmostEqual(alone / 5000, 0.797, delta=0.04)
        self.assertLess(distanced, 0.7 * alone)

    def test_only_the_header_is_exported_and_all_can_be_removed(self):
        self.make("install", "PREFIX=/usr", f"DESTDIR={self.work}")
        header = (self.work / "usr/include/mgvm.h").read_text()
        declared = set(re.findall(r"(?m)^(?!typedef)\w.*?\b(mgvm_(?!feedback_)\w+)\(", header))
        for library, table in ("libmgvm.so", "--dynamic"), ("libmgvm.a", "--extern-only"):
            listed = self.output("nm", "--defined-only", table, self.work / "usr/lib" / library)
            exported = {name for name in re.findall(r"(?m)^\w+ \w (\S+)", listed) if "asan" not in name}
            self.assertEqual(exported, declared)
        self.make("uninstall", "PREFIX=/usr", f"DESTDIR={self.work}")
        self.assertEqual([path for path in self.work.rglob("*") if not path.is_dir()], [])


class PythonTest(LibraryCase):
    def test_the_package(self):
        self.python(ROOT / "test/python/test_package.py")

    def test_pip_installs_it_without_a_network(self):
        self.output(PYTHON, "-m", "pip", "install", "--no-index", "--no-deps", "--target", "site", ROOT,
                    BUILD=BUILD_NAME, MAKEFLAGS="")
        shutil.copy(ROOT / "examples/branches.py", self.work)
        printed = self.python("branches.py", EPIDEMIC, package=self.work / "site", library="")
        infections = [int(line.split()[2]) for line in printed.splitlines()]
        self.assertEqual(infections, sorted(set(infections), reverse=True))
        self.assertEqual(len(infections), 4)
        self.assertTrue((self.work / "site/mgvm/py.typed").exists())

    def test_calibration_recovers_the_hazards(self):
        printed = self.python(ROOT / "examples/calibrate.py", ROOT / "models/IllnessDeath")
        for found, true in zip(re.findall(r"Hazard (\S+)", printed), (0.15, 0.6), strict=True):
            self.assertAlmostEqual(float(found) / true, 1, delta=0.02)
