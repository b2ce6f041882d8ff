"""The sample, read by the real parsers, against the parameters that it was drawn from."""

import zipfile

import numpy as np
import pytest

from premia.sources.defaults import DEFAULT_SOURCES
from premia.sources.sample import truth, write_mirror, write_sample
from support.nights import night


@pytest.fixture(scope="module")
def sample(sample_mirror):
    nights = {}
    for name, source in DEFAULT_SOURCES.items():
        inputs = {need: nights[need].dataset for need in source.needs()}
        nights[name] = night(source, mirror=sample_mirror, inputs=inputs)
    return nights


def test_it_passes_every_check_with_the_real_hole_in_consumer_prices(sample):
    failed = {name: got.errors | got.warnings for name, got in sample.items()}
    assert np.isnan(sample["cpi"]["CPIAUCNS"].at(np.array(["2025-10-01"], "datetime64[D]")))
    assert not any(failed.values())
    assert [str(day) for day in sample["french"]["return"].periods[[0, -1]]] == [
        "1926-07-01",
        "2025-12-01",
    ]


def test_it_is_the_same_bytes_every_time(sample_mirror, tmp_path):
    extra = write_sample(tmp_path)
    for path in sample_mirror.iterdir():
        assert path.read_bytes() == (tmp_path / path.name).read_bytes()
        if path.suffix == ".zip":
            assert zipfile.ZipFile(path).infolist()[0].date_time == (2026, 1, 1, 0, 0, 0)
    assert extra["sample_sales"].path.parent == tmp_path


def test_an_earlier_night_is_the_start_of_the_later_one(sample, tmp_path):
    write_mirror(tmp_path, through="2025-06")
    for name, series in (("french_factors", "market"), ("sp500", "SP500")):
        got = night(DEFAULT_SOURCES[name], mirror=tmp_path)
        assert (got.errors, str(got[series].periods[-1])[:7]) == ({}, "2025-06")
        np.testing.assert_array_equal(
            got[series].values, sample[name][series].at(got[series].periods)
        )


def test_the_markets_shocks_are_those_of_the_true_model(sample):
    total, price, bill = (one.values for one in sample["french"].dataset.series)
    level = np.cumprod(1 + price)
    dividends = (total - price) * np.append(1, level[:-1])
    assert dividends.min() > 0
    true = truth.MARKET
    x = np.log(np.convolve(dividends, np.ones(12), "valid") / level[11:]) - true.mu_x
    u = (np.log1p(total) - np.log1p(bill))[12:] - true.mu_r - true.beta * x[:-1]
    v = x[1:] - true.theta * x[:-1]
    error = 3 / np.sqrt(len(u))  # Three standard errors of a mean or a correlation.
    for shock, sigma in ((u, true.sigma_u), (v, true.sigma_v)):
        assert abs(shock.mean()) < sigma * error
        assert shock.std() == pytest.approx(sigma, rel=error / np.sqrt(2))
        assert abs(np.corrcoef(shock, x[:-1])[0, 1]) < error
    assert np.corrcoef(u, v)[0, 1] == pytest.approx(true.rho, abs=(1 - true.rho**2) * error)


def test_the_six_portfolios_give_the_factors_by_frenchs_definitions(sample):
    six, factors = sample["french_6_portfolios"], sample["french_factors"]
    names = [one.name for one in six.dataset.series if one.is_main]
    returns = np.array([six[name].values for name in names])
    caps = np.array([six[f"firms:{n}"].values * six[f"average_cap:{n}"].values for n in names])
    rebuilt = {
        "market": np.average(returns, axis=0, weights=caps),
        "SMB": returns[:3].mean(axis=0) - returns[3:].mean(axis=0),
        "HML": returns[[2, 5]].mean(axis=0) - returns[[0, 3]].mean(axis=0),
    }
    for name, values in rebuilt.items():
        np.testing.assert_allclose(values, factors[name].values, atol=6e-5)  # Printed to 0.01%.


def test_daily_prices_have_their_true_volatility_and_no_memory(sample):
    returns = np.log1p(sample["dexusuk"]["DEXUSUK"].as_returns().values)
    assert returns.std() == pytest.approx(truth.DEXUSUK.volatility, rel=0.07)
    assert abs(np.corrcoef(returns[1:], returns[:-1])[0, 1]) < 3 / np.sqrt(len(returns))
