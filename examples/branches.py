"""Compares vaccination campaigns that all start from the same first two weeks. Usage: branches.py models/Epidemic"""
import sys

import mgvm

member = mgvm.Run(mgvm.Model(sys.argv[1])).start()
member.advance(14)
outbreak = member.snapshot()

for doses in (0, 1000, 2000, 3000):
    member.restore(outbreak)
    member[f"entities/Person[index<{doses} and status=SUSCEPTIBLE]/status"] = "IMMUNE"
    infections = member.finish()["Course"].loc["all", "infections"]
    print(f"{doses:4} doses: {infections:4.0f} infections")
