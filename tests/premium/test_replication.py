import numpy as np
import pandas as pd
import pytest

from premia.studies.premium.replication import figures
from premia.studies.replication import Materials
from support.premium import market_returns


def test_the_simulated_tables_reproduce_and_table_1_asks_for_data():
    found = list(figures(Materials()))
    assert {one.verdict for one in found if one.table == "Table 1"} == {"needs data"}
    simulated = [one for one in found if one.table != "Table 1"]
    assert len(simulated) == 6 * 14 * 5 + 3
    # The paper prints sigma_v to two digits, and simulated from more.
    assert [(one.table, one.label) for one in simulated if one.verdict != "reproduced"] == [
        ("Table 4B", "sigma_v, OLS, p50"),
        ("Table 4B", "sigma_v, MLE, p50"),
    ]


def test_table_1_uses_the_file_given_for_the_years_that_it_covers(tmp_path):
    total, gains, safe = market_returns(800)
    months = pd.date_range("1950-01-01", periods=800, freq="MS", name="date")
    frame = pd.DataFrame({"vwretd": total, "vwretx": gains, "rf": safe}, months)
    frame.to_csv(tmp_path / "msi.csv")
    found = figures(Materials(file=tmp_path / "msi.csv"))
    table = {one.label: one for one, _ in zip(found, range(28), strict=False)}
    excess = np.log((1 + frame.vwretd) / (1 + frame.rf))["1953":"2011"]
    assert table["1953-2011, mu_r, OLS"].reproduced == pytest.approx(100 * excess.mean())
    assert table["1953-2011, mu_r, MLE"].verdict == "differs"
    assert table["1927-2011, mu_r, MLE"].verdict == "needs data"
