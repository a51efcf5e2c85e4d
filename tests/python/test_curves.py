# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from gnuradio.utra_pl._curves import catalogue, statistics, theory
from gnuradio.utra_pl.cli import curves
from support import COMMAND, LAUNCH, command, events_of, named

WORDS = ("curves", "aich", "--batches", "2")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curves")
    return folder, named(events_of(*WORDS, "--out", folder), "point")


def test_a_curve_is_written_with_its_intervals_the_bound_and_the_standard(finished):
    folder, points = finished
    rows = list(csv.DictReader((folder / "aich.csv").open()))
    assert [float(row["value"]) for row in rows[:-1]] == pytest.approx(
        [point["value"] for point in points], rel=1e-5)
    assert (rows[-1]["x"], rows[-1]["standard"]) == ("-22", "0.01")
    assert (folder / "aich.png").read_bytes().startswith(b"\x89PNG")
    for point in (point for point in points if point["series"] == "missed"):
        assert point["low"] <= point["value"] <= point["high"]
        assert point["theory"] < point["high"]
        assert point["low"] < theory.indicator_miss(point["x"] - 1.5)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_goes_on_to_the_same_numbers(finished, tmp_path, ending):
    journal = tmp_path / "journal.jsonl"
    with subprocess.Popen([COMMAND, *WORDS, "--out", tmp_path, "--jobs", "1"]) as process:
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 200):
            time.sleep(0.005)
        process.send_signal(ending)
    done = journal.read_text()
    journal.write_text(done + '{"version": "0.')  # a line that was cut off
    assert named(events_of(*WORDS, "--out", tmp_path), "point") == finished[1]
    assert journal.read_text().startswith(done)
    assert len(journal.read_text().splitlines()) == 1 + 2 * len(finished[1])


def test_a_cluster_on_loopback_gives_the_same_numbers(finished, tmp_path):
    (tmp_path / "cluster.py").write_text(
        "import distributed\n"
        "with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False,\n"
        "        protocol='tcp', host='127.0.0.1', scheduler_port=0,\n"
        "        dashboard_address='127.0.0.1:0',\n"
        "        worker_dashboard_address='127.0.0.1:0', local_directory='.') as cluster:\n"
        "    print(cluster.scheduler_address, flush=True)\n"
        "    input()\n")
    with subprocess.Popen([sys.executable, "-c", LAUNCH, "cluster.py"], cwd=tmp_path, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as cluster:
        address = cluster.stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:")
        events = events_of(*WORDS, "--out", tmp_path / "out", "--scheduler", address)
        cluster.communicate("\n", timeout=60)
    assert named(events, "point") == finished[1]


@pytest.mark.parametrize("name, content, complaint", [
    ("aich.csv", "mine", "--force"), ("journal.jsonl", "mine", "is not a journal"),
    ("journal.jsonl", '{"format": "utra_pl curves", "format_version": 1}\n[]\n', "line 2")])
def test_a_file_that_is_not_its_own_is_left_alone(tmp_path, name, content, complaint):
    (tmp_path / name).write_text(content)
    result = command(*WORDS, "--out", tmp_path)
    assert result.returncode == 2 and complaint in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]


@pytest.mark.parametrize("name", curves.NAMES)
def test_every_curve_has_a_trial_that_its_seed_decides(name):
    assert set(curves.NAMES) == set(catalogue.CURVES)
    series = catalogue.CURVES[name].series[0]
    sums = series.trial(series.points[0], 1)
    assert sums[-1] > 0 and json.dumps(sums) == json.dumps(series.trial(series.points[0], 1))


def test_the_intervals_hold_the_truth_as_often_as_they_claim():
    random = np.random.default_rng(1)
    rates = [statistics.rate([(n, 500) for n in random.binomial(500, 0.01, 8)]) for _ in range(300)]
    spreads = [statistics.spread([(x.sum(), x @ x, 100) for x in random.normal(5, 2, (8, 100))])
               for _ in range(300)]
    for truth, estimates in ((0.01, rates), (2, spreads)):
        assert 0.92 < np.mean([each.low < truth < each.high for each in estimates]) < 0.995


def test_the_bounds_are_those_of_the_literature():
    gains_db = [theory.steering_gain_db(*catalogue.STEERING[mode])
                for mode in ("fb_mode1", "mode1", "mode2")]
    assert gains_db == pytest.approx([1.76, 2.32, 2.82], abs=0.01)
    assert theory.RAYLEIGH_SPREAD_DB == pytest.approx(5.57, abs=0.01)
    assert theory.search_miss(-100, 4096, 1, 2) == pytest.approx(1 - theory.PFA)
