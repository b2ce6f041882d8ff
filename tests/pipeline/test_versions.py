"""Reading, comparing, restoring, rebuilding and pruning releases."""

import datetime as dt
import shutil

import duckdb
import pytest

from premia.core.errors import WarehouseError
from premia.studies.wealth import Wealth
from premia.warehouse import ledger
from support.workspace import PREMIUM, WEALTH, Workspace

pytestmark = pytest.mark.slow

NEWEST = "SELECT mle FROM results.equity_premium ORDER BY as_of DESC LIMIT 1"


@pytest.fixture(scope="module")
def four_releases(first_night, tmp_path_factory):
    """2 revises a month and adds one, 3 changes a setting, and 4 the estimator's version."""
    workspace = first_night.copy_to(tmp_path_factory.mktemp("four-releases"))
    seen = [workspace.results()]
    with pytest.MonkeyPatch.context() as patch:
        for day, change in enumerate(
            [
                lambda: workspace.write_market(months=121, revised=True),
                lambda: workspace.configure(replacing=("[1, 5]", "[1, 6]")),
                lambda: patch.setattr(Wealth, "version", Wealth.version + 1),
            ]
        ):
            patch.setattr(ledger, "now", lambda day=day: dt.datetime(2100, 1, 1 + 10 * day, 6))
            change()
            workspace.refresh()
            seen.append(workspace.results())
    return workspace, seen


@pytest.fixture
def seen(four_releases, tmp_path):
    """What readers saw of each release when it was current."""
    return dict(enumerate(four_releases[1], start=1))


@pytest.fixture
def workspace(four_releases, tmp_path):
    return four_releases[0].copy_to(tmp_path)


def test_every_release_reads_as_it_did_when_published(workspace, seen):
    assert seen[1] != seen[2] != seen[3]
    assert {number: workspace.results(number) for number in seen} == seen


def test_a_release_is_found_by_number_or_by_day(workspace, premia):
    second = workspace.value(NEWEST, release=2)
    assert second != workspace.value(NEWEST, release=1)
    assert premia("query", NEWEST, "--release", 2, "--format", "json").json == [{"mle": second}]
    assert premia("query", NEWEST, "--on", "2100-01-10", "--format", "json").json == [
        {"mle": second}
    ]
    with duckdb.connect(workspace.home.database, read_only=True) as plain:
        days = ", ".join(
            f"meta.release_on({day})"
            for day in ("'2100-01-10'", "DATE '2100-01-11'", "'1999-01-01'")
        )
        assert plain.execute(f"SELECT {days}").fetchall() == [(2, 3, None)]


def test_an_old_release_does_not_pass_off_todays_inputs_as_its_own(workspace, premia):
    ran = premia("query", "FROM data.observations", "--release", 1)
    assert ran.status == 2
    assert "Only the current release" in ran.err
    assert (
        workspace.value("SELECT max(last_period)::VARCHAR FROM meta.sources", release=1)
        == "1999-12-01"
    )


def test_diff_counts_measures_and_explains(workspace, premia):
    def of_table(rows, name):
        return {row["change"]: row for row in rows if row["table_name"] == name}

    found = of_table(premia("diff", 1, 2, "--format", "json").json, "equity_premium")
    assert (found["added"]["n_rows"], found["added"]["causes"]) == (1, "new data")
    # Month 101 was revised, so the windows that end in months 101 to 120 move.
    assert (found["revised"]["n_rows"], found["revised"]["causes"]) == (20, "revision")
    by_month = "SELECT as_of, mle FROM results.equity_premium WHERE mle IS NOT NULL"
    old, new = dict(workspace.sql(by_month, 1)), dict(workspace.sql(by_month, 2))
    assert found["revised"]["column_name"] == "mle"
    assert found["revised"]["largest_change"] == max(abs(new[month] - old[month]) for month in old)

    found = of_table(premia("diff", 2, 3, "--format", "json").json, "wealth_quantiles")
    assert {change: row["causes"] for change, row in found.items()} == {
        "added": "settings",
        "removed": "settings",
    }
    assert workspace.value(f"SELECT causes FROM meta.studies WHERE study = '{WEALTH}'") == "code"


def test_the_diff_is_also_a_table(workspace, premia):
    printed = premia("diff", 1, 2, "--format", "json").json
    stored = workspace.sql("SELECT * EXCLUDE (release_id) FROM meta.changes WHERE release_id = 2")
    assert sorted(tuple(row.values()) for row in printed) == sorted(stored)

    cells = premia("diff", 1, 2, "--table", "equity_premium", "--format", "json").json
    moves = sorted(cell["difference"] for cell in cells if cell["column_name"] == "mle")
    query = "FROM meta.row_changes WHERE release_id = 2 AND table_name = 'equity_premium'"
    in_view = workspace.sql(f"SELECT difference {query} AND column_name = 'mle' ORDER BY 1")
    assert len(moves) == 20
    assert moves == [move for (move,) in in_view]


