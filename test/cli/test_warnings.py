"""Code that runs as the compiled model does, but is unlikely to be what its author meant."""
import unittest

from support import ROOT, mgvm


class Warnings(unittest.TestCase):
    def test_only_the_abs_that_drops_a_fraction(self):
        done = mgvm("run", ROOT / "test/lang/runtime/plain_math")
        warnings = [line for line in done.stderr.splitlines() if "warning:" in line]
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(len(warnings), 1, done.stderr)
        self.assertRegex(warnings[0], r"Model\.ompp:28:\d+: warning: abs drops the fraction")
