"""The real thing: the command on Prefect's servers, the schedule, and a Dask cluster."""

import datetime as dt
import os
import signal
import subprocess
from types import SimpleNamespace

import psutil
import pytest
import requests

from premia.warehouse import runs
from premia.warehouse.clock import now
from support.postgres import free_port
from support.processes import (
    PREMIA,
    Scheduled,
    is_alive,
    is_listening,
    journal,
    read,
    surroundings,
    until,
)
from support.workspace import Workspace

pytestmark = pytest.mark.slow


def test_refresh_on_a_temporary_server_leaves_a_clean_terminal(workspace):
    workspace.write_fund(months=121)
    (workspace.folder / "market.csv").unlink()
    done = subprocess.run(
        [*PREMIA, "refresh"],
        cwd=workspace.folder,
        env=surroundings(workspace.folder),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 3, done.stderr
    assert done.stderr.splitlines() == [
        "Starting a temporary Prefect server",
        "Fetching 2 sources",
        "Reading fund",
        "Estimating wealth:fund",
        "Recording release 2",
        "Publishing release 2",
    ]
    for words in ("Published release 2.", "market.csv: there is no such file", "premia.duckdb"):
        assert words in done.stdout


def pretend_last_run(workspace, days_ago):
    then = now() - dt.timedelta(days=days_ago)
    runs.note(workspace.home, runs.Outcome("unchanged", then, then, 1))


@pytest.fixture(scope="module")
def scheduled(first_night, tmp_path_factory):
    running = Scheduled(first_night.copy_to(tmp_path_factory.mktemp("scheduled")))
    yield running
    if running.process and running.process.poll() is None:
        running.stop()


@pytest.fixture(scope="module")
def first_life(scheduled):
    """What a schedule did until SIGTERM. Prefect reads a sixth field of cron as seconds."""
    scheduled.workspace.write_fund(months=121)
    # Were a night owed, its run would not be the scheduler's.
    pretend_last_run(scheduled.workspace, days_ago=-1)
    scheduled.start("* * * * * */20")
    scheduled.workspace.home.last_run.unlink()
    seen = SimpleNamespace(runs=scheduled.until(scheduled.completed))
    seen.artifacts = scheduled.until(lambda: read(scheduled.url, "artifacts"))
    seen.tasks = scheduled.until(lambda: scheduled.tasks(including="publish and report"))
    seen.page = requests.get(scheduled.url.removesuffix("/api"), timeout=60).text
    seen.processes = psutil.Process(scheduled.process.pid).children(recursive=True)
    seen.status = scheduled.stop()
    seen.said, seen.is_listening = scheduled.log.read_text(), is_listening(scheduled.port)
    return seen


@pytest.fixture(scope="module")
def second_life(scheduled, first_life):
    """The schedule again, after years of downtime. Its server stays up for the tests below."""
    scheduled.workspace.write_fund(months=122)
    pretend_last_run(scheduled.workspace, days_ago=2000)
    before = len(journal(scheduled.workspace))
    scheduled.start("0 0 29 2 *")
    scheduled.until(lambda: "published, release 3" in scheduled.log.read_text())
    return before


def test_a_scheduled_run_fires_and_publishes(scheduled, first_life):
    assert first_life.runs[0]["auto_scheduled"]
    assert "owed" not in first_life.said
    assert (
        scheduled.workspace.value("SELECT max(n_obs) FROM results.wealth_quantiles", release=2)
        == 121
    )


def test_the_ui_has_the_tasks_and_a_summary(first_life):
    assert "Prefect" in first_life.page
    assert {"fetch fund", "validate and stage fund", "estimate wealth:fund"} <= first_life.tasks
    assert any("Published release 2." in one["data"] for one in first_life.artifacts)


def test_sigterm_stops_everything_that_was_started(first_life):
    assert (first_life.status, first_life.is_listening) == (0, False)
    assert len(first_life.processes) >= 2
    until(lambda: not any(map(is_alive, first_life.processes)), seconds=60)
    assert "Traceback" not in first_life.said


def test_after_a_restart_one_run_makes_up_for_the_downtime(scheduled, second_life):
    assert "A refresh is owed" in scheduled.log.read_text()
    assert [run["release_id"] for run in journal(scheduled.workspace)[second_life:]] == [3]
    [deployment] = read(scheduled.url, "deployments")
    assert not deployment["paused"]
    assert [one["active"] for one in deployment["schedules"]] == [True]


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_tables(
    scheduled, second_life, first_night, tmp_path
):
    distributed = pytest.importorskip("distributed", reason="needs the extra: premia[dask]")
    workspace = Workspace(tmp_path).write_files()
    settings = surroundings(tmp_path, PREFECT_API_URL=scheduled.url)
    shape = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": 0, "env": settings}
    places = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "dask"}
    with distributed.LocalCluster(**shape, **places) as cluster, cluster.get_client() as client:
        workspace.configure(f'[run]\ndask_address = "{cluster.scheduler_address}"')
        pids = client.run(os.getpid)
        with subprocess.Popen(
            [*PREMIA, "refresh"], cwd=tmp_path, env=settings, stderr=subprocess.PIPE, text=True
        ) as refresh:

            def busy():
                assert refresh.poll() is None, refresh.stderr.read()
                return [worker for worker, tasks in client.processing().items() if tasks]

            # A worker's first task imports Prefect, so it is busy for seconds.
            os.kill(pids[until(busy)[0]], signal.SIGKILL)
            said = refresh.communicate()[1]
    assert refresh.returncode == 0, said
    assert "temporary" not in said
    assert workspace.results() == first_night.results()


def test_a_server_that_does_not_answer_is_named(workspace):
    address = f"http://127.0.0.1:{free_port()}/api"
    done = subprocess.run(
        [*PREMIA, "refresh"],
        cwd=workspace.folder,
        env=surroundings(workspace.folder, PREFECT_API_URL=address),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert done.stderr.startswith(f"error: The Prefect server at {address} does not answer.")