def test_a_rollback_erases_nothing_and_holds_until_resumed(workspace, seen, premia):
    assert premia("rollback", 1).status == 0
    assert workspace.results() == seen[1]
    assert workspace.results(release=4) == seen[4]
    assert workspace.value("SELECT count(*) FROM data.observations WHERE source = 'index'") == 360
    assert premia("releases", "--format", "json").json[-1]["causes"] == "rollback"
    assert premia("diff", 1, 5, "--format", "json").json == []

    assert workspace.refresh().kind == "held"
    assert workspace.results() == seen[1]
    assert "--resume" in premia("status").out
    assert workspace.refresh(resume=True).release_id == 6
    assert workspace.results() == seen[3]


@pytest.mark.parametrize("command", [["rollback", 9], ["verify", 0], ["diff", 1, 9]])
def test_a_release_that_does_not_exist_is_a_wrong_call(workspace, premia, command):
    ran = premia(*command)
    assert ran.status == 2
    assert "this home has 1 to 4" in ran.err


def test_verify_needs_only_the_archive(workspace, premia):
    shutil.rmtree(workspace.home.staged)
    for name in ("market.csv", "fund.csv", "premia.toml"):
        (workspace.folder / name).unlink()
    ran = premia("verify", 1, "--format", "json")
    assert {row["subject"]: row["is_identical"] for row in ran.json} == dict.fromkeys(
        ["index", "fund", PREMIUM, WEALTH], True
    )


def test_verify_finds_a_corrupted_archive_file_and_the_next_night_mends_it(workspace, premia):
    sha256 = workspace.value("SELECT sha256 FROM meta.lineage WHERE source = 'fund'")
    file = workspace.home.archive / sha256[:2] / sha256
    file.write_bytes(file.read_bytes().replace(b"0.0", b"0.1", 1))
    ran = premia("verify", 2)
    assert ran.status == 1
    assert "fund.csv is corrupted" in ran.out
    workspace.refresh()
    assert premia("verify", 2).status == 0


def test_verify_finds_a_published_number_that_the_data_does_not_give(workspace, premia):
    with duckdb.connect(workspace.home.database) as connection:
        connection.execute("UPDATE versions.equity_premium SET mle = mle * 1.000001")
    ran = premia("verify", 1)
    assert ran.status == 1
    assert "rows of equity_premium" in ran.out


def test_pruning_frees_what_only_old_releases_needed_and_breaks_none_that_stay(
    workspace, seen, premia
):
    files = len(list(workspace.home.archive.glob("*/*")))
    assert "Forgot 2 releases" in premia("prune", "--keep", 2).out
    assert len(list(workspace.home.archive.glob("*/*"))) == files - 1
    assert [row["release_id"] for row in premia("releases", "--format", "json").json] == [3, 4]
    assert (workspace.results(3), workspace.results()) == (seen[3], seen[4])
    assert premia("verify", 3).status == 0
    assert workspace.sql("FROM meta.row_changes WHERE release_id <= 3") == []
    assert workspace.value("SELECT meta.release_on('2200-01-01')", release=3) == 3
    assert (
        workspace.sql("FROM duckdb_columns() WHERE database_name = 'premia' AND comment IS NULL")
        == []
    )
    workspace.write_fund(months=121)
    assert workspace.refresh().release_id == 5


def test_an_older_warehouse_is_refused_until_the_later_releases_are_moved_away(
    workspace, first_night
):
    shutil.copy(first_night.home.warehouse, workspace.home.warehouse)
    with pytest.raises(WarehouseError, match="lacks release 4, which is published"):
        workspace.refresh()
    assert workspace.value("SELECT max(release_id) FROM meta.releases") == 4
    workspace.home.published.rename(workspace.folder / "kept")
    assert workspace.refresh().release_id == 2


def test_a_backup_of_the_archive_and_warehouse_restores_the_whole_home(workspace, seen, tmp_path):
    restored = workspace.copy_to(tmp_path.with_name(tmp_path.name + "-restored"))
    shutil.rmtree(restored.home.root)
    shutil.copytree(workspace.home.archive, restored.home.archive)
    shutil.copy(workspace.home.warehouse, restored.home.warehouse)
    assert restored.refresh().exit_status == 0
    assert {number: restored.results(number) for number in seen} == seen


def test_two_vintages_of_frenchs_factors_differ_by_new_data_and_revision(
    real_data, tmp_path, premia
):
    workspace = Workspace(tmp_path)
    workspace.config.write_text(
        'defaults = false\n[sources.french_factors]\n[[wealth]]\nseries = "french_factors"\n'
        "horizon_years = [10]\nquantiles = [0.5]\n"
    )
    workspace.refresh(mirror=real_data / "earlier")
    assert workspace.refresh(mirror=real_data / "mirror").kind == "published"
    rows = premia("diff", 1, 2, "--format", "json").json
    found = {row["change"]: row for row in rows if row["table_name"] == "wealth_quantiles"}
    # The year-ends from 2019 to 2025.
    assert (found["added"]["n_rows"], found["added"]["causes"]) == (7, "new data")
    assert found["revised"]["causes"] == "revision"
    assert 0 < found["revised"]["largest_change"] < 0.05
