"""Finds the hazards that give an observed average life. Usage: calibrate.py models/IllnessDeath

The target here is worked out exactly from known hazards, so the answer can be checked. Every run has the same seed,
which keeps chance from hiding the effect of a small step.
"""
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import mgvm

ONSET, RECOVERY = 0.15, 0.6
DEATH = {"HEALTHY": 0.02, "ILL": 0.1}
# The expected years in each state of a Markov chain that starts in the first, and the expected episodes of illness.
YEARS = np.linalg.inv([[ONSET + DEATH["HEALTHY"], -ONSET], [-RECOVERY, RECOVERY + DEATH["ILL"]]])[0]
TARGET = [*YEARS, ONSET * YEARS[0]]

run = mgvm.Run(mgvm.Model(sys.argv[1]), parameters={"SimulationCases": 40_000, "DeathHazard": DEATH})


def misfit(logarithms: NDArray[np.float64]) -> NDArray[np.float64]:
    run["OnsetHazard"], run["RecoveryHazard"] = np.exp(logarithms)
    life = run.execute()["Lifetime"].iloc[0]
    return np.array(life[["healthy", "ill", "episodes"]] / TARGET - 1)


fit = least_squares(misfit, np.log([0.03, 0.1]), diff_step=0.05, xtol=1e-3)
onset, recovery = np.exp(fit.x)
print(f"OnsetHazard {onset:.4f} (true {ONSET})")
print(f"RecoveryHazard {recovery:.4f} (true {RECOVERY})")
