"""Avdis and Wachter (2013), Tables 1 to 4, in their units: returns and beta in percent.

`avdis_wachter.csv` holds the figures printed in Tables 2 to 4.
"""

import csv
import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.estimators.arrays import FloatArray
from premia.estimators.premium import (
    Parameters,
    PremiumEstimate,
    correct_bias,
    estimate_premium,
    simulate_estimates,
)
from premia.estimators.premium.calibration import matching_degrees_of_freedom
from premia.estimators.premium.parameters import PARAMETER_NAMES
from premia.estimators.premium.summary import summarise
from premia.estimators.premium.uncertainty import variance_of_mean
from premia.sources.direct import loaded
from premia.sources.recognition import recognise
from premia.studies.inputs import Inputs
from premia.studies.replication import Figure, Materials

from .market import FALLBACK_RISK_FREE, month, read_market

Printed = list[dict[str, str]]

_TABLE_1 = {
    1953: {
        "ols": (0.433, -3.545, 0.828, 0.992, 4.414, 0.046, -0.961),
        "mle": (0.322, -3.504, 0.686, 0.993, 4.416, 0.046, -0.961),
    },
    1927: {
        "ols": (0.464, -3.374, 0.623, 0.992, 5.466, 0.057, -0.953),
        "mle": (0.391, -3.383, 0.650, 0.991, 5.464, 0.057, -0.953),
    },
}
_RETURNS = {"2A": 708, "2B": 1020, "3A": 708, "3B": 1020, "4A": 708, "4B": 708}
_KURTOSIS, _DEGREES_OF_FREEDOM = 5.60, 5.96
_PAPERS_SAMPLES = 10_000
_SCALE = dict.fromkeys(PARAMETER_NAMES, 1) | {"mu_r": 100, "beta": 100, "sigma_u": 100}
_QUANTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
_HALF_DIGIT = 0.0005
_STANDARD_ERRORS = 4
"""Of Monte Carlo error allowed. Among 420 figures, three would fail one by chance."""


def figures(materials: Materials) -> Iterator[Figure]:
    yield from _table_1(materials)
    n_samples = _PAPERS_SAMPLES if materials.full else 1_000
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        printed = list(csv.DictReader(file))
    for panel in _RETURNS:
        yield from _panel(panel, [row for row in printed if row["panel"] == panel], n_samples)
    yield from _calibration(n_samples)


def _table_1(materials: Materials) -> Iterator[Figure]:
    samples = _estimates(materials)
    for first_year, columns in _TABLE_1.items():
        found, note = samples[first_year]
        for method, values in columns.items():
            for name, value in zip(PARAMETER_NAMES, values, strict=True):
                ours = getattr(getattr(found, method), name) * _SCALE[name] if found else None
                label = f"{first_year}-2011, {name}, {method.upper()}"
                yield Figure("Table 1", label, value, ours, _HALF_DIGIT, note)


def _estimates(materials: Materials) -> dict[int, tuple[PremiumEstimate[float] | None, str]]:
    """From the file given, else from the home, where a user's own market may be CRSP's."""
    home = materials.datasets
    if materials.file is None:
        names = sorted(home, key=lambda name: ("crsp" not in name.lower(), name != "french", name))
        return {year: _estimate(home, names, year) for year in _TABLE_1}
    name = materials.file.name
    with loaded({name: recognise(materials.file, "market")}) as given:
        return {year: _estimate({**home, **given}, [name], year) for year in _TABLE_1}


def _estimate(
    datasets: Mapping[str, Dataset], names: list[str], first_year: int
) -> tuple[PremiumEstimate[float] | None, str]:
    inputs, cure = Inputs(datasets), "Run premia refresh, or give CRSP's index with --file."
    for name in (name for name in names if inputs.with_role(name, "market_ex_dividends")):
        if not inputs.with_role(name, "risk_free") and FALLBACK_RISK_FREE not in datasets:
            cure = f"{name} has no risk-free return: give it a column rf, or run premia refresh."
            continue
        try:
            market = read_market(
                inputs, name, None, dt.date(first_year, 1, 1), dt.date(2011, 12, 1)
            )
            first, last = month(market.months[0]), month(market.months[-1])
            if first.startswith(str(first_year)) and last == "2011-12":
                return estimate_premium(market.log_excess_returns, market.yields), (
                    f"From {name}, {first} to {last}. Only CRSP's value-weighted index, in the "
                    "authors' vintage, can match to the last digit."
                )
        except InputError as error:
            cure = str(error)
    return None, f"Needs returns with and without dividends, {first_year - 1} to 2011. {cure}"


