"""What French's tables mean: their series' names, measures and roles."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from premia.core.series import Series
from premia.sources.files.headings import OTHER_FACTORS
from premia.sources.tabular.cells import simplified

from .parser import FrenchFile, FrenchTable

MARKET_FACTOR, RISK_FREE, MARKET = "Mkt-RF", "RF", "market"
FIRMS, AVERAGE_CAP = "firms", "average_cap"

_FACTORS = (MARKET_FACTOR, "SMB", "HML", "RMW", "CMA", "Mom", "WML", "UMD", "ST_Rev", "LT_Rev")
_SPELLINGS = {simplified(name): name for name in (*_FACTORS, RISK_FREE)}
_CHARACTERISTICS = {
    r"number of firms": FIRMS,
    r"average (firm size|market cap)": AVERAGE_CAP,
    r"sum of BE / sum of ME": "total_book_to_market",
    r"average of BE_FYt-1/ME_June": "book_to_june_market",
    r"average of BE/ME": "book_to_market",
    r"average of OP\b": "profitability",
    r"average of investment": "investment",
    r"equal.*average of prior returns": "equal_weighted_prior_return",
    r"average of prior returns": "prior_return",
}


def french_series(file: FrenchFile) -> Iterator[tuple[FrenchTable, list[Series]]]:
    """Each table's series: the first's under French's own names, the others' as `table:column`."""
    labels: list[str] = []
    first = file.tables[0]
    for number, table in enumerate(file.tables, 1):
        label = _label(table, first)
        if label in labels or (table is not first and not label):
            label = f"{label}_table_{number}".lstrip("_")
        labels.append(label)
        series, is_main = list(_columns(table)), table is first
        if is_main and not _characteristic(table):
            yield table, _with_market(series)
        else:
            named = [replace(one, name=f"{label}:{one.name}", is_main=is_main) for one in series]
            yield table, named


def is_in_later_table(series: Series) -> bool:
    return not series.is_main and ":" in series.name


def is_factor(column: str) -> bool:
    return spelled(column) in _FACTORS


def spelled(column: str) -> str:
    """French's own spelling of a factor that was saved as, say, `mkt_rf`."""
    return _SPELLINGS.get(simplified(column), column)


def _characteristic(table: FrenchTable) -> str | None:
    """A short name for a table that holds something other than returns."""
    if re.search(r"weight(ed)? returns|factors", table.title, re.I):
        return None
    names = (
        name for words, name in _CHARACTERISTICS.items() if re.search(words, table.title, re.I)
    )
    return next(names, None)


def _holds_returns(table: FrenchTable) -> bool:
    if "p100" in table.columns or _characteristic(table):
        return False
    return (
        not table.title
        or bool(re.search(r"returns|factors|missing data|CRSP database", table.title, re.I))
        or any(map(is_factor, table.columns))
    )


def _label(table: FrenchTable, first: FrenchTable) -> str:
    if name := _characteristic(table):
        return name
    if not _holds_returns(table):
        return re.sub(r"[^a-z0-9]+", "_", table.title.lower())[:40].strip("_")
    words = ["equal_weighted"] if re.search(r"equal[- ]weight", table.title, re.I) else []
    return "_".join([*words, table.frequency] if table.frequency != first.frequency else words)


def _columns(table: FrenchTable) -> Iterator[Series]:
    order = np.argsort(table.periods, kind="stable")
    periods, holds_returns = table.periods[order], _holds_returns(table)
    has_factors = MARKET_FACTOR in map(spelled, table.columns)
    for name, values in zip(map(spelled, table.columns), table.values[order].T, strict=True):
        if not holds_returns:
            yield Series(name, "other", table.frequency, periods, values)
        else:
            is_excess = name in _FACTORS or (has_factors and OTHER_FACTORS.are_in(name))
            measure = "excess_return" if is_excess else "return"
            yield Series(name, measure, table.frequency, periods, values / 100)


def _with_market(series: list[Series]) -> list[Series]:
    """In a factors file the market's whole return is what a study wants."""
    named = {one.name: one for one in series}
    excess, bill = named.get(MARKET_FACTOR), named.get(RISK_FREE)
    if excess is None or bill is None:
        return series
    whole = excess.values + bill.values
    return [
        *(replace(one, is_main=False, role="risk_free" if one is bill else None) for one in series),
        replace(excess, name=MARKET, measure="return", values=whole, role="market"),
    ]
