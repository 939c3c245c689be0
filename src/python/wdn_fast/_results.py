import os
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from ._batches import Designs, Floats

AnyPath = str | os.PathLike[str]


def write_whole(path: AnyPath, text: str) -> None:
    """Replaces a file all at once, so that a failure leaves the old one. Each call has a draft of its own."""
    target = Path(path)
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}.tmp")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@dataclass(frozen=True, eq=False)
class _Result:
    verdict: str
    evaluations: int
    seconds: float
    json: str = field(repr=False)
    """What the command of the same name prints with --json."""

    def save(self, path: AnyPath) -> None:
        """Writes the JSON, which wdn takes as a design or a result."""
        write_whole(path, self.json)


@dataclass(frozen=True, eq=False)
class Solution(_Result):
    """The cheapest feasible design, confirmed in double precision; failing that, the one that came nearest."""

    design: Designs
    cost: float
    feasible: bool
    resilience: float | None


@dataclass(frozen=True, eq=False)
class Bound(Solution):
    """The best design that is known, and what is proved about it."""

    lower_bound: float
    """No feasible design costs less. It is infinite if none is feasible."""
    gap: float | None
    """The most that a better design could save, as a part of the cost; None unless the design is feasible."""
    optimal: bool
    notes: tuple[str, ...]
    """What the proof could not use."""


@dataclass(frozen=True, eq=False)
class Front(_Result):
    """An entry for each point, by rising cost. Every one is feasible in double precision."""

    designs: Designs
    costs: Floats
    resiliences: Floats
