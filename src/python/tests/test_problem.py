import dataclasses
import json
import pickle
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wdn_fast


def test_the_published_two_loop_design_has_its_cost_and_heads():
    problem = wdn_fast.load("two-loop")
    inches = [round(option.diameter / 25.4) for option in problem.decisions[0].options]
    found = problem.analyse([[inches.index(size) for size in (18, 10, 16, 4, 16, 10, 10, 1)]], exact=True)
    assert (found.costs[0], found.violations[0]) == (419_000, 0)
    assert found.resiliences[0] == pytest.approx(0.153468, abs=1e-5)
    assert found.heads[0, 0, problem.nodes.index("6")] - 165 == pytest.approx(30.44, abs=0.01)


def test_figures_are_in_the_networks_units_and_those_of_the_command(tmp_path):
    problem = wdn_fast.load("new-york")
    best = problem.solve(stop_at=problem.best_known_cost, max_evaluations=200_000)
    best.save(tmp_path / "best.json")
    printed = json.loads(subprocess.check_output(["wdn", "evaluate", "new-york", "--design", tmp_path / "best.json", "--json"]))
    chosen = [(decision, decision.options[index]) for decision, index in zip(problem.decisions, best.design)]
    assert (best.feasible, best.cost, problem.units["length"]) == (True, 38_637_600, "ft")
    assert sum(decision.length * option.rate for decision, option in chosen) == pytest.approx(best.cost)
    assert {decision.name: option.diameter for decision, option in chosen} == printed["diameters"]
    assert problem.analyse(best.design, exact=True).heads[0, 0] == pytest.approx([printed["heads"][node] for node in problem.nodes])
    assert list(problem.read_design(tmp_path / "best.json")) == list(best.design)


@pytest.mark.parametrize("kind", ["u1", "i1", "i2", "u2", "i4", "u4", "u8", ">i4"])
def test_every_kind_of_integer_array_gives_the_same(hanoi, designs, kind):
    expected = np.array(hanoi.evaluate(designs))
    assert np.array_equal(hanoi.evaluate(designs.astype(kind)), expected)
    assert np.array_equal(hanoi.evaluate(np.asfortranarray(designs.astype(kind))[::-3]), expected[:, ::-3])


def test_a_list_one_row_and_no_rows_will_do(hanoi, designs):
    costs, _ = hanoi.evaluate(designs[:2].tolist())
    assert hanoi.evaluate(designs[1])[0] == [costs[1]]
    assert hanoi.evaluate(designs[:0])[0].shape == (0,)


@pytest.mark.parametrize("kind, index", [("i8", 6), ("i8", -1), ("i8", 256), ("i8", 2**32 + 1), ("i4", 65537), ("i2", 257), ("u1", 200), ("i1", -1)])
@pytest.mark.parametrize("row", [0, 1500, 2499])
def test_a_wrong_index_is_named_and_does_no_harm(hanoi, designs, kind, index, row):
    expected = np.array(hanoi.evaluate(designs))
    faulty = designs.astype(kind)
    faulty[row, 33] = index
    with pytest.raises(ValueError, match=rf"designs\[{row}, 33\] is {index}, but decision '34' has the options 0 to 5"):
        hanoi.evaluate(faulty)
    assert np.array_equal(hanoi.evaluate(designs), expected)


@pytest.mark.parametrize(
    "call, error, text",
    [
        (lambda problem: problem.evaluate(np.zeros((2, 33), int)), ValueError, r"shape \(count, 34\)"),
        (lambda problem: problem.evaluate(np.zeros((1, 2, 34), int)), ValueError, "shape"),
        (lambda problem: problem.evaluate(None), ValueError, "shape"),
        (lambda problem: problem.evaluate(np.zeros((2, 34))), TypeError, "must be integers"),
        (lambda problem: problem.evaluate([["1"] * 34]), TypeError, "must be integers"),
        (lambda problem: problem.warm_start([9] * 34), ValueError, "options 0 to 5"),
        (lambda problem: problem.solve(algorithm="stb"), ValueError, "'sta'"),
        (lambda problem: problem.solve(threads=0), ValueError, "threads cannot be 0"),
        (lambda problem: problem.solve(threads=10**6), ValueError, "threads"),
        (lambda problem: problem.solve(seed="one"), TypeError, "seed"),
        (lambda problem: problem.solve(time_limit=1e300), ValueError, "too long"),
        (lambda problem: problem.front(max_points=1), ValueError, "from 2 to"),
        (lambda _: wdn_fast.load("hanoy"), wdn_fast.InputError, "did you mean 'hanoi'"),
        (lambda _: wdn_fast.load("hanoi", min_presure=3), ValueError, "min_pressure"),
        (lambda _: wdn_fast.load("hanoi", loads={}), TypeError, "problem file"),
        (lambda _: wdn_fast.load(7), TypeError, "PathLike"),
    ],
)
def test_misuse_raises(hanoi, call, error, text):
    with pytest.raises(error, match=text):
        call(hanoi)


