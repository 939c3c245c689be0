import base64
import json
import math
import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._batches import FULL_PRECISION, Analysis, Designs, Floats, Layout
from ._engine import Handle
from ._errors import ModelWarning
from ._results import AnyPath, Bound, Front, Solution, write_whole

Key = str | float | bool | os.PathLike[str] | list[str] | tuple[str, ...]


@dataclass(frozen=True)
class Option:
    action: str
    """lay, keep, clean, replace or parallel."""
    diameter: float
    """Of the new pipe; zero where none is laid."""
    rate: float
    """The price of a metre or a foot."""
    roughness: float | None
    label: str
    rated_pressure: float | None = None
    """What the new pipe's class bears, in the network's unit of pressure."""


@dataclass(frozen=True)
class Decision:
    """A pipe, or a group of pipes that share one choice."""

    name: str
    pipes: tuple[str, ...]
    length: float
    options: tuple[Option, ...]


def load(name_or_path: AnyPath, **keys: Key) -> "Problem":
    """Opens a named problem, a problem file, or an EPANET model.

    The keys are the options of wdn solve that describe a problem, such as sizes="prices.csv" and min_pressure=25.
    """
    problem = Problem(os.fspath(name_or_path), {key: _text(key, value) for key, value in keys.items()})
    _warn(problem.warnings, depth=3)
    return problem


def decode(designs: str) -> Designs:
    return np.frombuffer(base64.b64decode(designs), np.uint8).copy()


