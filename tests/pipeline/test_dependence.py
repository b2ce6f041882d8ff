"""What depends on what: staleness, recomputation, and the check on a source's history."""

import numpy as np
import pandas as pd
import pytest

from support.sales import simulated_sales
from support.workspace import PREMIUM, WEALTH

pytestmark = pytest.mark.slow

FACTORS = '[sources.french_factors]\nkind = "risk_free"\npath = "bill.csv"\n'


def write_months(file, column, values):
    months = pd.date_range("1989-12-01", periods=len(values), freq="MS", name="date")
    pd.DataFrame({column: values}, months).to_csv(file)


def test_a_study_does_not_depend_on_a_fallback_that_it_does_not_read(workspace):
    state = f"SELECT fingerprint, is_stale FROM meta.studies WHERE study = '{PREMIUM}'"
    before = workspace.sql(state)
    write_months(workspace.folder / "bill.csv", "rf", np.linspace(0.002, 0.003, 130))
    workspace.configure(FACTORS)
    assert workspace.refresh().exit_status == 0
    (workspace.folder / "bill.csv").unlink()
    assert workspace.refresh().exit_status == 3
    assert workspace.sql(state) == before


def test_an_outage_of_the_deflator_makes_only_real_figures_stale(workspace):
    write_months(workspace.folder / "cpi.csv", "price", 100 * 1.002 ** np.arange(300))
    sales = simulated_sales(0, np.full(36, 100), n_assets=300).drop(columns="month")
    sales.to_csv(workspace.folder / "sales.csv", index=False)
    workspace.configure(
        '[sources.cpi]\nkind = "prices"\npath = "cpi.csv"\n'
        '[sources.town]\nkind = "sales"\npath = "sales.csv"\n'
        '[[price_index]]\nsales = "town"\ndeflator = "cpi"\nperiod = "annual"\n',
        replacing=('series = "fund"', 'series = "fund"\ndeflator = "cpi"'),
    )
    assert workspace.refresh().exit_status == 0
    (workspace.folder / "cpi.csv").unlink()
    assert workspace.refresh().exit_status == 3
    expected = [("nominal", False), ("real", True)]
    for rows in ("results.wealth_means", "bi.latest", "history.wealth_means WHERE release_id = 3"):
        assert workspace.sql(f"SELECT DISTINCT basis, is_stale FROM {rows} ORDER BY 1") == expected
    (workspace.folder / "fund.csv").unlink()
    assert workspace.refresh().release_id == 4
    assert workspace.value(f"SELECT bool_and(is_stale) FROM bi.latest WHERE study = '{WEALTH}'")


def test_accepting_a_source_accepts_those_derived_from_it(workspace):
    workspace.configure('[sources.long]\nkind = "splice"\nearlier = "fund"\nlater = "fund"')
    assert workspace.refresh().exit_status == 0
    workspace.write_fund(months=110)
    assert workspace.refresh(accept=["fund"]).failures == []
    assert workspace.value("SELECT n_rows FROM meta.sources WHERE source = 'long'") == 110


@pytest.mark.parametrize("key", ['frequency = "monthly"', 'columns = { rf = "rf" }'])
def test_history_is_checked_on_the_night_that_settings_change(workspace, key):
    workspace.configure(replacing=('"market.csv"', f'"market.csv"\n{key}'))
    workspace.write_market(months=100)
    assert "the history shrank" in workspace.refresh().failures[0]


def test_new_settings_may_leave_out_series_on_a_night_with_new_data(workspace):
    def write(months):
        values = np.random.default_rng(0).normal(0.01, 0.04, (months, 2))
        dates = pd.date_range("1990-01-01", periods=months, freq="MS", name="date")
        pd.DataFrame(values, dates, ["a", "b"]).to_csv(workspace.folder / "two.csv")

    source = '[sources.two]\nkind = "portfolios"\npath = "two.csv"\n'
    write(60)
    workspace.configure(source)
    workspace.refresh()
    write(61)
    workspace.configure(source + 'select = ["a"]')
    assert workspace.refresh().failures == []
    assert workspace.value("SELECT n_rows FROM meta.sources WHERE source = 'two'") == 61
