"""A market with and without dividends, built from French's files with no CRSP licence."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.core.expectations import Expectation
from premia.core.raw import RawFile
from premia.core.series import Series
from premia.sources.base import Source
from premia.sources.fetch import Fetcher
from premia.sources.stage import Stage

from .series import AVERAGE_CAP, FIRMS
from .source import ATTRIBUTION


class FrenchMarket(Source):
    """The market's return from French's factors, and its dividends from his twin portfolio files.

    The month's dividend yield is each portfolio's return with dividends less that without,
    weighted by its number of firms times their average cap.
    """

    kind: ClassVar[str] = "french_market"

    factors: str = "french_factors"
    """The source that holds French's monthly factors."""
    portfolios: str = "french_6_portfolios"
    """The source of monthly portfolios that cover the market, with firm counts and caps."""
    portfolios_ex_dividends: str = "french_6_portfolios_ex_dividends"
    """The source that holds their `Wout_Div` twin, of the same vintage."""

    def terms(self) -> tuple[bool, str]:
        return False, f"Derived from {ATTRIBUTION}"

    def needs(self) -> tuple[str, ...]:
        return self.factors, self.portfolios, self.portfolios_ex_dividends

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        return []

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        factors, total, price = (stage.inputs[name] for name in self.needs())
        vintages = [twin.facts.get("vintage", "unknown") for twin in (total, price)]
        if vintages[0] != vintages[1] or "unknown" in vintages:
            raise InputError(
                f"{total.name} is of vintage {vintages[0]} and {price.name} of vintage "
                f"{vintages[1]}, so their difference may not be a dividend. "
                "Download both files again, on the same day."
            )
        roles = {one.role: one for one in factors.series if one.frequency == "monthly"}
        if "market" not in roles or "risk_free" not in roles:
            raise InputError(
                f"{factors.name} has no monthly Mkt-RF and RF. Set factors to a source that has."
            )
        market = roles["market"]
        paid = _dividend_yield(total, price, market.periods)
        known = replace(market, values=paid).trimmed().periods
        if not known.size:
            raise InputError(f"{factors.name} and {total.name} share no month. Check both files.")
        span = (market.periods >= known[0]) & (market.periods <= known[-1])
        market, paid = market.take(span), paid[span]
        stage.add_series(
            [
                replace(market, name="return"),
                replace(
                    market,
                    name="return_ex_dividends",
                    values=market.values - paid,
                    role="market_ex_dividends",
                    is_main=False,
                ),
                replace(roles["risk_free"].take(span), name="risk_free"),
            ]
        )
        stage.state("vintage", vintages[0])
        stage.state("factors_vintage", factors.facts.get("vintage", "unknown"))
        months = market.periods.astype("datetime64[M]").astype(str)
        cure = f"{total.name} and {price.name} are swapped, the same file or no twins. Check both."
        stage.expect(
            Expectation(
                "dividends_paid",
                pd.Series({"median month": np.nanmedian(paid)}),
                "a dividend yield of {value:.3%} means that " + _literal(cure),
                low=1e-5,
            )
        )
        stage.expect(
            Expectation(
                "dividends_possible",
                pd.Series(paid, index=months).dropna(),
                "a month's dividend yield of {value:.2%} means that " + _literal(cure),
                low=-1e-4,  # Some files print returns to 0.01%.
                high=0.05,
            )
        )


def _dividend_yield(
    total: Dataset, price: Dataset, periods: NDArray[np.datetime64]
) -> NDArray[np.float64]:
    names = [one.name for one in total.series if one.is_main]

    def table(dataset: Dataset, label: str = "") -> NDArray[np.float64]:
        monthly: dict[str, Series] = {
            one.name: one for one in dataset.series if one.frequency == "monthly"
        }
        if absent := [label + name for name in names if label + name not in monthly]:
            raise InputError(
                f'{dataset.name} has no monthly series "{absent[0]}", so it is truncated or the '
                "wrong dataset. Use the whole 6_Portfolios_2x3 file and its Wout_Div twin."
            )
        return np.column_stack([monthly[label + name].at(periods) for name in names])

    firms = table(total, f"{FIRMS}:")
    caps = np.where(firms == 0, 0, firms * table(total, f"{AVERAGE_CAP}:"))
    paid = np.where(firms == 0, 0, table(total) - table(price))
    with np.errstate(invalid="ignore"):
        return (caps * paid).sum(axis=1) / caps.sum(axis=1)


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
