"""Whether returns are in percent, in decimals or in other units.

Only what the values prove is settled. What they merely suggest is refused, with the key that
settles it, because a return that is 100 times too large still gives an estimate.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from premia.core.errors import InputError
from premia.core.series import PERIODS_PER_YEAR, Frequency
from premia.core.wording import counted
from premia.sources.stage import Stage

from .series import DatedColumn, Floats
from .table import Table, warn

Units = Literal["decimal", "percent", "gross", "log", "basis_points"]

# About four times the stock market's median move, and so 25 times less than it in percent.
_LARGEST_USUAL_MOVE: dict[Frequency, float] = {
    "daily": 0.06,
    "weekly": 0.11,
    "monthly": 0.2,
    "quarterly": 0.35,
    "annual": 0.6,
}
_FEW, _MOST_CODES = 12, 3
_HIGHEST_BILL_RATE = 0.2
"""The American bill peaked at 16% a year, in 1981."""
_HIGHEST_QUIET_RATE, _QUIET_SINCE = 0.08, np.datetime64("1992-01-01")
_SAYS_PERCENT = re.compile(r"%|percent|(?<![a-z])pct(?![a-z])(?!.?ch)", re.IGNORECASE)
_SAYS_YEARLY = re.compile(r"annual|yield|\bp\.?a\b|^(tbl|d?tb\d|d?gs\d)", re.IGNORECASE)
_SAYS_LOG = re.compile(
    r"(?<![a-z])(log|ln).?ret|ret[a-z]*[\W_]*(log|ln)(?![a-z])|\(logs?\)|continuously",
    re.IGNORECASE,
)
_TITLED_PERCENT = re.compile(r"\(%\)|\b(in|en|em|i) (%|pe?r ?[oc]\w+)|, (%|percent)", re.IGNORECASE)
_SAYS_BASIS_POINTS = re.compile(r"(?<![a-z])bps(?![a-z])|basis.?points", re.IGNORECASE)
_SAYS_POINTS = re.compile(
    r"^(?!.*(%|pct|perc|ret|rel)).*(?<![a-z])(change|chg|diff\w*|delta|p&?n?l|profit|points)(?![a-z])",
    re.IGNORECASE,
)
_IN_WORDS: dict[Units, str] = {
    "decimal": "decimals",
    "percent": "percent",
    "gross": "the form of one plus the return",
    "log": "logs",
    "basis_points": "basis points",
}


def settle_units(
    columns: Sequence[DatedColumn],
    given: Units | None,
    table: Table,
    stage: Stage,
    *,
    bill: str | None = None,
) -> list[Floats]:
    """The columns' values as simple decimal returns. `bill` names a risk-free one among them."""
    said: list[Units | None] = [_said(one, given, table) for one in columns]
    unsaid = [one for one, units in zip(columns, said, strict=True) if units is None]
    shown = _shown([one for one in unsaid if one.name != bill], table, stage)
    for column in unsaid:
        if column.name == bill and column.known.size:
            _refuse_unlike_bill(column, shown, table)
            if shown == "decimal":
                _doubt_low_percent(column, table, stage)
    settled: list[Units] = [units or shown for units in said]
    _note_units(columns, settled, stage)
    return [_as_decimals(one.values, units) for one, units in zip(columns, settled, strict=True)]


def _note_units(columns: Sequence[DatedColumn], settled: Sequence[Units], stage: Stage) -> None:
    pairs = zip(columns, settled, strict=True)
    words = ("percent" if one.had_percent_signs else _IN_WORDS[units] for one, units in pairs)
    stage.units = " or ".join(dict.fromkeys(words))


def _said(column: DatedColumn, given: Units | None, table: Table) -> Units | None:
    if column.had_percent_signs:
        return "decimal"  # The reader has divided already.
    if not given and _SAYS_BASIS_POINTS.search(column.heading) and _is_large(column):
        return "basis_points"
    # "Top 10%" and "% change" name a series, where "(%)" or a closing word names its unit.
    unit = re.sub(r"\d\s*(%|percent|pct)|^%\s*\w.*", "", column.heading, flags=re.IGNORECASE)
    if given or not _SAYS_PERCENT.search(unit) or not column.known.size:
        return given
    if _is_large(column) or (_is_steady(column) and _yearly(column) > _HIGHEST_BILL_RATE):
        return "percent"
    # A spreadsheet shows 0.01 as 1% under a heading that says so, and saves 0.01.
    raise InputError(
        f"{table.name}: the heading {column.heading} says percent, but the values are as small as "
        f"decimals. Set {table.options.spell('units', 'percent')} or "
        f"{table.options.spell('units', 'decimal')}."
    )


