"""What all of CRSP's files have in common."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.series import Frequency, Role, Series
from premia.sources.tabular import Number

TERMS = (True, "Center for Research in Security Prices, LLC (CRSP). Used under licence.")

DATE = ("date", "mthcaldt", "dlycaldt", "caldt", "yyyymmdd", "yyyymm")

# SAS writes its special missing values with or without their dot.
_LETTERS = tuple(dot + letter for letter in "ABCDEPST" for dot in ("", "."))
_MISSING_RETURNS = (-44, -55, -66, -77, -88, -99, *_LETTERS)

_ROLES: dict[str, Role] = {
    "return": "market",
    "return_ex_dividends": "market_ex_dividends",
    "risk_free": "risk_free",
}


def returns(column: int) -> Number:
    return Number(column, missing=_MISSING_RETURNS)


def amounts(column: int) -> Number:
    """Prices and sizes, among which -44 is a bid-ask midpoint and no code."""
    return Number(column, missing=_LETTERS)


def frequency_of(name: str, dates: NDArray[np.datetime64], rows: NDArray[np.int64]) -> Frequency:
    """Monthly or daily, from a file's distinct dates in order and the number of rows on each."""
    months = dates.astype("datetime64[M]")
    starts = np.flatnonzero(np.append(True, months[1:] != months[:-1]))
    # A merged delisting row can be dated mid-month, so a month may have more dates than one.
    if np.maximum.reduceat(rows, starts).sum() > 2 * rows.sum() / 3:
        if len(starts) == 1 or np.diff(months[starts]).min() == np.timedelta64(1, "M"):
            return "monthly"
    elif np.median(np.diff(dates).astype(int)) <= 4:
        return "daily"
    raise InputError(
        f"{name}: the dates are neither a month nor a trading day apart. "
        "Export CRSP's monthly or daily file."
    )


def market_series(
    columns: Mapping[str, NDArray[np.float64]],
    periods: NDArray[np.datetime64],
    frequency: Frequency,
) -> list[Series]:
    """A series for each column that has values, without the blank row that CRSP begins with."""
    series = (
        Series(
            name,
            "other" if name == "n_securities" else "return",
            frequency,
            periods,
            values,
            _ROLES.get(name),
            is_main=name == "return",
        ).trimmed()
        for name, values in columns.items()
    )
    return [one for one in series if one.values.size]


def arrays(columns: Mapping[str, Any]) -> dict[str, NDArray[np.float64]]:
    """DuckDB's columns with NaN for NULL."""
    return {name: np.ma.filled(values, np.nan) for name, values in columns.items()}
