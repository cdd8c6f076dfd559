"""What every run warns of: code that is unlikely to be what its author meant, and values that are lost."""
import re
import shutil

from fixtures import ScratchCase
from support import ROOT, mgvm


class Warnings(ScratchCase):
    def test_only_the_abs_that_drops_a_fraction(self):
        done = mgvm("run", ROOT / "test/lang/runtime/plain_math")
        warnings = [line for line in done.stderr.splitlines() if "warning:" in line]
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(len(warnings), 1, done.stderr)
        self.assertRegex(warnings[0], r"Model\.ompp:28:\d+: warning: abs drops the fraction")

    def test_each_long_double_that_is_declared(self):
        model = shutil.copytree(ROOT / "models/IllnessDeath", self.work / "Model")
        self.write("Model/code/More.mpp", "real_type ldouble;\n"
                                          "parameters { ldouble Dose = 1.5; };\n"
                                          "entity Patient { long double load; real share; double plain; };\n")
        done = self.succeeds("compile", model, "-o", self.work / "model.mgb")
        warned = re.findall(r"More\.mpp:(\d):\d+: warning: (\w+) is a long double", done.stderr)
        self.assertEqual(sorted(warned), [("1", "real_type"), ("2", "Dose"), ("3", "load")])

    def test_only_the_parameter_that_is_extended_before_its_index(self):
        done = self.succeeds("run", ROOT / "test/lang/parameters/extension_order")
        self.assertEqual(re.findall(r"warning: (\S+) and its later values are undefined", done.stderr), ["Fees[2023]"])