def _shown(columns: Sequence[DatedColumn], table: Table, stage: Stage) -> Units:
    """The units that the values show. The columns of one file share them."""
    decimal, percent, gross, log, points = (table.options.spell("units", one) for one in _IN_WORDS)
    large = [one for one in columns if _is_large(one)]
    for column in columns:
        if any(map(_SAYS_LOG.search, (column.heading, *table.titles))):
            cure = "divide them by 100 and " if large else ""
            raise InputError(
                f"{table.name}: {column.heading} may hold log returns. If so, {cure}set {log}; "
                f"if not, {percent if large else decimal}."
            )
    if large and any(map(_SAYS_BASIS_POINTS.search, table.titles)):
        raise InputError(
            f"{table.name}: its titles speak of basis points. If the returns are in those, set "
            f"{points}; if in percent, {percent}."
        )
    if amount := next((one for one in large if _SAYS_POINTS.search(one.heading)), None):
        raise InputError(
            f"{table.name}: {amount.heading} may hold changes in points or money, which are not "
            f"returns. Give the level itself; or, if they are changes in percent, set {percent}."
        )
    if columns and any(map(_TITLED_PERCENT.search, table.titles)):
        if large and all(one.known.min() > -100 and not _is_level(one) for one in large):
            return "percent"
        if not large and all(
            _size(one) > _LARGEST_USUAL_MOVE[one.frequency] / 3 for one in columns
        ):
            raise InputError(
                f"{table.name}: its titles say percent, but the values are as small as decimals. "
                f"Set {percent} or {decimal}."
            )
    if not large:
        return "decimal"
    worst = max(large, key=_size)
    cause = f"values of about {_size(worst):.3g} in {worst.heading} are"
    values = np.concatenate([one.known for one in large])
    if all(map(_is_merely_wild, large)):
        problem = f"{cause} large, but were read as decimals. Set {percent}, or confirm {decimal}."
        warn(stage, "units_are_stated", "units", problem)
        return "decimal"
    if calm := [one for one in columns if not _is_large(one) and _has_losses(one)]:
        raise InputError(
            f"{table.name}: {worst.heading} looks like percent or prices, but {calm[0].heading} "
            f"like decimals. Write all columns alike; if they are, set {decimal} or {percent}."
        )
    # No asset loses more than everything, time and again.
    if values.min() > -100 and (values < -1).sum() >= max(3, 0.05 * values.size):
        problem = f"many returns are below -1, so all were read as percent. Confirm {percent}."
        warn(stage, "units_are_stated", "units", problem)
        return "percent"
    cures = [f"if they are in percent, set {percent}"]
    if values.min() > 0 and abs(np.median(values) - 1) < 0.3:
        cures.insert(0, f"if they are one plus the return, set {gross}")
    if values.min() > 0 and table.options.takes("select"):
        prices = f"if they are prices, set {table.options.spell('kind', 'prices')}"
        cures.insert(0 if _is_level(worst) else len(cures), prices)
    raise InputError(
        f"{table.name}: {cause} too large for decimal {worst.frequency} returns: "
        f"{'; '.join(cures)}; and if they are right, {decimal}."
    )


def _has_losses(column: DatedColumn) -> bool:
    return column.had_percent_signs or (column.known < 0).sum() > 0.05 * column.known.size


def _is_level(column: DatedColumn) -> bool:
    values = column.known
    return values.size > 2 and values.min() > 0 and np.mean(np.diff(values) ** 2) < values.var()


def _size(column: DatedColumn) -> float:
    moves = np.abs(column.known[column.known != 0])
    return float(np.median(moves)) if moves.size else 0


def _yearly(column: DatedColumn) -> float:
    return float(np.quantile(np.abs(column.known), 0.95)) * PERIODS_PER_YEAR[column.frequency]


def _is_steady(column: DatedColumn) -> bool:
    return column.known.size >= _FEW and (column.known >= 0).mean() > 0.95


def _is_large(column: DatedColumn) -> bool:
    size = _size(column)
    never_falls = _is_steady(column) and np.ptp(column.known) > 0
    return size > _LARGEST_USUAL_MOVE[column.frequency] or bool(
        never_falls and size * PERIODS_PER_YEAR[column.frequency] > 1
    )


def _is_merely_wild(column: DatedColumn) -> bool:
    """Whether a penny stock or a short, stormy sample could have such decimal returns."""
    most = 0.7 if column.known.size < _FEW else min(2 * _LARGEST_USUAL_MOVE[column.frequency], 0.7)
    return column.known.min() >= -1 and _size(column) < most and not _is_steady(column)


def _refuse_unlike_bill(column: DatedColumn, units: Units, table: Table) -> None:
    yearly = _yearly(column) / (100 if units == "percent" else 1)
    if yearly > _HIGHEST_BILL_RATE or (
        units == "percent" and 0 < yearly < _HIGHEST_BILL_RATE / 100
    ):
        raise InputError(
            f"{table.name}: in the units of the other columns ({units}, per period), "
            f"{column.heading} comes to {yearly:.2%} a year. Write it as they are written; or, if "
            f"that is right, set {table.options.spell('units', units)}."
        )


