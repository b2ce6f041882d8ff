from dataclasses import asdict, astuple, replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import minimize
from scipy.stats import multivariate_normal, norm
from statsmodels.tools.numdiff import approx_hess3

from premia.core.errors import InputError
from premia.estimators.premium import estimate_premium, estimate_windows, log_dividend_yield
from premia.estimators.premium.windows import Windows
from support.premium import POSTWAR, drawn, market_returns


def shocks(parameters, returns, yields):
    mu_r, mu_x, beta, theta = parameters[:4]
    gaps = yields - mu_x
    return np.column_stack([returns - mu_r - beta * gaps[:-1], gaps[1:] - theta * gaps[:-1]])


def log_likelihood(parameters, returns, yields):
    """The paper's eq. 3, from SciPy's densities."""
    _, mu_x, _, theta, sigma_u, sigma_v, rho = parameters
    if max(abs(theta), abs(rho)) >= 1 or min(sigma_u, sigma_v) <= 0:
        return -1e12
    cross = rho * sigma_u * sigma_v
    law = multivariate_normal([0, 0], [[sigma_u**2, cross], [cross, sigma_v**2]])
    first = norm.logpdf(yields[0], mu_x, sigma_v / np.sqrt(1 - theta**2))
    return first + law.logpdf(shocks(parameters, returns, yields)).sum()


@pytest.mark.parametrize(("n_obs", "theta"), [(708, 0.993), (60, 0.9), (200, -0.5)])
def test_a_generic_optimiser_finds_the_same_maximum(n_obs, theta):
    model = replace(POSTWAR, theta=theta)
    data = drawn(n_obs, 1, model)
    found = estimate_premium(*data)
    truth, scale = np.array(astuple(model)), np.array(astuple(found.mle_se))
    best = minimize(lambda s: -log_likelihood(truth + s * scale, *data), np.zeros(7), jac="3-point")
    assert (astuple(found.mle) - truth) / scale == pytest.approx(best.x, abs=1e-3)
    assert log_likelihood(astuple(found.mle), *data) >= -best.fun - 1e-9


@pytest.mark.parametrize("n_obs", [60, 708])
def test_standard_errors_are_those_of_a_numerical_hessian(n_obs):
    returns, yields = drawn(n_obs, 2)
    found = estimate_premium(returns, yields)
    best, errors = np.array(astuple(found.mle)), np.array(astuple(found.mle_se))
    hessian = approx_hess3(
        np.zeros(7), lambda s: log_likelihood(best + s * errors, returns, yields), epsilon=1e-3
    )
    covariance = np.linalg.inv(-hessian) * np.outer(errors, errors)
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    gap = yields[-1] - found.mle.mu_x
    gradient = np.array([1, -found.mle.beta, gap, 0, 0, 0, 0])
    assert found.conditional == pytest.approx(found.mle.mu_r + found.mle.beta * gap)
    assert found.conditional_se**2 == pytest.approx(gradient @ covariance @ gradient, rel=2e-3)


@pytest.mark.parametrize("growth", [-1.02, -0.99, 0.0, 0.9999, 1.0, 1.02])
@pytest.mark.parametrize("n_obs", [5, 24, 300])
def test_theta_beats_every_point_of_a_grid_even_for_explosive_yields(growth, n_obs):
    random = np.random.default_rng(n_obs)
    yields = random.normal(size=n_obs + 1)
    for t in range(n_obs):
        yields[t + 1] += growth * yields[t]
    found = estimate_premium(random.normal(0, 0.05, n_obs), yields)
    theta = np.append(np.tanh(np.linspace(-9, 9, 601)), found.mle.theta)[:, None]
    # The AR(1) by Prais and Winsten's transformation, with its mean fitted for each theta.
    first = np.sqrt(1 - theta**2)
    y = np.hstack([first * yields[0], yields[1:] - theta * yields[:-1]])
    x = np.hstack([first, np.repeat(1 - theta, n_obs, axis=1)])
    squares = (y * y).sum(1) - (x * y).sum(1) ** 2 / (x * x).sum(1)
    cost = (n_obs + 1) * np.log(squares) - 2 * np.log(first[:, 0])
    assert cost[-1] <= cost.min() + 1e-8


