"""Indexes from all sales, which hold quality constant by characteristics instead of by resale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from premia.core.errors import InputError
from premia.core.wording import suggestion
from premia.estimators.arrays import FloatArray, IntArray

from .chained import imputation_chain, rolling_chain
from .levels import MOST_PERIODS, Levels, base_periods, rebased
from .regression import Regression
from .sales import Sales
from .strata import stratum_medians

_LATER_SHARES = {"hedonic_laspeyres": 0.0, "hedonic_paasche": 1.0, "hedonic_fisher": 0.5}
ALL_SALES_METHODS = ("hedonic", "hedonic_rolling", *_LATER_SHARES, "median")
_FEWEST_IN_BASE = 3


@dataclass(frozen=True)
class AllSalesIndex(Levels):
    """An index, one value a period. It is NaN where a period cannot be compared with the base.

    Attributes
    ----------
    level, log_se, base, covariance
        As in `RepeatSalesIndex`.
    n_sales
        The sales of each period that were used.
    effects, effects_se
        For ``hedonic``, what a unit of each number adds to the log price, and its standard error.
    explained
        For ``hedonic``, the share of the variance of log prices within a period that the
        characteristics explain.
    """

    method: str
    level: FloatArray
    log_se: FloatArray
    base: IntArray
    covariance: FloatArray | None
    n_sales: IntArray
    effects: FloatArray | None = None
    effects_se: FloatArray | None = None
    explained: float | None = None


def all_sales_index(
    sales: Sales,
    method: str = "hedonic",
    *,
    n_periods: int | None = None,
    base: int | Sequence[int] | None = None,
    window: int = 5,
    outlier_threshold: float = np.inf,
) -> AllSalesIndex:
    """Estimate a price index from sales that need not be of the same assets.

    Parameters
    ----------
    sales
        The sales and their characteristics.
    method
        ``hedonic`` regresses log price on the characteristics and a dummy for each period.
        ``hedonic_rolling`` does so on a moving window, and keeps each window's newest move.
        ``hedonic_laspeyres``, ``hedonic_paasche`` and ``hedonic_fisher`` fit each period apart,
        and chain the change in the fitted price of the earlier period's sales, of the later
        one's, or of both. ``median`` averages the changes in the median prices of strata.
    n_periods
        The length of the calendar. By default it ends with the last sale.
    base
        The period whose level is 100, or several that average 100. By default the first with
        three sales and a level.
    window
        The periods in each regression of ``hedonic_rolling``.
    outlier_threshold
        A regression is fitted again without the sales that are this many robust standard
        deviations from it, and also over four times or under a quarter of their fitted price.

    Returns
    -------
    AllSalesIndex
        The levels, with standard errors that allow for unequal noise.

    References
    ----------
    Eurostat (2013), Handbook on Residential Property Prices Indices, chapters 4 and 5.

    Examples
    --------
    Larger homes are sold in the second period, at 10% more for each square metre:

    >>> area = np.array([50, 70, 90, 80, 100, 120])
    >>> price = area * [1000, 1000, 1000, 1100, 1100, 1100]
    >>> sales = Sales.of([0, 0, 0, 1, 1, 1], price, numbers=[np.log(area)])
    >>> all_sales_index(sales).level.round(6).tolist()
    [100.0, 110.0]
    """
    if method not in ALL_SALES_METHODS:
        advice = suggestion(method, ALL_SALES_METHODS)
        raise InputError(f'There is no index method "{method}". {advice}')
    needed = int(sales.period.max()) + 1
    size = needed if n_periods is None else n_periods
    if not needed <= size <= MOST_PERIODS:
        raise InputError(f"n_periods must be from {needed:,} to {MOST_PERIODS:,}; it is {size:,}.")
    if window < 2:
        raise InputError(f"window is {window}; it must be at least 2 periods.")
    chosen = None if base is None else base_periods(base, size)
    if method == "hedonic":
        return _time_dummy(sales, size, chosen, outlier_threshold)
    if method == "median":
        cells, variance = stratum_medians(sales, size)
        fit = Regression(cells, np.asarray(cells.weight), size)
        n_sales = np.bincount(sales.period, minlength=size)
        log_level, covariance = _period_effects(fit, n_sales), fit.covariance(variance)
    else:
        chain = (
            rolling_chain(sales, size, window, outlier_threshold)
            if method == "hedonic_rolling"
            else imputation_chain(sales, size, _LATER_SHARES[method], outlier_threshold)
        )
        log_level, covariance, n_sales = chain.log_level, chain.covariance(), chain.n_sales
    return AllSalesIndex(method, *_based(log_level, covariance, n_sales, chosen), n_sales)


def _time_dummy(sales: Sales, size: int, base: IntArray | None, threshold: float) -> AllSalesIndex:
    fit = Regression.screened(sales, size, threshold)
    n_sales, covariance = fit.n_sales, fit.covariance(fit.noise())
    log_level = _period_effects(fit, n_sales)
    if np.isfinite(log_level).sum() == 1 < np.count_nonzero(n_sales):
        raise InputError(
            "The characteristics reveal the date of the sale, as age and year built do together, "
            "so nothing is left for an index. Leave one of them out."
        )
    numbers = slice(size, size + len(sales.numbers))
    unknown = np.where(fit.separable(), 0, np.nan)
    return AllSalesIndex(
        "hedonic",
        *_based(log_level, covariance, n_sales, base),
        n_sales,
        effects=fit.coefficients[numbers] + unknown,
        effects_se=np.sqrt(np.diag(covariance)[numbers].clip(min=0)) + unknown,
        explained=_explained(fit, size),
    )


def _period_effects(fit: Regression, n_sales: IntArray) -> FloatArray:
    linked = fit.linked(int(n_sales.argmax())) & (n_sales > 0)
    return np.where(linked, fit.coefficients[: n_sales.size], np.nan)


def _explained(fit: Regression, size: int) -> float:
    """Adjusted for the number of columns, so that a category for each sale explains nothing."""
    period, log_price, weight = fit.sales.period, fit.sales.log_price, fit.weight
    mass = np.bincount(period, weight, size)
    means = np.bincount(period, weight * log_price, size) / np.where(mass > 0, mass, 1)
    total = weight @ (log_price - means[period]) ** 2
    if fit.n_spare <= 0 or not total:
        return np.nan
    n_spare = np.count_nonzero(weight) - np.count_nonzero(mass)
    return float(1 - (weight @ fit.residuals**2 / fit.n_spare) / (total / n_spare))


def _based(
    log_level: FloatArray, covariance: FloatArray, n_sales: IntArray, base: IntArray | None
) -> tuple[FloatArray, FloatArray, IntArray, FloatArray]:
    if base is None:
        # The first period with enough sales; failing that, the first with any.
        known = np.isfinite(log_level)
        enough = known & (n_sales >= _FEWEST_IN_BASE)
        base = np.array([np.argmax(enough if enough.any() else known)])
    return rebased(log_level, covariance[: n_sales.size, : n_sales.size], base)
