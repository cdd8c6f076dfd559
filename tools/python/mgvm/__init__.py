"""Compiles and runs Modgen and OpenM++ microsimulation models, and opens them up as they run.

    results = mgvm.Model("RiskPaths").run(parameters={"SimulationCases": 100_000})
    results["T01_LifeExpectancy"]
"""
from ._native import (Error, InputError, ModelError, ModelWarning, NoMatchError, PathError, RunError, lib as _lib,
                      text as _text)
from .member import Match, Member, Period, Query, Snapshot
from .model import Dimension, Model, Symbol
from .results import Results
from .run import Feedback, Run

__version__ = _text(_lib.mgvm_version())
__all__ = ["Dimension", "Error", "Feedback", "InputError", "Match", "Member", "Model", "ModelError", "ModelWarning",
           "NoMatchError", "PathError", "Period", "Query", "Results", "Run", "RunError", "Snapshot", "Symbol"]
