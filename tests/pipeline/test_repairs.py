"""Whatever can be rebuilt is rebuilt by the next refresh, and what cannot is named."""

import errno
import os
import shutil
import signal
import threading
from pathlib import Path

import duckdb
import pytest

from premia.core.errors import WarehouseError
from premia.sources.files.series import Returns
from premia.warehouse import versions

pytestmark = pytest.mark.slow

INDEX_ROWS = "SELECT count(*) FROM data.observations WHERE source = 'index'"


def spoil(file, at):
    with file.open("r+b") as stream:
        stream.seek(at)
        flipped = bytes(byte ^ 255 for byte in stream.read(8))
        stream.seek(at)
        stream.write(flipped)


def spoil_block(file, table):
    """Damage only a block of the table's rows, so that the file still opens."""
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH '{file}' AS file (READ_ONLY)")
        [(block,)] = connection.execute(
            f"SELECT max(block_id) FROM pragma_storage_info('file.{table}')"
        ).fetchall()
    spoil(file, 3 * 4096 + block * 2**18 + 100)


def staged_file(workspace, source):
    snapshot = workspace.value(f"SELECT snapshot_id FROM meta.sources WHERE source = '{source}'")
    return workspace.home.staged / f"{snapshot}.duckdb"


def archived_file(workspace, name):
    sha256 = workspace.value(f"SELECT sha256 FROM meta.files WHERE name = '{name}'")
    return workspace.home.archive / sha256[:2] / sha256


def interrupt(connection, *_):
    # On one thread the query ends at once; another thread would first finish its part.
    connection.execute("SET threads = 1")
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    connection.execute("SELECT sum(hash(range)) FROM range(4_000_000_000)")


@pytest.mark.parametrize(
    ("owner", "name", "interrupted"),
    [
        (Returns, "load", lambda source, files, stage: interrupt(stage.connection)),
        (versions, "store", interrupt),
    ],
)
def test_ctrl_c_in_a_query_ends_the_night_with_nothing_published(
    workspace, monkeypatch, owner, name, interrupted
):
    workspace.write_fund(months=121)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(owner, name, interrupted)
        workspace.refresh()
    assert workspace.value("SELECT max(release_id) FROM meta.releases") == 1
    assert (outcome := workspace.refresh()).kind == "published"
    assert outcome.release_id == 2


def test_ctrl_c_in_a_users_query_is_no_traceback(workspace, premia, monkeypatch):
    monkeypatch.setattr("premia.cli.query.streamed", interrupt)
    ran = premia("query", "SELECT 1")
    assert (ran.status, ran.err) == (130, "Interrupted.\n")


def test_a_damaged_block_in_a_staged_file(workspace):
    spoil_block(staged_file(workspace, "index"), "observations")
    workspace.write_fund(months=121)
    assert workspace.refresh().kind == "published"
    assert workspace.value(INDEX_ROWS) == 360


@pytest.mark.parametrize(
    ("name", "harm"),
    [
        ("parquet/equity_premium.parquet", lambda file: spoil(file, 1000)),
        ("parquet/bi/latest.parquet", Path.unlink),
        ("report.html", lambda file: spoil(file, 1000)),
    ],
)
def test_a_damaged_or_missing_published_file(workspace, name, harm):
    file = workspace.home.published / name
    sound = file.read_bytes()
    harm(file)
    assert workspace.refresh().release_id == 1
    assert len(file.read_bytes()) == len(sound)
    assert file.read_bytes()[1000:1008] == sound[1000:1008]
    assert workspace.refresh().kind == "unchanged"


@pytest.mark.parametrize("table", ["results.equity_premium", "meta.release_sources"])
def test_a_damaged_block_in_the_published_database(workspace, premia, table):
    first = workspace.results()
    spoil_block(workspace.home.database, table)
    ran = premia("query", f"FROM {table}")
    assert ran.status == 1
    assert "damaged" in ran.err
    assert "premia refresh" in ran.err
    assert workspace.refresh().release_id == 1
    assert workspace.results() == first


def test_a_damaged_warehouse_is_named_and_the_advice_restores_it(workspace):
    home, first = workspace.home, workspace.results()
    spoil_block(home.warehouse, "versions.equity_premium")
    with pytest.raises(
        WarehouseError, match=r"warehouse\.duckdb is damaged.*copy .*premia\.duckdb"
    ):
        workspace.refresh()
    shutil.copy(home.database, home.warehouse)
    workspace.write_fund(months=121)
    assert workspace.refresh().release_id == 2
    assert workspace.results(release=1) == first
    assert workspace.results()["equity_premium"] == first["equity_premium"]
    assert workspace.value(INDEX_ROWS) == 360


@pytest.fixture
def lost(workspace):
    shutil.rmtree(workspace.home.staged)
    spoil(archived_file(workspace, "market.csv"), 100)
    return workspace


@pytest.mark.parametrize(("months", "release"), [(120, 1), (121, 2)])
def test_lost_staged_files_and_a_corrupt_archive_are_made_good_from_the_source(
    lost, premia, months, release
):
    lost.write_market(months=months)
    outcome = lost.refresh()
    assert (outcome.exit_status, outcome.release_id) == (0, release)
    assert lost.value(INDEX_ROWS) == 3 * months
    assert premia("verify", release).status == 0


def test_until_the_source_is_sound_again_its_results_stand_as_stale(lost):
    premiums = "SELECT mle, is_stale FROM results.equity_premium ORDER BY as_of DESC LIMIT 1"
    [(before, _)] = lost.sql(premiums)
    lost.write_market(months=100)
    assert "60 fewer than in the last good data" in lost.refresh().failures[0]
    assert lost.sql(premiums) == [(before, True)]
    lost.write_market()
    assert lost.refresh().exit_status == 0
    assert lost.sql(premiums) == [(before, False)]
    assert lost.value(INDEX_ROWS) == 360


def refuse_links(*_, **__):
    raise OSError(errno.EINVAL, "A required privilege is not held by the client", None, 1314)


def refuse_renames_over_links(source, target, replace=os.replace):
    if Path(target).is_symlink():
        raise PermissionError(errno.EACCES, "Access is denied")
    replace(source, target)


@pytest.mark.parametrize(
    ("name", "refusal"), [("symlink", refuse_links), ("replace", refuse_renames_over_links)]
)
def test_publishing_where_windows_refuses_links(workspace, monkeypatch, name, refusal):
    monkeypatch.setattr(os, name, refusal)
    for months, newest in ((121, "2000-01-01"), (122, "2000-02-01")):
        workspace.write_fund(months=months)
        assert workspace.refresh().kind == "published"
        file = workspace.home.parquet / "wealth_means.parquet"
        assert duckdb.sql(f"SELECT max(as_of)::VARCHAR FROM '{file}'").fetchall() == [(newest,)]
    assert workspace.refresh().kind == "unchanged"
    assert len(list(workspace.home.published.glob(".parquet-*"))) <= 2
