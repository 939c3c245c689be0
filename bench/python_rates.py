"""Times wdn_fast from NumPy, beside the C# engine and EPANET's toolkit through ctypes, all on the steps stream.

    python bench/python_rates.py PATH/TO/libepanet2.so hanoi modena

It needs wdn on the PATH, and wdn_fast installed. EPANET gets only the diameters that changed, keeps its last flows and
returns its heads in one call, and is spared the prices and the limits.
"""

import ctypes
import itertools
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import wdn_fast

BATCH = 1024
ROUNDS = 7
Designs = NDArray[np.int64]


def rate(work: Callable[[], object], seconds: float = 0.2) -> float:
    """Designs a second, where the work is a batch."""
    start = time.perf_counter()
    done = 0
    while time.perf_counter() - start < seconds:
        work()
        done += BATCH
    return done / (time.perf_counter() - start)


def steps(problem: wdn_fast.Problem, good: Designs) -> Designs:
    """Distinct designs with one pipe a size up or down, or two where those run out."""
    moves = [(pipe, step) for pipe in range(len(good)) for step in (-1, 1) if 0 <= good[pipe] + step < problem.option_counts[pipe]]
    pairs = [pair for pair in itertools.combinations(moves, 2) if pair[0][0] != pair[1][0]]
    changes = [[move] for move in moves] + [list(pairs[index]) for index in np.random.default_rng(1).permutation(len(pairs))[:BATCH]]
    designs = np.tile(good, (BATCH, 1))
    for design, change in zip(designs, changes):
        for pipe, step in change:
            design[pipe] += step
    return designs


def toolkit(library: str, model: Path, problem: wdn_fast.Problem, designs: Designs) -> Callable[[], None]:
    epanet = ctypes.CDLL(library)
    project, index, clock = ctypes.c_void_p(), ctypes.c_int(), ctypes.c_long()
    epanet.EN_createproject(ctypes.byref(project))
    if epanet.EN_open(project, bytes(model), bytes(model.with_suffix(".rpt")), b"") or epanet.EN_openH(project):
        raise SystemExit(f"EPANET cannot open {model}")
    epanet.EN_setstatusreport(project, 0)
    epanet.EN_setreport(project, b"MESSAGES NO")
    epanet.EN_initH(project, 0)

    links = []
    for decision in problem.decisions:
        epanet.EN_getlinkindex(project, decision.name.encode(), ctypes.byref(index))
        links.append(index.value)

    # Working out what has changed is done beforehand, and is not timed.
    changes = [
        [(links[pipe], ctypes.c_double(problem.decisions[pipe].options[design[pipe]].diameter)) for pipe in np.flatnonzero(design != before)]
        for design, before in zip(designs, np.roll(designs, 1, axis=0))
    ]
    heads = (ctypes.c_double * len(problem.nodes))()
    set_value, solve, read, when = epanet.EN_setlinkvalue, epanet.EN_runH, epanet.EN_getnodevalues, ctypes.byref(clock)
    diameter, head = 0, 10

    def work() -> None:
        for change in changes:
            for link, value in change:
                set_value(project, link, diameter, value)
            solve(project, when)
            read(project, head, heads)

    return work


def native_rate(name: str) -> float:
    options = "--stream steps --threads 1 --target auto --skip-reference --json"
    rows = json.loads(subprocess.check_output(["wdn", "bench", "throughput", name, *options.split()], stderr=subprocess.DEVNULL))["rows"]
    return float(max(row["evaluationsPerSecond"] for row in rows))


def one_by_one(problem: wdn_fast.Problem, rows: list[Designs]) -> None:
    for row in rows:
        problem.evaluate(row)


def measure(library: str, name: str, folder: Path) -> None:
    subprocess.run(["wdn", "solve", name, "--max-evaluations", "2e6", "--out", str(folder)], check=True, stdout=subprocess.DEVNULL)
    problem = wdn_fast.load(name)
    good = problem.read_design(folder / "result.json").astype(np.int64)
    problem.warm_start(good)
    designs = steps(problem, good)
    contenders: dict[str, Callable[[], float]] = {
        "C#, in batches": partial(native_rate, name),
        "NumPy, uint8": partial(rate, partial(problem.evaluate, designs.astype(np.uint8))),
        "NumPy, int64": partial(rate, partial(problem.evaluate, designs)),
        "with resilience": partial(rate, partial(problem.analyse, designs.astype(np.uint8), heads=False)),
        "one a call": partial(rate, partial(one_by_one, problem, np.split(designs, BATCH))),
        "EPANET by ctypes": partial(rate, toolkit(library, folder / "design.inp", problem, designs)),
    }
    samples = [[sample() for sample in contenders.values()] for _ in range(ROUNDS)]
    for title, rates in zip(contenders, zip(*samples)):
        print(f"{name:10} {title:18} {statistics.median(rates):12,.0f} a second ({min(rates):,.0f} to {max(rates):,.0f})")


def growth() -> None:
    problem = wdn_fast.load("hanoi")
    peaks = []
    for calls in (10_000, 1_000_000):
        one_by_one(problem, [np.full((1, len(problem.decisions)), 5)] * calls)
        peaks.append(int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize())
    print(f"a million calls add {(peaks[1] - peaks[0]) / 1e6:.2f} MB to {peaks[0] / 1e6:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    growth()
    for problem_name in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as scratch:
            measure(sys.argv[1], problem_name, Path(scratch))