def _doubt_low_percent(bill: DatedColumn, table: Table, stage: Stage) -> None:
    """Near zero, a bill in percent passes for a high rate in decimals, such as 0.01 a month."""
    decimal, percent = (table.options.spell("units", one) for one in ("decimal", "percent"))
    hundredths = bill.known * 100
    is_coarse = np.ptp(hundredths) > 0 and np.allclose(hundredths, hundredths.round(), atol=1e-9)
    if is_coarse and bill.frequency != "annual":
        raise InputError(
            f"{table.name}: {bill.heading} moves in steps of 0.01, as a risk-free return does in "
            f"percent and not in decimals. If the whole file is in percent, set {percent}; if "
            f"only this column, divide it by 100; and if it is right, set {decimal}."
        )
    recent = replace(bill, values=bill.values[bill.periods >= _QUIET_SINCE])
    if recent.known.size and (yearly := _yearly(recent)) > _HIGHEST_QUIET_RATE:
        problem = (
            f"read as decimals per period, {bill.heading} reaches {yearly:.0%} a year, more than "
            f"the dollar has paid since 1991. Check that it is not in percent or a yearly rate, "
            f"then confirm {decimal}."
        )
        warn(stage, "bill_units_are_stated", "units", problem)


def _as_decimals(values: Floats, units: Units) -> Floats:
    if units == "log":
        return np.expm1(values.clip(max=700))
    return (
        values - 1
        if units == "gross"
        else values / {"percent": 100, "basis_points": 1e4}.get(units, 1)
    )


def _rate_titles(table: Table) -> list[str]:
    """A title such as "Annual returns" tells of the rows, and not of a yearly rate."""
    return [one for one in table.titles if not re.search("return", one, re.IGNORECASE)]


def bill_returns(
    column: DatedColumn,
    given: Units | None,
    table: Table,
    stage: Stage,
    *,
    is_per_period: bool | None,
) -> Floats:
    """A risk-free rate as decimals. It never changes sign, so only its level can give it away."""
    spell = table.options.spell
    if is_per_period is None and any(
        map(_SAYS_YEARLY.search, (column.heading, *_rate_titles(table)))
    ):
        raise InputError(
            f"{table.name}: {column.heading} may be a yearly rate. If so, set "
            f"{spell('measure', 'annual_rate')}; if it is per period, {spell('measure', 'return')}."
        )
    units = _said(column, given, table)
    values = _as_decimals(column.values, units or "decimal")
    _note_units([column], [units or "decimal"], stage)
    if not column.known.size or (units and is_per_period is not None):
        return values
    periods = 1 if is_per_period is False else PERIODS_PER_YEAR[column.frequency]
    high = float(np.nanquantile(np.abs(values), 0.95))
    if high * periods <= _HIGHEST_BILL_RATE:
        if units is None and is_per_period is not False:
            _doubt_low_percent(column, table, stage)
        return values
    cures = [f"if it is in percent, set {spell('units', 'percent')}"] * (units is None)
    if is_per_period is None:
        cures.append(f"if it is a yearly rate, set {spell('measure', 'annual_rate')}")
    right = [spell("units", "decimal")] * (units is None)
    right += [spell("measure", "return")] * (is_per_period is None)
    raise InputError(
        f"{table.name}: {column.heading} comes to {high * periods:,.0%} a year, too much for a "
        f"risk-free return: {'; '.join(cures)}; if it is right, set {' and '.join(right)}."
    )


def refuse_impossible(column: DatedColumn, values: Floats, table: Table, *, is_price: bool) -> None:
    impossible = np.flatnonzero(values <= 0 if is_price else values < -1)
    if not impossible.size:
        return
    options, at, last = table.options, int(impossible[0]), int(impossible[-1])
    codes = [f"{one:.15g}" for one in np.unique(column.values[impossible])]
    cause = "a price must be above zero" if is_price else "a loss cannot pass 100%"
    if impossible.size > 1:
        span = f"from {column.periods[at]} to {column.periods[last]}"
        cause += f", and {counted(impossible.size, 'row')} {span} are so"
    cures = []
    if len(codes) <= max(1, min(_MOST_CODES, impossible.size // 2)):
        cures.append(f"if that stands for no value, set {options.spell('missing', codes)}")
    elif options.takes("first_date"):
        earlier, later = (np.isfinite(part).sum() for part in (values[:at], values[last + 1 :]))
        if later >= max(_FEW, earlier / 4):
            after = options.spell("first_date", str(column.periods[last + 1]))
            cures.append(f"to start after them, set {after}")
        elif earlier >= _FEW:
            before = options.spell("last_date", str(column.periods[at] - np.timedelta64(1, "D")))
            cures.append(f"to end before them, set {before}")
    if is_price and (column.known < 0).any() and np.median(column.known) < 5:
        cures.append(f"if the file holds returns, set {options.spell('kind', 'returns')}")
    if not is_price and getattr(options, "units", "percent") != "percent":
        cures.append(f"if the file is in percent, set {options.spell('units', 'percent')}")
    raise InputError(
        f"{column.place(at)}: {column.heading} is {column.values[at]:g}, but {cause}. "
        f"Fix the {'rows' if impossible.size > 1 else 'row'}{'; or, ' if cures else ''}"
        f"{'; '.join(cures)}."
    )
