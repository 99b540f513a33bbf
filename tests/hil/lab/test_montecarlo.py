import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from hil.files.library import find
from hil.files.scenario.loading import load_scenario
from hil.lab.montecarlo.export import export
from hil.lab.montecarlo.journal import RECORD
from hil.lab.montecarlo.matrix import load_matrix
from hil.lab.montecarlo.score import lower_bound_95
from hil.lab.montecarlo.study import Study
from hil.lab.montecarlo.workers import work_through
from hil.run.run import virtual_run

SMALL = """format = 1\ntitle = "<b>"\ncars = [10, 30]\nspeeds_mph = [20, 45]\ngrades = [0, -1.1, "sag"]
train = [{ name = "=1+1", kind = "boxcar", tons = [30, 143], length_ft = 58 }]"""


def study(name):
    return Study.of(load_matrix(find("matrices", name)), 7)


@pytest.mark.parametrize(
    ("successes", "trials", "bound"), [(3000, 3000, 0.999002), (95, 100, 0.897747), (0, 5, 0)]
)
def test_the_bound_is_clopper_pearson(successes, trials, bound):
    assert lower_bound_95(successes, trials) == pytest.approx(bound, abs=2e-6)


@pytest.mark.parametrize(
    "matrix",
    [
        "standard",
        pytest.param("after-release", marks=pytest.mark.long),
        pytest.param("cut-out", marks=pytest.mark.long),
        "passenger",
        "strangers",
        pytest.param("speed-targets", marks=pytest.mark.long),
        pytest.param("shove", marks=pytest.mark.long),
    ],
)
def test_runs_stop_short(matrix):
    assert min(study(matrix).result(number).short_ft for number in range(40)) > 0


@pytest.mark.long
def test_an_earlier_application_narrows_the_margin():
    unlearned, learned = (
        sum(study(name).result(n).short_ft for n in range(40)) for name in ("standard", "learned")
    )
    assert 0 < learned < 0.75 * unlearned


@pytest.mark.parametrize(
    ("matrix", "number"),
    [*(("standard", n) for n in range(6)), ("shove", 0), *(("strangers", n) for n in range(3))],
)
def test_a_run_stops_in_the_same_place_through_the_wires(tmp_path, matrix, number):
    path, outcome = export(study(matrix), number, tmp_path)
    run = virtual_run(load_scenario(path))
    run.finish()
    short_ft = (outcome.target_mp - run.row["rear_mp" if matrix == "shove" else "head_mp"]) * 5280
    assert short_ft == pytest.approx(outcome.short_ft, abs=max(10, 0.01 * outcome.run_ft))


def test_a_run_slows_in_the_same_place_through_the_wires(tmp_path):
    limits = study("speed-targets")
    path, outcome = export(limits, 0, tmp_path)
    run, most_mph = virtual_run(load_scenario(path)), limits.trial(0)[0].target_mph + 5
    while run.cycle() and run.row["speed_mph"] > most_mph:
        pass
    short_ft = (outcome.target_mp - run.row["head_mp"]) * 5280
    assert short_ft == pytest.approx(outcome.short_ft, abs=max(10, 0.01 * outcome.run_ft))


@pytest.mark.parametrize(
    "build",
    ["braking_ratio = [0.05, 0.07]", 'rolling_formula = "benchmark"', "build_up_time = 1.5"],
)
def test_a_stranger_runs_further_and_the_predictor_is_not_told(write, build):
    level = SMALL.replace('[0, -1.1, "sag"]', "[0]")
    (usual, usual_outcome), (strange, strange_outcome) = (
        Study.of(load_matrix(write("m.toml", text)), 1).trial(0)
        for text in (level, f"{level}\nstranger = [{{ {build} }}]")
    )
    assert strange.reported == usual.reported
    assert strange_outcome.short_ft < usual_outcome.short_ft


def test_runs_go_out_in_batches_and_each_comes_back_once():
    batches, results = [], []

    class Echo:
        def results(self, numbers):
            batches.append(numbers)
            return list(numbers)

    with ThreadPoolExecutor(2) as pool:
        work_through(Echo(), range(1000), pool, 2, results.append)
    assert sorted(results) == list(range(1000))
    assert len(batches) < 100 and min(map(len, batches)) == 1


@pytest.mark.long
def test_a_killed_study_resumes_to_the_result_of_a_whole_one(headend, write, tmp_path):
    arguments = ["montecarlo", str(write("m.toml", SMALL)), "--runs", "300", "--json"]
    headend(*arguments, "--out", "whole", "--workers", 1)
    killed = subprocess.Popen(
        [sys.executable, "-m", "screens", *arguments, "--out", tmp_path / "cut"]
    )
    while killed.poll() is None and not any(
        each.stat().st_size > 5 * RECORD.itemsize for each in tmp_path.glob("cut/*.runs")
    ):
        time.sleep(0.01)
    killed.send_signal(signal.SIGKILL)
    killed.wait()
    assert 5 < headend(*arguments, "--out", "cut", "--workers", 2).json["resumed"] < 300
    table, page = ((tmp_path / "cut" / name).read_text() for name in ("runs.csv", "report.html"))
    assert table == (tmp_path / "whole" / "runs.csv").read_text()
    assert ",'=1+1," in table and "<h1>&lt;b&gt;</h1>" in page


@pytest.mark.long
def test_dask_gives_the_same_results_though_a_worker_is_killed(write):
    from distributed import Client, LocalCluster

    small, results = Study.of(load_matrix(write("m.toml", SMALL)), 1), []
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):

        def finished(result):
            results.append(result)
            if len(results) == 10:
                next(iter(cluster.workers.values())).process.process._process.kill()

        work_through(small, range(40), client.get_executor(pure=False), 2, finished)
    assert sorted(results) == [small.result(number) for number in range(40)]
