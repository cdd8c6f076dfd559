"""Scalar parameters are folded into the code of a run. The expected values are worked out here."""
import math

from support import read_table
from workloads import WorkloadCase

FOLDED = """
parameters { double Chance; int Count; bool Doubles; double Pair[bool]; };
entity Person { double hazard; double size; double side; };
void Person::Begin() {
    hazard = -log(1 - Chance);
    size = sqrt(Count + 0.5);
    if (Doubles)
        size = 2 * size;
    if (Count < -3)
        size = -1;
    side = exp(Pair[true] / 4);
}
table Person Folded { { value_out(hazard), value_out(size), value_out(side) } };
"""


class Folding(WorkloadCase):
    def test_one_image_gives_each_scenario_its_own_values(self):
        data = "double Chance = 0.5; int Count = 1; bool Doubles = false; double Pair[bool] = { 1, 2 };"
        image = self.work / "model.mgb"
        self.succeeds("compile", self.model(FOLDED, data), "-o", image)
        for chance, count, doubles, side in (0.5, 1, False, 2), (0.1, 7, True, -3), (0.9, -4, True, 0):
            values = {"SimulationCases": 1, "Chance": chance, "Count": count, "Doubles": doubles, "Pair": [5, side]}
            results = self.run_to("results", self.write("scenario.json", {"parameters": values}), model=image)
            size = -1 if count < -3 else math.sqrt(count + 0.5) * (2 if doubles else 1)
            for actual, expected in zip(read_table(results / "Folded.csv").values(),
                                        (-math.log(1 - chance), size, math.exp(side / 4)), strict=True):
                self.assertAlmostEqual(actual, expected, places=12)
