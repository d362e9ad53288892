import json
import math
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from PIL import Image

import stgen
from evaluation import page, plan, running, trials
from evaluation.baselines import QUOTED
from evaluation.data import Results
from evaluation.plan import Setting
from stgen import bounds
from support import ROOT

SMALL = {Setting("60:20"): 6, Setting("60:20", "square", 8): 4, Setting("60:20", "predictor"): 9}


@pytest.fixture(scope="module")
def results():
    return Results.load(ROOT / "spec/manual/results/data.json")


def test_the_figures_depend_on_the_seed_and_not_on_the_workers(tmp_path):
    with ThreadPoolExecutor(1) as one, ProcessPoolExecutor(3) as three:
        alone = running.run(SMALL, 1, one, tmp_path / "a")
        assert running.run(SMALL, 1, three, tmp_path / "b") == alone
        assert running.run(SMALL, 2, one, tmp_path / "a") != alone


def test_an_interrupted_run_resumes_without_redoing_finished_trials(tmp_path, monkeypatch):
    journal, redone = tmp_path / "journal", []
    with ThreadPoolExecutor(1) as executor:
        whole = running.run(SMALL, 1, executor, journal)
        lines = sorted(journal.read_text().split("\n"), key=lambda line: '", 5, ' in line)
        journal.write_text("\n".join(lines)[:-9])  # Trial 5 was being written.
        monkeypatch.setattr(
            running, "run_trial", lambda *a: redone.append(a[1]) or trials.run_trial(*a)
        )
        assert running.run(SMALL, 1, executor, journal) == whole
        assert running.run(SMALL, 1, executor, journal) == whole
    assert redone == [5]


def test_the_quick_mode_draws_everything(tmp_path):
    command = [sys.executable, "-m", "evaluation", "--quick", "--output", tmp_path]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": str(ROOT / "scripts")}, check=True)
    assert sorted(os.listdir(tmp_path / "results")) == sorted(
        os.listdir(ROOT / "spec/manual/results")
    )
    assert all(Image.open(plot).width > 600 for plot in tmp_path.glob("results/*.png"))
    assert len(json.loads((tmp_path / "results/data.json").read_bytes())["settings"]) == len(
        plan.quick()
    )


def test_measures_worked_on_paper():
    result = stgen.ListResult(
        None, (5, 20, 30, 40, 50, 9, 12, 11, 3, 4), (2, 3, 3, 3, 3, 3, 4, 4, 4, 6)
    )
    assert trials.list_measures(result, 10) == {
        "peak": 5,
        "repeated": 1,
        "longest_wait": 3,
        "short_waits": 0.5,
    }
    costs = [2] * 100 + [math.inf] * 30
    assert trials.least_cost(costs, 50) == pytest.approx(200 * bounds.inverse_entropy(0.5))


def test_the_page_is_made_from_the_data_of_a_full_run(results):
    text = (ROOT / "spec/manual/results.md").read_text(encoding="utf-8")
    assert page.filled(results, text) == text
    counts = {name: max(row[0] for row in rows.values()) for name, rows in results.settings.items()}
    assert counts == {str(setting): count for setting, count in plan.full().items()}


def test_the_results_agree_with_the_prototype(results):
    for preset, quoted in QUOTED.items():
        for L, mean in (256, quoted.prototype_256), (1024, quoted.prototype_1024):
            figure = results.of(Setting(preset, "list", L))
            error = figure.error * math.sqrt(1 + figure.trials / 500)
            assert abs(figure.mean - mean) < 3.5 * error + 0.05  # The quoted means are rounded.


@pytest.mark.parametrize("preset", QUOTED)
def test_fresh_trials_agree_with_the_prototype(preset):
    changes = [trials.run_trial(99, i, [Setting(preset)])[0]["changes"] for i in range(8)]
    assert sum(changes) / 8 == pytest.approx(QUOTED[preset].prototype_256, rel=0.025)