def test_least_squares_agrees_with_statsmodels():
    returns, yields = drawn(300)
    found = estimate_premium(returns, yields)
    r, x = (sm.OLS(y, sm.add_constant(yields[:-1])).fit() for y in (returns, yields[1:]))
    spreads = [r.resid.std(ddof=1), x.resid.std(ddof=1), np.corrcoef(r.resid, x.resid)[0, 1]]
    expected = [returns.mean(), yields.mean(), r.params[1], x.params[1], *spreads]
    assert astuple(found.ols) == pytest.approx(expected, rel=1e-9)
    assert (found.ols_se.beta, found.ols_se.theta) == pytest.approx((r.bse[1], x.bse[1]))
    assert found.ols_se.mu_r == pytest.approx(returns.std(ddof=1) / np.sqrt(300))


def test_the_split_is_that_of_equation_13():
    returns, yields = drawn(400)
    found = estimate_premium(returns, yields)
    u, _ = shocks(astuple(found.mle), returns, yields).mean(axis=0)
    assert found.correlated_shock == pytest.approx(u)
    assert found.predictability == pytest.approx(returns.mean() - found.mle.mu_r - u)


def test_the_sample_means_error_adds_up_the_autocovariances_of_equation_14():
    found = estimate_premium(*drawn(400))
    p, lags = found.mle, np.arange(1, 400)
    var_x, cross = p.sigma_v**2 / (1 - p.theta**2), p.rho * p.sigma_u * p.sigma_v
    covariances = p.theta ** (lags - 1) * p.beta * (p.theta * p.beta * var_x + cross)
    total = 400 * (p.sigma_u**2 + p.beta**2 * var_x) + 2 * (400 - lags) @ covariances
    assert found.sample_mean_model_se == pytest.approx(np.sqrt(total) / 400)


@pytest.mark.parametrize(("start", "stop", "block"), [(3, 13, 5), (0, 100, 12), (50, 700, 60)])
def test_the_long_run_variance_is_that_of_overlapping_batch_means(start, stop, block):
    series = np.random.default_rng(0).normal(1, 1, (2, 700))
    combined, n = (2 * series[0] - series[1])[start:stop], stop - start
    means = np.convolve(combined, np.ones(block) / block, "valid")
    expected = n * block / ((n - block + 1) * (n - block)) * ((means - combined.mean()) ** 2).sum()
    found = Windows.within(700, start, stop).long_run_variance(series, np.array([[2.0], [-1.0]]))
    assert found == pytest.approx([expected])


def test_a_window_depends_on_nothing_outside_it_to_the_last_bit():
    returns, yields = drawn(500)
    returns[20], yields[490] = np.nan, np.nan
    starts, stops = [0, 30, 30, 100, 100], [200, 200, 480, 460, 500]
    found = asdict(estimate_windows(returns, yields, starts=starts, stops=stops))
    assert np.isnan(found["mle"]["mu_r"]).tolist() == [True, False, False, False, True]
    for at in (1, 2, 3):
        start, stop = starts[at], stops[at]
        alone = asdict(estimate_premium(returns[start:stop], yields[start : stop + 1]))
        for name, value in alone.items():
            if isinstance(value, dict):
                np.testing.assert_equal({key: found[name][key][at] for key in value}, value)
            else:
                assert found[name][at] == value


def test_the_dividend_yield_is_a_years_dividends_over_the_price():
    total, gains, _ = market_returns(40)
    prices = np.cumprod(np.append(1, 1 + gains))
    dividends = (total - gains) * prices[:-1]
    expected = [np.log(dividends[t - 12 : t].sum() / prices[t]) for t in range(12, 41)]
    assert log_dividend_yield(total, gains) == pytest.approx([np.nan] * 11 + expected, nan_ok=True)
    assert np.isnan(log_dividend_yield(total[:5], gains[:5])).all()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r, x: (r, x[1:]), "T returns and T \\+ 1 yields"),
        (lambda r, x: (np.append(r[1:], np.nan), x), r"log_excess_returns\[49\]"),
        (lambda r, x: (r, np.full(51, -3.3)), "no maximum"),
        (lambda r, x: (r, np.linspace(-3, -4, 51)), "no maximum"),
        (lambda r, x: (np.full(50, 0.01), x), "no maximum"),
        (lambda r, x: (r[:3], x[:4]), "at least 4"),
    ],
)
def test_impossible_samples_are_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        estimate_premium(*spoil(*drawn(50)))


@pytest.mark.parametrize(
    ("starts", "stops"), [(-1, 9), (5, 5), (0, 51), (0.5, 9), ([0, 1], [7] * 3)]
)
def test_windows_that_do_not_fit_are_refused(starts, stops):
    with pytest.raises(InputError, match="0 <= start < stop <= 50"):
        estimate_windows(*drawn(50), starts=starts, stops=stops)
