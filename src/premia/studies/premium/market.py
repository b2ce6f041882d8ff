"""A market's monthly returns, dividend yield and risk-free return, on one calendar."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.progress import log
from premia.core.series import Series
from premia.estimators.arrays import BoolArray, FloatArray
from premia.estimators.premium import log_dividend_yield
from premia.estimators.premium.dividends import MONTHS
from premia.sources.checks.dividends import implausible_dividends
from premia.studies.inputs import Inputs, source_of

FALLBACK_RISK_FREE = "french_factors"


@dataclass(frozen=True)
class Market:
    """Simple returns for consecutive months, NaN in a hole.

    `yields` has one more value, from the month before the first. `complete` marks the months
    that lack nothing, neither their own returns nor those of the year behind their yield.
    `doubted` marks those for which any of the same is in doubt.
    """

    name: str
    months: NDArray[np.datetime64]
    returns: FloatArray
    returns_ex_dividends: FloatArray
    risk_free: FloatArray
    yields: FloatArray
    complete: BoolArray
    doubted: BoolArray
    caution: str | None

    @property
    def log_excess_returns(self) -> FloatArray:
        return np.log1p(self.returns) - np.log1p(self.risk_free)


def read_market(
    inputs: Inputs, name: str, risk_free: str | None, start: dt.date | None, end: dt.date | None
) -> Market:
    """The months from `start` to `end`, less any at either end that lack data."""
    series = [*_with_and_without_dividends(inputs, name), _risk_free(inputs, name, risk_free)]
    for one in series:
        if one.frequency != "monthly":
            raise InputError(
                f"{one.name} is {one.frequency}, and the equity premium is estimated from "
                "monthly returns. Use the publisher's monthly file."
            )
    inputs.record(series[:1], "subtracted the risk-free return")
    inputs.record(series[1:2], "found the dividend yield from the difference")
    inputs.record(series[2:], "subtracted a month's worth from the market's")
    months = series[0].periods
    total, gain, safe = (
        np.where(values > -1, values, np.nan) for values in (one.at(months) for one in series)
    )
    total[_is_odd(inputs, name, series[0], gain)] = np.nan
    yields = np.append(np.nan, log_dividend_yield(total, gain))
    complete = ~_within_a_year(np.isnan(total + gain)) & (safe > -1)
    complete[:MONTHS] = False
    with_dividends, without, bill = (np.isin(months, one.doubted) for one in series)
    doubted = _within_a_year(with_dividends | without) | bill
    if complete.any() and np.isnan(yields).all():
        raise InputError(
            f"{name} pays no dividends in any year. Check that the returns with and without "
            "dividends are different columns, and not swapped."
        )
    usable = complete & np.isfinite(yields[:-1])
    asked = (months >= np.datetime64(start or dt.date.min, "M")) & (
        months <= np.datetime64(end or dt.date.max)
    )
    if not (usable & asked).any():
        raise InputError(_no_months(name, months[usable], series[2].name))
    first, last = np.flatnonzero(usable & asked)[0], np.flatnonzero(complete & asked)[-1]
    own = slice(first, last + 1)
    cautions = dict.fromkeys(one.caution for one in series if one.caution)
    market = Market(
        name,
        months=months[own],
        returns=total[own],
        returns_ex_dividends=gain[own],
        risk_free=safe[own],
        yields=yields[first : last + 2],
        complete=complete[own],
        doubted=doubted[own],
        caution=" ".join(cautions) or None,
    )
    _warn(market, start, end or months[-1].item())
    return market


def month(period: np.datetime64 | dt.date) -> str:
    return str(period)[: len("1953-01")]


def odd_dividends(inputs: Inputs, name: str) -> list[str]:
    """The months that count as missing for their implausible dividend."""
    total, gain = _with_and_without_dividends(inputs, name)
    return list(map(month, total.periods[_is_odd(inputs, name, total, gain.at(total.periods))]))


def _is_odd(inputs: Inputs, name: str, total: Series, gain: FloatArray) -> BoolArray:
    return implausible_dividends(total.values, gain) & ~inputs.accepted(name, total)


def _within_a_year(marks: BoolArray) -> BoolArray:
    """For each month, whether it or one of the twelve before is marked."""
    return np.convolve(marks, np.ones(MONTHS + 1))[: len(marks)] > 0


def _with_and_without_dividends(inputs: Inputs, name: str) -> list[Series]:
    gain = inputs.with_role(name, "market_ex_dividends")
    if gain is None:
        raise InputError(
            f"{source_of(name)} has no return without dividends, which the dividend yield needs. "
            'Use a market that has one, such as "french" or a file of date,vwretd,vwretx.'
        )
    total = inputs.one(name, "market")
    if total.role != "market":
        raise InputError(
            f'{name} is not the market\'s return with dividends. Write "{source_of(name)}".'
        )
    return [total.as_returns(), gain.as_returns()]


def _risk_free(inputs: Inputs, market: str, named: str | None) -> Series:
    if named:
        return inputs.risk_free(named)
    if inputs.with_role(market, "risk_free"):
        return inputs.risk_free(source_of(market))
    if FALLBACK_RISK_FREE in inputs.datasets:
        return inputs.risk_free(FALLBACK_RISK_FREE)
    raise InputError(
        f"{source_of(market)} has no risk-free return. Name a source of one with the key "
        "risk_free, or on the command line a file with --risk-free."
    )


def _no_months(name: str, usable: NDArray[np.datetime64], risk_free: str) -> str:
    if not usable.size:
        return (
            f"{name} has no month with both a year of dividends behind it and a risk-free return "
            f"in {risk_free}. Supply longer series that overlap."
        )
    return (
        f"{name} can be used from {month(usable[0])} to {month(usable[-1])}, and no month asked "
        "for lies there. Change start or end."
    )


def _warn(market: Market, start: dt.date | None, end: dt.date) -> None:
    name, first, last = market.name, month(market.months[0]), month(market.months[-1])
    if market.caution:
        log.warning("%s: %s", name, market.caution)
    if start and first != month(start):
        log.warning(
            "%s: the sample starts in %s, not %s, as no earlier month has a risk-free return and "
            "a year of dividends behind it.",
            *(name, first, month(start)),
        )
    if last != month(end):
        log.warning(
            "%s: the sample ends in %s, not %s, as no later month has both market and risk-free "
            "returns.",
            *(name, last, month(end)),
        )
    if (holes := market.months[~market.complete]).size:
        log.warning(
            "%s: windows that touch %s to %s get no estimate where a return is missing. Fill "
            "the holes, or start the sample after them.",
            *(name, month(holes[0]), month(holes[-1])),
        )
