"""A feedback as a Python function. Usage: host.py MODEL RESULTS"""
import sys

import mgvm

USUAL, ALARM = 8, 150


def keep_distance(period: mgvm.Period) -> None:
    period["parameters/ContactRate"] = USUAL / (1 + period["count(sets/Ill)"] / ALARM)


run = mgvm.Run(mgvm.Model(sys.argv[1]))
run.set_periods(length=7)
run.add_feedback(after=keep_distance)
results = run.execute()
results.write(sys.argv[2])
print(results["Course"])
