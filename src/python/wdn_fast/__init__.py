"""Evaluates and finds pipe sizes for water distribution networks.

A design is a row of integers: for each of a problem's decisions, the index of its option. Values are in the
network's own units.
"""

from ._batches import Analysis
from ._benchmark import Benchmark, Run, Score
from ._errors import EngineError, InputError, ModelWarning
from ._problem import Decision, Option, Problem, load
from ._results import Bound, Front, Solution

__all__ = [
    "Analysis",
    "Benchmark",
    "Bound",
    "Decision",
    "EngineError",
    "Front",
    "InputError",
    "ModelWarning",
    "Option",
    "Problem",
    "Run",
    "Score",
    "Solution",
    "load",
]
