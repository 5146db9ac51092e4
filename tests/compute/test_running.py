"""Saved results, several processes and a cluster all give the tables of one plain run."""

import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

import qrareport
from benchmarks import sites
from qrareport.compute import cluster as clusters
from qrareport.compute.runner import Runner, worker_count
from qrareport.compute.store import Store
from qrareport.physics import compiled
from qrareport.pipeline import assess_with
from qrareport.report.writers.csv_writer import table_csv
from tests.helpers import BASE, ROOT, errors, run, write_study


def written(folder):
    return {path.name: path.read_bytes() for path in (folder / "tables").iterdir()}


def test_edits_rerun_only_the_physics_that_they_change(tmp_path):
    def build(**sheets):
        output = run("build", write_study(tmp_path / "study", **sheets), "-o", tmp_path / "out", "--format", "tables")
        return int(output.split()[-1].rstrip(".")), written(tmp_path / "out")

    first = build()
    assert first[0] == 1
    assert (
        build(scenarios=BASE["scenarios"].replace("1e-4", "2e-4"), population="name,x (m),y (m),people\nOffice,9,9,3")[
            0
        ]
        == 0
    )
    changed = build(equipment=BASE["equipment"].replace("50", "60"))
    assert changed[0] == 1
    assert changed[1] != first[1] == build()[1]
    for saved in (tmp_path / "out/.saved").iterdir():
        saved.write_bytes(saved.read_bytes()[:-9] + b"something")
    assert build() == first


def test_equal_releases_are_computed_once(study):
    path = study(
        equipment="tag,substance,pressure (barg),temperature (C),x (m)\nV1,methane,50,15,0\nV2,methane,50,15,80",
        scenarios="id,equipment,hole (mm)\nS1,V1,50\nS2,V2,50",
    )
    with Runner() as runner:
        assess_with(qrareport.read(path), runner)
    assert runner.store.computed == 1


def test_interrupted_run_resumes(study, tmp_path):
    found = qrareport.read(study(scenarios="id,equipment,hole (mm)\nS1,V1,5\nS2,V1,10\nS3,V1,20"))

    def interrupt(_stage, done, _total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Runner(Store(tmp_path / "saved"), progress=interrupt) as runner:
        assess_with(found, runner)
    with Runner(Store(tmp_path / "saved")) as runner:
        assess_with(found, runner)
    assert runner.store.computed == 1


def test_a_case_that_fails_is_an_error_naming_the_scenario(study, monkeypatch):
    assert (
        "'S1': a gas needs a pressure" in errors(study(equipment=BASE["equipment"].replace("50", "0")))["Scenarios!A2"]
    )
    monkeypatch.setattr("qrareport.physics.dispersion.plume_start.integrate_plume", lambda *_: np.empty((0, 12)))
    assert "'S1': the dispersion model could not follow" in errors(study())["Scenarios!A2"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    study = qrareport.read(
        sites.write_site(tmp_path_factory.mktemp("site") / "study", 5, sites.REFINERY[:10:2], places=40)
    )
    return study, {f"{name}.csv": table_csv(frame) for name, frame in qrareport.assess(study).tables.items()}


def test_results_do_not_depend_on_the_number_of_processes(site, tmp_path):
    run("build", site[0].path, "-o", tmp_path, "--format", "tables", "--workers", 2)
    assert written(tmp_path) == site[1]


def test_cluster_survives_the_loss_of_a_worker(site):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        workers = [subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            deadline = time.monotonic() + 90
            while len(cluster.scheduler.workers) < 2 and time.monotonic() < deadline:
                time.sleep(0.1)
            assert len(cluster.scheduler.workers) == 2

            def kill_one(stage, done, total):
                if stage == "Consequences" and 0 < done < total:
                    workers[0].kill()

            with Runner(scheduler=address, progress=kill_one) as runner:
                tables = assess_with(site[0], runner).tables
            assert workers[0].poll() is not None
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert {f"{name}.csv": table_csv(frame) for name, frame in tables.items()} == site[1]


@pytest.mark.parametrize(("lost", "words"), [("workers", "has had no worker"), ("scheduler", "was lost")])
def test_a_lost_cluster_is_an_error_in_words(monkeypatch, lost, words):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "WAITING_SECONDS", 1)
    monkeypatch.setattr(clusters, "CONNECTING_SECONDS", 2)
    options = {"host": "127.0.0.1", "protocol": "tcp", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    stages = []
    with (
        # On closing, the test's own cluster would try for 30 s to reach its scheduler.
        pytest.importorskip("dask.config").set({"distributed.comm.timeouts.connect": "2s"}),
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster,
    ):

        def lose(stage, done, _total):
            stages.append(stage)
            if (stage, done) == ("Work", 1):
                for part in cluster.workers.values() if lost == "workers" else [cluster.scheduler]:
                    cluster.sync(part.close)

        with Runner(scheduler=cluster.scheduler_address, progress=lose) as runner:
            work = runner.map("Work", time.sleep, [0.01] * 30, [1] * 30)
            with pytest.raises(qrareport.StudyError, match=words):
                list(work)
    assert lost == "scheduler" or "no worker" in stages[-1]


def test_workers_end_with_a_killed_parent():
    script = (
        "import time; from qrareport.compute.runner import Runner\n"
        "with Runner(workers=2) as runner:\n"
        "    for _ in runner.map('', time.sleep, [0, 99, 99], [1, 1, 1]): print(flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=ROOT) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()

    def running():
        states = (process.info["status"] for process in psutil.process_iter(["status"]) if process in workers)
        return [state for state in states if state != psutil.STATUS_ZOMBIE]

    deadline = time.monotonic() + 20
    while running() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert len(workers) >= 2
    assert not running()


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    assert worker_count(128) == (61 if sys.platform == "win32" else 128)
    monkeypatch.setattr(sys, "platform", "win32")
    assert worker_count(128) == 61


def test_code_that_cannot_be_kept_still_compiles(caplog):
    """numba finds no place for a function without a file, as for one in a read-only install."""
    double = compiled.compiled(eval("lambda number: 2 * number"))
    assert double(4) == 8
    assert "NUMBA_CACHE_DIR" in caplog.text
