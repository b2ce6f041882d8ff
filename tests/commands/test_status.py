"""`premia status`."""

import datetime as dt

import pytest

from premia.cli import status
from premia.warehouse import runs

LAST_MONTH = dt.datetime(1999, 12, 1)


@pytest.fixture
def travel(workspace, monkeypatch):
    """Puts the last good run and today so many days after the data's last month began."""

    def to(run, today):
        ended = LAST_MONTH + dt.timedelta(days=run)
        runs.note(workspace.home, runs.Outcome("unchanged", ended, ended, 1))
        monkeypatch.setattr(status, "now", lambda: LAST_MONTH + dt.timedelta(days=today))

    return to


def test_fresh_data_and_a_recent_run_pass_the_check(premia, travel):
    travel(run=40, today=41)
    sources = premia("status", "--check", "--format", "json").json
    assert [(one["source"], one["state"], one["last_period"]) for one in sources] == [
        ("fund", "fresh", "1999-12-01"),
        ("index", "fresh", "1999-12-01"),
    ]


def test_a_run_that_is_too_old_fails_the_check(premia, travel):
    travel(run=40, today=42)
    ran = premia("status", "--check")
    assert ran.status == 1
    assert "No refresh has fully succeeded since 2000-01-10" in ran.out
    assert premia("status").status == premia("status", "--check", "--max-run-age", 49).status == 0


def test_data_that_is_too_old_fails_the_check(premia, travel):
    travel(run=200, today=200)
    ran = premia("status", "--check")
    assert ran.status == 1
    assert "fund: its data ends at 1999-12-01" in ran.out


def test_a_failed_source_is_shown_with_its_cause(workspace, premia):
    (workspace.folder / "fund.csv").unlink()
    workspace.refresh()
    ran = premia("status", "--check")
    assert ran.status == 1
    assert "fund.csv: there is no such file" in ran.out
