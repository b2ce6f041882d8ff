"""Peng's simulation design, on the Dow and on panels whose answers are known."""

import numpy as np
import pandas as pd
import pytest

from premia.core.errors import InputError
from premia.estimators.price_index import panel_accuracy
from premia.studies.price_index import replication as peng
from premia.studies.replication import Materials

PANEL = 50 * np.random.default_rng(0).lognormal(0, 0.02, (20, 10)).cumprod(axis=0)


@pytest.fixture(scope="module")
def dow(real_data):
    prices = pd.read_csv(real_data / "files/DowJones30.csv.gz", sep=";", index_col=0)
    return prices.loc["1999-09-01":"1999-12-31"].to_numpy()


@pytest.mark.parametrize("seen", [{"n_observed": 200}, {"n_observed": 0, "n_liquid": 10}])
def test_with_nothing_hidden_the_arithmetic_methods_are_exact(seen):
    found, index = panel_accuracy(PANEL, **seen, draws=1), PANEL.sum(axis=1)
    for method in ("gmm_price", "ars", "simple"):
        assert found[method].r_squared == pytest.approx(1)
        assert found[method].mean_squared_error < 1e-25
        assert found[method].geometric_mean_error < 1e-25
        assert found[method].standard_deviation == pytest.approx(
            np.std(index[1:] / index[:-1], ddof=1)
        )
    geometric, actual = np.exp(np.diff(np.log(PANEL).mean(axis=1))), index[1:] / index[:-1]
    rsr = found["rsr_interval"]
    assert rsr.mean_squared_error == pytest.approx(np.mean((geometric - actual) ** 2))
    gap = geometric.prod() ** (1 / 19) - actual.prod() ** (1 / 19)
    assert rsr.geometric_mean_error == pytest.approx(gap**2)


def test_a_panel_with_a_hole_is_refused():
    with pytest.raises(InputError, match="complete"):
        panel_accuracy(np.where(PANEL > 55, np.nan, PANEL), 50)


@pytest.mark.parametrize(
    ("n_observed", "expected"),
    [(800, (58, 45, 59)), (1600, (88, 84, 88)), (2400, (98.9, 98.1, 97.1))],
)
def test_the_dow_gives_the_r_squared_of_an_independent_simulation(dow, n_observed, expected):
    found = panel_accuracy(dow, n_observed, draws=50)
    for method, reference in zip(("gmm_price", "ars", "rsr_interval"), expected, strict=True):
        values = 100 * found[method].r_squared
        chance = 3 * values.std() * np.sqrt(1 / 50 + 1 / 100)
        rounding = 0.5 if isinstance(reference, int) else 0.05
        assert values.mean() == pytest.approx(reference, abs=chance + rounding)


def test_the_papers_gmm_row_is_nearer_to_weighting_by_the_root_of_holding_time(dow):
    stated, root = (
        panel_accuracy(dow, 2200, draws=40, holding_exponent=power)["gmm_price"]
        for power in (1, 0.5)
    )
    assert root.geometric_mean_error.mean() == pytest.approx(0.10e-7, rel=0.5)
    assert stated.geometric_mean_error.mean() < 0.10e-7 / 10


def test_without_prices_every_figure_says_what_is_missing():
    figures = list(peng.figures(Materials()))
    assert len(figures) == 1 + 2 * 4 * 4 * 12
    assert all(one.verdict == "needs data" and "--file" in one.note for one in figures)
    assert {one.label: one.published for one in figures}["R² (%), GMM, 800 prices"] == 53.58


def test_the_design_runs_on_any_complete_panel(tmp_path):
    days = pd.bdate_range("2020-01-06", periods=20, name="date")
    pd.DataFrame(PANEL, days).add_prefix("stock_").round(2).to_csv(tmp_path / "panel.csv")
    found = {one.label: one for one in peng.figures(Materials(file=tmp_path / "panel.csv"))}
    dense, sparse = found["R² (%), GMM, 2,400 prices"], found["R² (%), GMM, 800 prices"]
    assert sparse.reproduced < 90 < dense.reproduced
    assert "not on the Dow" in dense.note


def test_the_dow_file_is_cut_to_the_papers_85_days(real_data, dow):
    actual = next(peng.figures(Materials(file=real_data / "files/DowJones30.csv.gz")))
    index = dow.sum(axis=1)
    assert actual.reproduced == pytest.approx(100 * np.std(index[1:] / index[:-1], ddof=1))
