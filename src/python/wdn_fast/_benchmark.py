"""Scores a search that is written in Python as wdn bench search scores the built-in ones."""

import json
import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ._batches import Analysis, Designs, Floats, Layout
from ._engine import Handle
from ._problem import Problem, decode
from ._results import AnyPath, write_whole


@dataclass(frozen=True)
class Score:
    """How the runs did at reaching one cost."""

    gap: float
    """How far that cost is above the target, as a part of it."""
    cost: float
    successes: int
    success_rate: float
    ert: float | None
    """The evaluations of all runs, each up to its success or its end, per success."""
    expected_seconds: float | None


class Run:
    """Counts the designs that it evaluates, holds them to the budget, and keeps the cheapest that double precision confirms."""

    def __init__(self, handle: Handle, layout: Layout) -> None:
        """Use Benchmark.run()."""
        self._handle = handle
        self._layout = layout
        self._last: dict[str, Any] | None = None

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def evaluations(self) -> int:
        return int(self._status()["evaluations"])

    @property
    def should_stop(self) -> bool:
        """Whether the budget is spent, the target is reached, or the run has ended."""
        return self._last is not None or bool(self._status()["shouldStop"])

    @property
    def best_cost(self) -> float:
        """Infinity until a design is feasible."""
        cost = self._status()["cost"]
        return math.inf if cost is None else float(cost)

    @property
    def best_design(self) -> Designs | None:
        design = self._status()["design"]
        return None if design is None else decode(design)

    def evaluate(self, designs: ArrayLike) -> tuple[Floats, Floats]:
        """As Problem.evaluate. Designs past the budget of evaluations are not solved: their cost and violation are infinite."""
        return self._layout.evaluate(self._handle, designs, 0)

    def analyse(self, designs: ArrayLike, *, heads: bool = True) -> Analysis:
        """As Problem.analyse."""
        return self._layout.analyse(self._handle, designs, 0, heads)

    def close(self) -> None:
        """Ends the run, and stops its clock."""
        self._last = self._status()
        self._handle.close()

    def _status(self) -> dict[str, Any]:
        return self._last or dict(self._handle.ask("status"))


class Benchmark:
    """Runs of one search on one problem. The target is a cost to reach; by default the best known, or else the runs' own best."""

    def __init__(
        self, problem: Problem, name: str, *, max_evaluations: int | None = 1_000_000, time_limit: float | None = None, target: float | None = None
    ) -> None:
        if not isinstance(problem, Problem) or not isinstance(name, str):
            raise TypeError("a benchmark takes a problem from load(), and the search's name")
        self._layout = problem._layout
        self._handle = problem._handle.open("benchmark", name=name, max_evaluations=max_evaluations, time_limit=time_limit, stop_at=target)

    def run(self, seed: int) -> Run:
        """Starts a run, and its clock. The seed only names it: seed your search with it."""
        return Run(self._handle.open("run", seed=seed), self._layout)

    def scores(self) -> list[Score]:
        """At the target, and at 0.1, 1 and 5% above it."""
        scores = json.loads(self._handle.ask("score"))["rows"][0]["scores"]
        return [Score(each["gap"], each["cost"], each["successes"], each["successRate"], each["ert"], each["expectedSeconds"]) for each in scores]

    def save(self, path: AnyPath) -> None:
        """Writes the runs as JSON, for wdn report."""
        write_whole(path, self._handle.ask("score"))
