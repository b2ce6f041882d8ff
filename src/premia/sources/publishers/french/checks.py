"""What a file of French's library must satisfy beyond the checks of every source."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from premia.core.errors import InputError
from premia.core.expectations import Expectation, Severity
from premia.core.series import PERIODS_PER_YEAR, Series
from premia.sources.checks.series import series_expectations

from .parser import CURE, FrenchFile, FrenchTable
from .series import MARKET_FACTOR, spelled


def refuse_other_dataset(file: FrenchFile, dataset: str, member: str | None, place: str) -> None:
    """Compare the file with all that its name promises, since it does not name itself."""
    first, name = file.tables[0], dataset.lower()
    count = re.match(r"([0-9]+)_(?:industry_)?portfolios", name)
    pace = re.search(r"_(daily|weekly)", name)
    found = None
    if count and len(first.columns) != int(count[1]):
        found = f"{len(first.columns)} columns"
    elif re.search(r"data_(5_)?factors", name) and MARKET_FACTOR not in map(spelled, first.columns):
        found = f"no {MARKET_FACTOR} column"
    elif (pace[1] if pace else None) != {"daily": "daily", "weekly": "weekly"}.get(first.frequency):
        found = f"{first.frequency} rows"
    elif member and ("wout_div" in member.lower()) != ("wout_div" in name):
        found = member
    if found:
        raise InputError(
            f"{place}: this is the wrong dataset: it holds {found}, which {dataset} does not. "
            "Check the dataset's name, and the file's."
        )


def named_as_asked(dataset: str, member: str) -> Expectation:
    """Only a warning, since the library does not promise to name a zip's file after the zip."""
    return Expectation(
        "named_as_asked",
        pd.Series({member: float(member.lower() != f"{dataset}.csv".lower())}),
        f"the file in the zip is not named {dataset}. Check that it is the right dataset.",
        high=0,
        severity="warning",
    )


def sound_tables(
    tables: Sequence[tuple[FrenchTable, list[Series]]], place: str
) -> tuple[list[Series], Expectation]:
    """The first table's series and those of each sound one, and a warning about the others.

    Few studies read the later tables, so a fault there must not hold back the first.
    """
    (_, kept), *later = tables
    kept, faults = list(kept), []
    for table, series in later:
        checks = (expectation.judge() for expectation in series_expectations(series))
        if fault := table.fault or next((f"{place}, {c.detail}" for c in checks if c.blocks), ""):
            faults.append(f'the table "{table.title[:60]}" was left out ({fault.rstrip(".")})')
        else:
            kept += series
    left_out = pd.Series(1, faults, float) if faults else pd.Series({"every table": 0})
    problem = "only a study that reads it is held back."
    return kept, Expectation("tables_sound", left_out, problem, high=0, severity="warning")


def french_expectations(
    file: FrenchFile, series: Sequence[Series], *, as_published: bool
) -> Iterator[Expectation]:
    """A user's own copy may have been cut down on purpose, so its gaps only warn."""
    severity: Severity = "error" if as_published else "warning"
    yield Expectation(
        "file_complete",
        _months_short(file),
        "the rows stop {value:.0f} months before the file's vintage, so it is truncated. " + CURE,
        high=0,
        severity=severity,
    )
    first = file.tables[0]
    if first.frequency == "monthly" and len(first.periods) > 1:
        months = np.unique(first.periods.astype("datetime64[M]"))
        yield Expectation(
            "rows_complete",
            pd.Series(
                np.diff(months).astype(int) - 1,
                index=(months[:-1] + np.timedelta64(1, "M")).astype(str),
            ),
            "the row for this month is missing, though French lists every month. " + CURE,
            high=0,
            severity=severity,
        )
    volatility = {
        one.name: np.nanstd(one.values) * PERIODS_PER_YEAR[one.frequency] ** 0.5
        for one in series
        if one.is_main and one.measure != "other" and np.isfinite(one.values).sum() >= 24
    }
    if volatility:
        # The calmest factors move about 4% a year; the wildest portfolios, over 100, about 1%.
        yield Expectation(
            "returns_in_percent",
            pd.Series({next(iter(volatility)): np.median(list(volatility.values()))}),
            "a volatility of {value:.2%} a year means that the file holds decimals, not French's "
            'percent. Use the file as published, or kind = "portfolios" or "returns".',
            low=0.01,
        )


def _months_short(file: FrenchFile) -> pd.Series:
    """How far the last table of a file with no closing line falls short of its vintage."""
    last = [table for table in file.tables if not table.fault][-1]
    end = last.periods.max().astype("datetime64[M]")
    short = 0
    if file.vintage and not file.is_closed:
        vintage = np.datetime64(f"{file.vintage[:4]}-{file.vintage[4:]}")
        short = int((vintage - end).astype(int))
        # A year is dated by its January, and appears only once its December is in.
        short = short if short > {"annual": 22, "weekly": 1}.get(last.frequency, 0) else 0
    return pd.Series({f"last row, {end}": short})
