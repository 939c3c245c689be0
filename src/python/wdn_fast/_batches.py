"""Passes NumPy arrays of designs to the engine."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._engine import Handle

Floats = NDArray[np.float64]
Designs = NDArray[np.uint8]

# The engine's Wishes.
_RESILIENCE = 1
FULL_PRECISION = 2

# The engine takes every integer as unsigned, so a negative int8 would pass for an option.
_READ_IN_PLACE = frozenset(np.dtype(name) for name in ["u1", "i2", "u2", "i4", "u4", "i8", "u8"])


class Analysis(NamedTuple):
    """An entry for each design."""

    costs: Floats
    violations: Floats
    resiliences: Floats
    """The least over the loads; NaN where there is none."""
    heads: Floats
    """By design, load and node; minus infinity where a node has none. Empty unless they were asked for."""


@dataclass(frozen=True)
class Layout:
    """What a problem's designs and heads look like."""

    names: list[str]
    option_counts: NDArray[np.int64]
    loads: int
    nodes: int
    metres_per_unit: float

    def batch(self, designs: ArrayLike) -> NDArray[Any]:
        """The caller's own memory where the engine can read that, and else a copy. One row alone is a batch of one."""
        array = np.asarray(designs)
        if array.ndim != 2 or array.shape[1] != len(self.names):
            if array.shape != (len(self.names),):
                raise ValueError(f"designs must have the shape (count, {len(self.names)}), a row for each design, not {array.shape}")
            array = array[np.newaxis]
        if array.dtype in _READ_IN_PLACE and array.flags.c_contiguous and array.flags.aligned:
            return array
        if array.dtype.kind not in "iu":
            raise TypeError(f"designs must be integers, the indices of options, not {array.dtype}; round floats with np.rint(x).astype(int)")
        return array.astype(np.int64, order="C")

    def one(self, design: ArrayLike) -> bytes:
        array = self.batch(design)
        if len(array) != 1:
            raise ValueError(f"one design is needed, not {len(array)}")
        self.check_options(array)
        return array.astype(np.uint8).tobytes()

    def check_options(self, designs: NDArray[Any]) -> None:
        for row, column in np.argwhere((designs < 0) | (designs >= self.option_counts))[:1]:
            options = f"decision {self.names[column]!r} has the options 0 to {self.option_counts[column] - 1}"
            raise ValueError(f"designs[{row}, {column}] is {designs[row, column]}, but {options}")

    def evaluate(self, handle: Handle, designs: ArrayLike, wishes: int) -> tuple[Floats, Floats]:
        array = self.batch(designs)
        results = np.empty((2, len(array)))
        self._fill(handle, array, wishes, results, None)
        return results[0], results[1]

    def analyse(self, handle: Handle, designs: ArrayLike, wishes: int, wants_heads: bool) -> Analysis:
        array = self.batch(designs)
        results = np.empty((3, len(array)))
        heads = np.empty((len(array), self.loads, self.nodes if wants_heads else 0))
        self._fill(handle, array, wishes | _RESILIENCE, results, heads.ctypes.data if wants_heads else None)
        if self.metres_per_unit != 1:
            heads /= self.metres_per_unit
        return Analysis(results[0], results[1], results[2], heads)

    def _fill(self, handle: Handle, designs: NDArray[Any], wishes: int, results: Floats, heads: int | None) -> None:
        # The engine gives way every few hundredths of a second, and Python then sees a Ctrl-C.
        count = results.shape[1]
        done = 0
        while done < count:
            done = handle.engine.evaluate(handle.number, designs.ctypes.data, count, designs.itemsize, wishes, results.ctypes.data, heads, done)
            if done < 0:
                self.check_options(designs)
                handle.engine.raise_last_fault()
