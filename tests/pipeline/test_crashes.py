"""Whenever the writer dies, readers see one whole release, and the next night needs no repair.

PREMIA_KILLS sets the number of kills at random moments; the full trial is 200.
"""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pytest

from premia.core.errors import PremiaError

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")]

STEPS = [
    ("before", "warehouse.durable.install"),
    ("after", "warehouse.archive.store"),
    ("after", "warehouse.staged.content"),
    ("after", "warehouse.versions.store"),
    ("after", "warehouse.store.commit"),
    ("after", "warehouse.publish._fill_results"),
    ("before", "warehouse.publish._switch_folder"),
    ("after", "warehouse.publish._switch_folder"),
    ("after", "warehouse.publish.publish"),
    ("before", "warehouse.runs.note"),
]


@pytest.fixture(scope="module")
def run():
    tests = Path(__file__).parents[1]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "support.crashes"], cwd=tests, **pipes) as driver:

        def order(workspace, **how):
            print(
                json.dumps({"folder": str(workspace.folder), **how}), file=driver.stdin, flush=True
            )
            return json.loads(driver.stdout.readline())

        yield order


def with_new_data(workspace):
    workspace.write_market(months=121, revised=True)
    workspace.write_fund(months=121)
    return workspace


@pytest.fixture(scope="module")
def undisturbed(first_night, tmp_path_factory, run):
    """Releases 1 and 2 of a night that nothing interrupts, and how long it takes."""
    workspace = with_new_data(first_night.copy_to(tmp_path_factory.mktemp("undisturbed")))
    ended = run(workspace)
    assert ended["status"] == 0
    return {1: first_night.results(), 2: workspace.results()}, ended["seconds"]


def in_parquet(workspace, tables):
    folder = workspace.home.parquet
    return {
        name: duckdb.sql(f"FROM '{folder}/{name}.parquet' ORDER BY ALL").fetchall()
        for name in tables
    }


def assert_whole_and_recoverable(workspace, releases):
    assert (
        workspace.results()
        == releases[workspace.value("SELECT max(release_id) FROM meta.releases")]
    )
    assert in_parquet(workspace, releases[1]) in releases.values()
    outcome = workspace.refresh()
    assert (outcome.exit_status, outcome.release_id) == (0, 2)
    assert workspace.results() == in_parquet(workspace, releases[2]) == releases[2]
    assert workspace.results(release=1) == releases[1]
    assert workspace.home.report.exists()


@pytest.mark.parametrize(("when", "step"), STEPS)
def test_a_kill_at_each_step(workspace, run, undisturbed, when, step):
    assert run(with_new_data(workspace), **{when: step})["status"] == -signal.SIGKILL
    assert_whole_and_recoverable(workspace, undisturbed[0])


@pytest.mark.parametrize("seed", range(int(os.environ.get("PREMIA_KILLS", "3"))))
def test_a_kill_at_a_random_moment(workspace, run, undisturbed, seed):
    releases, seconds = undisturbed
    ended = run(with_new_data(workspace), seconds=seconds * random.Random(seed).random())
    assert ended["status"] in (0, -signal.SIGKILL)
    assert_whole_and_recoverable(workspace, releases)


def test_a_kill_during_the_very_first_night(workspace, run, undisturbed, tmp_path):
    fresh = type(workspace)(tmp_path / "fresh")
    fresh.folder.mkdir()
    assert run(fresh.write_files(), before="warehouse.schema._write_dictionary")["status"] < 0
    assert fresh.refresh().release_id == 1
    assert fresh.results() == undisturbed[0][1]


# The limits stop, in turn, the archive, the staged data and the warehouse or its copy.
@pytest.mark.parametrize("file_limit", [1_000, 100_000, 1_200_000])
def test_a_disk_that_takes_no_more(workspace, run, undisturbed, file_limit):
    assert run(with_new_data(workspace), file_limit=file_limit)["status"] == 1
    assert workspace.results() == undisturbed[0][1]
    assert_whole_and_recoverable(workspace, undisturbed[0])


@pytest.mark.parametrize("free_kb", [0, 8, 300, 1_500, 3_000, 6_000, 9_000, 12_000])
def test_a_disk_that_is_really_full(first_night, undisturbed, free_kb):
    if not (disk := os.environ.get("PREMIA_SMALL_DISK")):
        pytest.skip("fills a disk: set PREMIA_SMALL_DISK to a spare one of about 100 MB")
    with TemporaryDirectory(dir=disk) as folder:
        workspace = with_new_data(first_night.copy_to(folder))
        ballast = workspace.folder / "ballast"
        with ballast.open("wb") as stream:
            os.posix_fallocate(stream.fileno(), 0, shutil.disk_usage(disk).free - 1024 * free_kb)
        try:
            assert workspace.refresh().release_id == 2
        except (PremiaError, OSError) as error:
            assert "No space left" in str(error)
        else:
            assert free_kb > 1_500
        ballast.unlink()
        assert_whole_and_recoverable(workspace, undisturbed[0])
