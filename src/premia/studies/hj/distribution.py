"""Rows of the estimators' sampling distributions: by formula, by simulation and by bootstrap."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from premia.core.catalogue import OK
from premia.estimators import hj
from premia.estimators.arrays import FloatArray
from premia.studies.base import LASTING_SEED, Job, Rows

from .panel import Panel
from .settings import BoundsSettings
from .tables import DISTRIBUTION

DRAWS = "draws"
"""The name under which a batch hands back its draws, for `quantiles_of_draws` to pool."""

_PROBABILITIES = np.array([0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975])
_BATCH = 2000
_SHARED = ["assets", "as_of", "mean_sdf"]


def distribution_jobs(
    panel: Panel, settings: BoundsSettings, mean_sdf: float, status: str, seed: int
) -> Iterator[Job]:
    yield partial(_by_formula, panel, settings, mean_sdf, status)
    firsts = range(0, settings.simulations if status == OK else 0, _BATCH)
    for first, own in zip(firsts, np.random.SeedSequence(seed).spawn(len(firsts)), strict=True):
        draws = min(_BATCH, settings.simulations - first)
        yield partial(
            _draw, panel, settings.block_length, mean_sdf, draws, own, seed == LASTING_SEED
        )


def quantiles_of_draws(parts: Sequence[Rows]) -> Iterator[Rows]:
    batches = [part[DRAWS] for part in parts if DRAWS in part]
    if not batches:
        return
    for method, draws in pd.concat(batches).groupby("method"):
        for estimator in draws.columns.difference([*_SHARED, "method"]):
            values = draws[estimator].to_numpy()
            # An order statistic, since nothing lies between a finite and an infinite draw.
            quantiles = np.quantile(values, _PROBABILITIES, method="inverted_cdf")
            rows = _rows(estimator, str(method), quantiles).assign(
                draws=len(values), infinite_share=np.isinf(values).mean()
            )
            yield {DISTRIBUTION.name: rows.merge(draws[_SHARED].head(1), how="cross")}


def _by_formula(panel: Panel, settings: BoundsSettings, mean_sdf: float, status: str) -> Rows:
    if status != OK:
        rows = _rows("unconstrained", "exact", _PROBABILITIES * np.nan).assign(status=status)
        return {DISTRIBUTION.name: _described(rows, panel, mean_sdf)}
    found = hj.discount_factors(
        panel.payoffs, costs=panel.costs, mean_sdf=mean_sdf, lags=settings.hac_lags
    )
    squared_sharpe = found.unconstrained.variance / mean_sdf**2
    exact = hj.ExactDistribution(squared_sharpe, len(panel.names), len(panel), mean_sdf)
    scores = special.ndtri(_PROBABILITIES)
    frames = [
        _rows("unconstrained", "exact", exact.quantile(_PROBABILITIES)),
        _rows("constrained_mle", "exact", exact.quantile(_PROBABILITIES, constrained=True)),
    ]
    factors = {"unconstrained": found.unconstrained, "constrained_nonparametric": found.constrained}
    for estimator, one in factors.items():
        quantiles = one.variance + scores * one.variance_se if one else scores + np.inf
        frames.append(_rows(estimator, "asymptotic", quantiles))
    return {DISTRIBUTION.name: _described(pd.concat(frames), panel, mean_sdf)}


def _draw(
    panel: Panel,
    block_length: float,
    mean_sdf: float,
    draws: int,
    seed: np.random.SeedSequence,
    nested: bool,
) -> Rows:
    random = np.random.default_rng(seed)
    sample = hj.estimate_bounds(panel.payoffs, costs=panel.costs, mean_sdf=mean_sdf)
    simulated = hj.simulate_bounds(
        float(sample.squared_sharpe),
        n_assets=len(panel.names),
        n_obs=len(panel),
        mean_sdf=mean_sdf,
        draws=draws,
        seed=random,
        nested=nested,
    )
    resampled = hj.bootstrap_bounds(
        panel.payoffs,
        costs=panel.costs,
        mean_sdf=mean_sdf,
        draws=draws,
        block_length=block_length,
        seed=random,
        nested=nested,
    )
    frames = [
        pd.DataFrame(vars(simulated)).assign(method="simulated"),
        pd.DataFrame(vars(resampled)).assign(method="bootstrap"),
    ]
    return {DRAWS: _described(pd.concat(frames), panel, mean_sdf)}


def _rows(estimator: str, method: str, quantiles: FloatArray) -> pd.DataFrame:
    finite = np.isfinite(quantiles)
    return pd.DataFrame(
        {
            "estimator": estimator,
            "method": method,
            "probability": _PROBABILITIES,
            "quantile": np.where(finite, quantiles, np.nan),
            "status": np.select([finite, np.isinf(quantiles)], [OK, "infinite"], "bound_too_large"),
        }
    )


def _described(rows: pd.DataFrame, panel: Panel, mean_sdf: float) -> pd.DataFrame:
    return rows.assign(assets=panel.label, as_of=panel.calendar.ends[-1], mean_sdf=mean_sdf)