class Problem:
    """A network with its decisions, loads and limits. Any number of threads may use it at once."""

    def __init__(self, source: str, keys: dict[str, str]) -> None:
        """Use load()."""
        self._origin = (_anchored(source), {key: ",".join(map(_anchored, _anchored(text).split(","))) for key, text in keys.items()})
        self._handle = Handle("load", name=source, keys=keys)
        facts = self._handle.ask("describe")
        lists = [tuple(_option(**option) for option in options) for options in facts["lists"]]
        self.name: str = facts["name"]
        self.best_known_cost: float | None = facts["bestKnownCost"]
        self.units: dict[str, str] = facts["units"]
        self.nodes: tuple[str, ...] = tuple(facts["nodes"])
        self.loads: tuple[str, ...] = tuple(facts["loads"])
        self.warnings: tuple[str, ...] = tuple(facts["warnings"])
        self.notes: tuple[str, ...] = tuple(facts["notes"])
        self.decisions = tuple(Decision(each["name"], tuple(each["pipes"]), each["length"], lists[each["list"]]) for each in facts["decisions"])
        self.option_counts: NDArray[np.int64] = np.array([len(decision.options) for decision in self.decisions], np.int64)
        self.option_counts.flags.writeable = False
        names = [decision.name for decision in self.decisions]
        self._layout = Layout(names, self.option_counts, len(self.loads), len(self.nodes), facts["metresPerUnit"])

    def __repr__(self) -> str:
        return f"<Problem {self.name!r} with {len(self.decisions)} decisions>"

    def __reduce__(self) -> tuple[type["Problem"], tuple[str, dict[str, str]]]:
        """Another process reads the files again."""
        return Problem, self._origin

    def __enter__(self) -> "Problem":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Frees the engine's part now, and not when the object is collected."""
        self._handle.close()

    def evaluate(self, designs: ArrayLike, *, exact: bool = False) -> tuple[Floats, Floats]:
        """Returns each design's cost and violation: the sum of its misses in m, m/s and m/km, or infinity if it did not converge.

        Heads are within 2 mm, or with exact, 1e-6 m. Only then does a violation of zero prove a design feasible.
        """
        return self._layout.evaluate(self._handle, designs, FULL_PRECISION if exact else 0)

    def analyse(self, designs: ArrayLike, *, heads: bool = True, exact: bool = False) -> Analysis:
        """The same as evaluate, with each design's resilience and heads."""
        return self._layout.analyse(self._handle, designs, FULL_PRECISION if exact else 0, heads)

    def warm_start(self, design: ArrayLike) -> None:
        """Makes designs near this one faster. Results change only within the tolerance."""
        self._handle.ask("warm", design=self._encode(design))

    def read_design(self, path: AnyPath, point: int | None = None) -> Designs:
        """Reads a saved result, a pipes.csv or a design.inp; or a point of a saved front, numbered from 1."""
        return decode(self._handle.ask("read", name=os.fspath(path), point=point))

    def solve(
        self,
        *,
        algorithm: str = "auto",
        seed: int = 1,
        runs: int = 1,
        threads: int | None = None,
        max_evaluations: int | None = None,
        time_limit: float | None = None,
        stop_at: float | None = None,
        start: ArrayLike | None = None,
    ) -> Solution:
        """Finds the cheapest design, as wdn solve does."""
        designs, record, shared = self._search(
            "solve", start, name=algorithm, seed=seed, runs=runs, threads=threads, max_evaluations=max_evaluations, time_limit=time_limit, stop_at=stop_at
        )
        return Solution(design=designs[0], cost=record["cost"], feasible=record["feasible"], resilience=record.get("resilience"), **shared)

    def bound(
        self,
        design: ArrayLike | None = None,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 1,
        certificate: AnyPath | None = None,
    ) -> Bound:
        """Proves how little any feasible design can cost, as wdn bound does. Without a feasible design, it searches first.

        With a path for the certificate, it saves the proof there, for wdn validate --certificate.
        """
        if certificate is not None and not os.access(os.path.dirname(os.path.abspath(certificate)), os.W_OK):
            raise OSError(f"{os.fspath(certificate)}: cannot write to this file's folder")
        designs, record, shared = self._search("bound", design, certificate, time_limit=time_limit, threads=threads, seed=seed)
        return Bound(
            design=designs[0],
            cost=record["cost"],
            feasible=record["feasible"],
            resilience=record.get("resilience"),
            lower_bound=math.inf if record["lowerBound"] is None else record["lowerBound"],
            gap=record["gap"],
            optimal=record["optimal"],
            notes=tuple(record["proof"]["notes"]),
            **shared,
        )

    def front(
        self,
        *,
        algorithm: str = "auto",
        seed: int = 1,
        runs: int = 1,
        threads: int | None = None,
        max_evaluations: int | None = None,
        time_limit: float | None = None,
        max_points: int | None = None,
    ) -> Front:
        """Finds the front of cost against resilience, as wdn front does."""
        designs, record, shared = self._search(
            "front", None, name=algorithm, seed=seed, runs=runs, threads=threads, max_evaluations=max_evaluations, time_limit=time_limit, max_points=max_points
        )
        costs = np.array([point["cost"] for point in record["points"]], np.float64)
        resiliences = np.array([point["resilience"] for point in record["points"]], np.float64)
        return Front(designs=designs, costs=costs, resiliences=resiliences, **shared)

    def _encode(self, design: ArrayLike) -> str:
        return base64.b64encode(self._layout.one(design)).decode()

    def _search(
        self, action: str, start: ArrayLike | None, certificate: AnyPath | None = None, /, **options: object
    ) -> tuple[Designs, dict[str, Any], dict[str, Any]]:
        """Returns the designs, the saved result, and the fields that all results have."""
        job = self._handle.open(action, design=None if start is None else self._encode(start), certifies=certificate is not None, **options)
        try:
            found = None
            while found is None:
                found = job.ask("wait")
        finally:
            # After a Ctrl-C this stops the search.
            job.close()

        if certificate is not None:
            write_whole(certificate, found["certificate"])
        _warn(found["warnings"], depth=4)
        record = json.loads(found["json"])
        shared = {"verdict": found["verdict"], "evaluations": record["evaluations"], "seconds": record["seconds"], "json": found["json"]}
        return decode(found["designs"]).reshape(-1, len(self.decisions)), record, shared


def _option(ratedPressure: float | None, **others: Any) -> Option:
    return Option(rated_pressure=ratedPressure, **others)


def _text(key: str, value: Key) -> str:
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (str, int, float, np.number)):
        return str(value)
    raise TypeError(f"{key} must be text, a number, a path or a list of IDs, not {type(value).__name__}; tables go in a problem file")


def _anchored(text: str) -> str:
    """A file's name as a whole path, which means the same after a change of folder. Other text stays as it is."""
    return os.path.abspath(text) if os.path.splitext(text)[1] and os.path.isfile(text) else text


def _warn(messages: tuple[str, ...], depth: int) -> None:
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=depth)
