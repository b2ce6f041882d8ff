"""examples/plugin, installed by `make test-slow`: a home with it, with it broken, and without."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parents[1]
INSTALLED = Path(sys.prefix) / "example-plugin"
RETURNS = np.random.default_rng(0).normal(0.01, 0.04, 72).round(4)
VOLATILITY = RETURNS[-60:].std(ddof=1) * 12**0.5
BLOCKS = """
[sources.mine]
kind = "json_returns"
path = "mine.json"

[[volatility]]
series = "mine"
"""
REFRESH = """
from premia.report.summary import summarise
from support.workspace import Workspace
workspace = Workspace(".")
outcome = workspace.refresh()
print(summarise(workspace.home, outcome).text())
raise SystemExit(outcome.exit_status)
"""


@pytest.fixture(scope="module")
def installed():
    if not (INSTALLED / "premia_volatility").is_dir():
        pytest.skip("needs the example plug-in: run `make test-slow`")
    return INSTALLED


def python(folder, plugin, *words):
    path = os.pathsep.join(map(str, [TESTS, plugin]))
    return subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def extended(installed, first_night, tmp_path_factory, postgres):
    workspace = first_night.copy_to(tmp_path_factory.mktemp("plugin"))
    months = np.arange("2015-01", "2021-01", dtype="datetime64[M]").astype(str)
    (workspace.folder / "mine.json").write_text(json.dumps(dict(zip(months, RETURNS, strict=True))))
    postgres.create_database("plugin")
    login = f'host = "{postgres.host}"\nport = {postgres.port}\nuser = "{postgres.user}"'
    workspace.configure(f'{BLOCKS}\n[postgres]\ndatabase = "plugin"\n{login}')
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PGPASSWORD", postgres.password)
        ran = python(workspace.folder, installed, "-c", REFRESH)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    workspace.configure(BLOCKS)
    return workspace, ran.stdout


def test_its_result_reaches_every_reader(extended, postgres):
    workspace, summary = extended
    for table in ("results.volatility", "history.volatility"):
        newest = f"SELECT arg_max(volatility_annual, as_of) FROM {table}"
        assert workspace.value(newest) == pytest.approx(VOLATILITY)
    latest = "SELECT value FROM bi.latest WHERE topic = 'volatility'"
    assert workspace.value(latest) == pytest.approx(VOLATILITY)
    with postgres.connect("plugin") as connection:
        assert connection.execute(latest).fetchall() == workspace.sql(latest)
        assert connection.execute("SELECT count(*) FROM results.volatility").fetchall() == [(6,)]
    assert (workspace.home.parquet / "volatility.parquet").exists()
    assert f"Volatility, mine, 2020-12-01: {VOLATILITY:.1%} a year" in summary


def test_the_report_words_and_draws_it(extended, visit):
    reader = visit(extended[0].home.report)
    assert reader.text("#headline-volatility .number") == f"{VOLATILITY:.1%} a year"
    assert reader.traces("volatility")["Estimate"]["y"][-1] == pytest.approx(VOLATILITY, rel=1e-5)


def test_it_brings_a_command_a_default_and_an_example(extended, installed):
    def run(*words):
        return python(extended[0].folder, installed, *words).stdout

    [row] = json.loads(
        run("-m", "premia.cli", "estimate", "volatility", "mine.json", "--format=json")
    )
    assert row["volatility_annual"] == pytest.approx(VOLATILITY)
    assert "# [[volatility]]" in run("-m", "premia.cli", "init", "--print")
    defaults = "from premia.config.loading import load_config; print(*load_config(None).studies)"
    assert "volatility:french_factors" in run("-c", defaults).split()


def test_when_it_fails_to_load_its_rows_are_stale_and_the_rest_goes_on(
    extended, installed, tmp_path
):
    workspace = extended[0].copy_to(tmp_path / "home")
    broken = shutil.copytree(installed, tmp_path / "broken")
    (broken / "premia_volatility" / "study.py").write_text("import no_such_library")
    workspace.write_fund(months=121)
    ran = python(workspace.folder, broken, "-c", REFRESH)
    assert ran.returncode == 3, ran.stderr
    assert 'The plug-in "volatility" did not load' in ran.stdout
    assert workspace.sql("SELECT topic, as_of::VARCHAR, is_stale FROM bi.latest ORDER BY 1") == [
        ("equity_premium", "1999-12-01", False),
        ("volatility", "2020-12-01", True),
        ("wealth", "2000-01-01", False),
    ]


def test_a_home_keeps_the_history_of_one_that_was_removed(extended, premia, tmp_path):
    workspace = extended[0].copy_to(tmp_path)
    before = workspace.results()
    workspace.configure()
    assert workspace.refresh().kind == "published"
    assert workspace.results()["volatility"] == []
    assert premia("prune", "--keep", 2).status == 0
    assert workspace.results(release=2) == before
    latest = "SELECT value FROM bi.latest WHERE topic = 'volatility'"
    assert workspace.value(latest, release=2) == pytest.approx(VOLATILITY)
    assert "volatility" in premia("diff", 2, 3).out
    assert "came from a plug-in that is not loaded" in premia("rollback", 2).err
    assert "came from a plug-in that is not loaded" in premia("verify", 2).out