def test_a_faulty_file_is_named_with_its_line(root, tmp_path):
    (tmp_path / "é.inp").write_text("[JUNCTIONS]\nJ high 1\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 100 100 100\n")
    with pytest.raises(wdn_fast.InputError, match="é.inp:2: .*'high'"):
        wdn_fast.load(tmp_path / "é.inp", sizes=root / "docs/example/prices.csv", min_pressure=20)


def test_a_model_takes_the_commands_keys_and_warns_of_a_day_that_fails(root):
    keys = {"sizes": root / "docs/example/prices.csv", "min_pressure": "2.5 bar", "min_pressure_at": "demand"}
    with pytest.warns(wdn_fast.ModelWarning, match="fails at hour"):
        at_midnight = wdn_fast.load(root / "docs/example/valley.inp", **keys).solve(max_evaluations=5000)
    all_day = wdn_fast.load(root / "docs/example/valley.inp", period=24, **keys)
    assert all_day.evaluate(at_midnight.design)[1] > 0
    assert all_day.evaluate(all_day.solve(max_evaluations=2000).design, exact=True)[1] == 0


def test_growth_bursts_and_fire_times_are_keys_too(root):
    model = root / "docs/example/valley.inp"
    keys = {"sizes": root / "docs/example/prices.csv", "min_pressure": 25, "min_pressure_at": "demand", "period": 24}
    design = wdn_fast.load(model, **keys).solve(max_evaluations=2000).design
    harder = [
        {"growth": 1.5},
        {"bursts": "all", "burst_pressure": 25, "burst_at": ["7:00", "peak"]},
        {"fire_flow": 30, "fire_pressure": 20, "fire_at": "all", "allow_narrower": True},
    ]
    for more in harder:
        assert wdn_fast.load(model, **keys, **more).evaluate(design, exact=True)[1] > 1


def test_a_front_holds_what_its_designs_give(hanoi, tmp_path):
    front = hanoi.front(max_evaluations=30_000, max_points=50)
    found = hanoi.analyse(front.designs, heads=False, exact=True)
    assert (front.designs.shape, front.evaluations, found.violations.max()) == ((50, 34), 30_000, 0)
    assert (found.costs, found.resiliences) == (pytest.approx(front.costs), pytest.approx(front.resiliences))
    front.save(tmp_path / "front.json")
    assert list(hanoi.read_design(tmp_path / "front.json", point=7)) == list(front.designs[6])
    with pytest.raises(wdn_fast.InputError, match="numbered from 1 to 50"):
        hanoi.read_design(tmp_path / "front.json", point=0)


def test_threads_that_save_to_one_path_leave_a_whole_file(tmp_path):
    solution = wdn_fast.load("two-loop").solve(max_evaluations=100)
    versions = [dataclasses.replace(solution, json=letter * size) for letter, size in (("a", 300_000), ("b", 100_000))]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda version: version.save(tmp_path / "best.json"), versions * 100))
    assert (tmp_path / "best.json").read_text() in [version.json for version in versions]
    assert [path.name for path in tmp_path.iterdir()] == ["best.json"]


def test_a_pickled_problem_finds_its_files_from_any_folder(root, tmp_path, monkeypatch):
    monkeypatch.chdir(root / "docs/example")
    problem = wdn_fast.load("town.inp", sizes="prices.csv", min_pressure=25.5, pipes=["P1", "P2"])
    monkeypatch.chdir(tmp_path)
    assert pickle.loads(pickle.dumps(problem)).decisions == problem.decisions


def test_threads_share_a_problem_and_get_the_same_bits(designs):
    problem = wdn_fast.load("hanoi")
    problem.warm_start(designs[0])
    parts = np.array_split(designs, 100) * 5
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(problem.evaluate, parts))
    assert np.array_equal(np.hstack(found), np.tile(problem.evaluate(designs), 5))


def test_a_closed_problem_says_so(designs):
    with wdn_fast.load("hanoi") as problem:
        problem.evaluate(designs)
    problem.close()
    with pytest.raises(ValueError, match="closed"):
        problem.evaluate(designs)


def test_a_life_adds_the_pumping_to_every_cost(root):
    keys = {"sizes": root / "docs/example/prices.csv", "min_pressure": 25, "min_pressure_at": "demand", "period": 24}
    problem = wdn_fast.load(root / "docs/example/valley.inp", life=30, discount=4, energy_price=0.15, **keys)
    largest = problem.option_counts - 1
    pipes_alone, _ = wdn_fast.load(root / "docs/example/valley.inp", **keys).evaluate([largest])
    over_life, _ = problem.evaluate([largest], exact=True)
    day = subprocess.check_output(["wdn", "evaluate", root / "docs/example/valley.inp", "--period", "24", "--json"])
    kilowatt_hours = json.loads(day)["period"]["energy"]["kilowattHours"]
    assert over_life[0] - pipes_alone[0] == pytest.approx(kilowatt_hours * 0.15 * 365 * 17.292033)


def test_a_bound_proves_the_published_optimum_and_saves_its_certificate(tmp_path):
    bound = wdn_fast.load("two-loop").bound(time_limit=600, certificate=tmp_path / "certificate.json")
    assert (bound.cost, bound.lower_bound, bound.gap, bound.optimal) == (419_000, 419_000, 0, True)
    assert json.loads((tmp_path / "certificate.json").read_text())["lowerBound"] == 419_000