def _panel(panel: str, printed: Printed, n_samples: int) -> Iterator[Figure]:
    model = _model({row["parameter"]: float(row["true_value"]) for row in printed})
    theta = _unrounded_theta(model, printed, _RETURNS[panel])
    as_printed = _simulated(panel, model, printed, n_samples)
    unrounded = _simulated(panel, replace(model, theta=theta), printed, n_samples)
    for figure, second in zip(as_printed, unrounded, strict=True):
        note = ""
        # A gap that rounding explains is worth a note even where the tolerance would hide it.
        gap, gap_left = (abs((one.reproduced or 0) - one.published) for one in (figure, second))
        explained = figure.verdict == "differs" or gap - gap_left > figure.tolerance / 2
        if explained and second.verdict == "reproduced":
            note = (
                f"The paper rounds theta to {model.theta}. At {theta:.4f}, which its spread of "
                f"the mean yield implies, this is {second.reproduced:.3f}."
            )
        elif figure.verdict == "differs" and figure.label.startswith("sigma_v"):
            note = f"The paper rounds sigma_v to {model.sigma_v}, which can move this by 0.0005."
        yield replace(figure, note=note)


def _model(printed: Mapping[str, float]) -> Parameters[float]:
    return Parameters(**{name: value / _SCALE[name] for name, value in printed.items()})


def _unrounded_theta(model: Parameters[float], printed: Printed, n_obs: int) -> float:
    """Of the values that round to the printed theta, the one that fits the mean yield's spread."""
    row = next(row for row in printed if (row["parameter"], row["estimator"]) == ("mu_x", "ols"))
    thetas = model.theta + np.linspace(-_HALF_DIGIT, _HALF_DIGIT, 101)
    spreads = model.sigma_v * np.sqrt(variance_of_mean(thetas, np.array(n_obs + 1.0)))
    return float(np.interp(float(row["sd"]), spreads, thetas))


def _simulated(
    panel: str, model: Parameters[float], printed: Printed, n_samples: int
) -> Iterator[Figure]:
    found = simulate_estimates(
        model,
        n_obs=_RETURNS[panel],
        n_samples=n_samples,
        degrees_of_freedom=_DEGREES_OF_FREEDOM if panel == "4B" else None,
        seed=list(_RETURNS).index(panel),
    )
    # The printed figures have Monte Carlo error too.
    allowed = _STANDARD_ERRORS * math.sqrt(1 + n_samples / _PAPERS_SAMPLES)
    for row in printed:
        name, estimator = row["parameter"], row["estimator"]
        estimates = getattr(getattr(found, estimator), name) * _SCALE[name]
        summary = summarise(estimates)
        errors = {"mean": summary.mean_se, "sd": summary.sd_se}
        errors |= {key: _quantile_error(estimates, share) for key, share in _QUANTILES.items()}
        for statistic, error in errors.items():
            yield Figure(
                f"Table {panel}",
                f"{name}, {estimator.upper()}, {statistic}",
                float(row[statistic]),
                float(getattr(summary, statistic)),
                float(allowed * error + _HALF_DIGIT),
            )


def _quantile_error(estimates: FloatArray, share: float) -> float:
    """From the order statistics two binomial standard errors to either side."""
    step = 2 * math.sqrt(share * (1 - share) / len(estimates))
    return float(np.ptp(np.quantile(estimates, [share - step, share + step]))) / 4


def _calibration(n_samples: int) -> Iterator[Figure]:
    """Table 4's true values, which the paper found by simulation from Table 1's."""
    estimate = _model(dict(zip(PARAMETER_NAMES, _TABLE_1[1953]["mle"], strict=True)))
    corrected = correct_bias(estimate, n_obs=708, n_samples=n_samples)
    degrees = matching_degrees_of_freedom(_KURTOSIS, n_obs=708, n_samples=n_samples // 2)
    allowed = _STANDARD_ERRORS * math.sqrt(1 / n_samples + 1 / _PAPERS_SAMPLES)
    # Each spread is one sample's share of the figure's Monte Carlo error, measured across seeds.
    for table, label, published, ours, spread in (
        ("Table 4A", "bias-corrected beta", 0.090, 100 * corrected.beta, 0.8),
        ("Table 4A", "bias-corrected theta", 0.998, corrected.theta, 0.008),
        ("Table 4B", "degrees of freedom", _DEGREES_OF_FREEDOM, degrees, 4.0),
    ):
        yield Figure(table, label, published, ours, allowed * spread + _HALF_DIGIT)
