"""The volatility of returns over the last few years, at the end of each year and of the data."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import chdtri

from premia.plugins import (
    DOUBTFUL,
    OK,
    Inputs,
    Job,
    Rows,
    Series,
    Study,
    Table,
    count,
    date,
    number,
    status,
    text,
)

_UNIT = "decimal per year"
TABLE = Table(
    "volatility",
    "The standard deviation of returns in a trailing window.",
    ("series", "as_of"),
    (
        text("series", "The returns' name."),
        date("as_of", "The window's last period."),
        text("frequency", "Of the returns."),
        count("n_obs", "The returns in the window."),
        number("volatility_annual", "The standard deviation.", _UNIT, low=0, required=True),
        number("volatility_low", "The lower end of its 95% interval, for normal returns.", _UNIT),
        number("volatility_high", "The upper end of that interval.", _UNIT),
        status(f"`incomplete` (the window lacks some returns), `{DOUBTFUL}` (one looks wrong)"),
    ),
)


class Volatility(Study):
    """How widely returns vary."""

    section = "volatility"
    tables = (TABLE,)

    series: str
    """The returns or prices: `source` or `source/series`."""
    years: int = 5
    """The length of the window."""

    def references(self) -> tuple[str, ...]:
        return (self.series,)

    def jobs(self, inputs: Inputs, seed: int) -> Iterator[Job]:
        returns = inputs.returns(self.series)
        inputs.record(returns, "measured their spread")
        return (partial(volatility, one, self.years) for one in returns)


def volatility(returns: Series, years: int) -> Rows:
    length = max(years * returns.per_year, 2)
    window = pd.Series(returns.values).rolling(length)
    deviation = window.std() * np.sqrt(returns.per_year)
    low, high = np.sqrt((length - 1) / chdtri(length - 1, [0.025, 0.975]))
    firsts = returns.periods[np.maximum(np.arange(len(deviation)) - length + 1, 0)]
    is_doubted = returns.holds_doubt(firsts, returns.periods)
    rows = pd.DataFrame(
        {
            "series": returns.name,
            "as_of": returns.ends,
            "frequency": returns.frequency,
            "n_obs": np.isfinite(returns.values).cumsum(),
            "volatility_annual": deviation,
            "volatility_low": deviation * low,
            "volatility_high": deviation * high,
            "status": np.select([deviation.isna(), is_doubted], ["incomplete", DOUBTFUL], OK),
        }
    )
    rows["n_obs"] -= rows["n_obs"].shift(length, fill_value=0)
    return {TABLE.name: rows.groupby(rows["as_of"].dt.year).tail(1)}
