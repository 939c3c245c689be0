import json
import re
import subprocess

import numpy as np
import pytest

import wdn_fast


def test_a_run_counts_holds_the_budget_and_is_scored(hanoi, designs):
    best = hanoi.solve(stop_at=hanoi.best_known_cost, max_evaluations=200_000).design
    bench = wdn_fast.Benchmark(hanoi, "mine", max_evaluations=1000)
    with bench.run(1) as lucky:
        assert (lucky.best_design, lucky.best_cost, lucky.should_stop) == (None, np.inf, False)
        lucky.evaluate(np.vstack([designs[:99], best, designs[:10]]))
        assert lucky.should_stop
    with bench.run(2) as unlucky:
        costs, violations = unlucky.evaluate(designs)

    assert (lucky.evaluations, unlucky.evaluations, list(lucky.best_design)) == (110, 1000, list(best))
    assert np.isfinite(costs).sum() == 1000
    assert unlucky.best_cost == pytest.approx(costs[violations == 0].min())
    score = bench.scores()[0]
    assert (score.successes, score.success_rate, score.ert) == (1, 0.5, 100 + 1000)


def test_misuse_of_a_benchmark_raises(hanoi, designs):
    bench = wdn_fast.Benchmark(hanoi, "mine")
    with pytest.raises(ValueError, match="no run"):
        bench.scores()
    run = bench.run(np.int64(1))
    run.close()
    with pytest.raises(ValueError, match="closed"):
        run.evaluate(designs)
    with pytest.raises(ValueError, match="seed 1 already"):
        bench.run(1)


def test_the_manuals_examples_run_and_are_drawn_beside_ours(root, python, tmp_path):
    page = (root / "docs/python.md").read_text()

    def blocks(language: str) -> str:
        return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.M | re.S))

    assert "Feasible design at cost 6,081,118.92" in python(blocks("python"))
    printed = subprocess.check_output(["bash", "-euo", "pipefail", "-c", blocks("sh")], cwd=tmp_path, text=True)
    assert printed.splitlines()[-1].startswith("419000 0 0.1534")
    assert json.loads((tmp_path / "scipy-de.json").read_text())["rows"][0]["best"]["cost"] < 6.4e6
    assert re.search(r"<h3>hanoi, to 6,385,175</h3><div class=\"legend\">[^\n]*scipy-de[^\n]*sta[^\n]*auto", (tmp_path / "report.html").read_text())
