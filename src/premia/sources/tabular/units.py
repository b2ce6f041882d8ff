"""Whether numbers are prices or returns, and in percent or decimals.

Only what the values prove is settled. What they merely suggest is refused, with the key that
settles it, because a return that is 100 times too large still gives an estimate.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from premia.core.errors import InputError
from premia.core.series import PERIODS_PER_YEAR, Frequency
from premia.sources.stage import Stage

from .series import DatedColumn, Floats
from .table import Table, warn

Units = Literal["decimal", "percent", "gross", "log"]

# About four times the stock market's median move, and so 25 times less than it in percent.
_LARGEST_USUAL_MOVE: dict[Frequency, float] = {
    "daily": 0.06,
    "weekly": 0.11,
    "monthly": 0.2,
    "quarterly": 0.35,
    "annual": 0.6,
}
_FEW = 12
_HIGHEST_BILL_RATE = 0.2
"""The American bill peaked at 16% a year, in 1981."""
_HIGHEST_QUIET_RATE, _QUIET_SINCE = 0.08, np.datetime64("1992-01-01")
_SAYS_PERCENT = re.compile(r"%|percent|(?<![a-z])pct(?![a-z])(?!.?ch)", re.IGNORECASE)
_SAYS_YEARLY = re.compile(r"annual|yield|\bp\.?a\b|^(tbl|d?tb\d|d?gs\d)", re.IGNORECASE)
_SAYS_LOG = re.compile(
    r"(?<![a-z])(log|ln).?ret|ret[a-z]*[\W_]*(log|ln)(?![a-z])|\(logs?\)|continuously",
    re.IGNORECASE,
)


def settle_measure(columns: Sequence[DatedColumn], table: Table) -> Literal["return", "price"]:
    """Returns change sign; prices stay above zero and near the one before."""
    looks = {_look(one) for one in columns} - {None}
    if len(looks) == 1:
        return "price" if "price" in looks else "return"
    spell = table.options.spell
    if looks:
        price, gain = (next(c.name for c in columns if _look(c) == m) for m in ("price", "return"))
        raise InputError(
            f"{table.name}: {price} looks like prices but {gain} like returns. Choose the "
            f"columns to read, as in {spell('select', [gain])}."
        )
    raise InputError(
        f"{table.name}: it is ambiguous whether {columns[0].name} holds prices or returns. "
        f"Set {spell('measure', 'price')} or {spell('measure', 'return')}."
    )


def _look(column: DatedColumn) -> str | None:
    values = column.known
    if column.had_percent_signs or ((values < 0).any() and (values < 0).mean() > 0.05):
        return "return"
    values = values[values > 0]
    if values.size < 8:
        return None
    logs = np.log(values)
    # Levels wander, so their steps are small beside their spread; gross returns' are as large.
    wanders = np.mean(np.diff(logs) ** 2) < 0.8 * logs.var()
    middle = np.median(values)
    return "price" if (wanders and middle > 0.25) or (middle > 2 and logs.std() < 0.3) else None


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
    return [
        _as_decimals(one.values, units or shown) for one, units in zip(columns, said, strict=True)
    ]


def _said(column: DatedColumn, given: Units | None, table: Table) -> Units | None:
    if column.had_percent_signs:
        return "decimal"  # The reader has divided already.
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
    decimal, percent, gross, log = (table.options.spell("units", one) for one in get_args(Units))
    if logged := next((one for one in columns if _SAYS_LOG.search(one.heading)), None):
        raise InputError(
            f"{table.name}: {logged.heading} may hold log returns. If so, set {log}; "
            f"if not, {decimal}."
        )
    large = [one for one in columns if _is_large(one)]
    if not large:
        return "decimal"
    worst = max(large, key=_size)
    cause = f"values of about {_size(worst):.3g} in {worst.heading} are"
    values = np.concatenate([one.known for one in large])
    if all(map(_is_merely_wild, large)):
        problem = f"{cause} large, but were read as decimals. Set {percent}, or confirm {decimal}."
        warn(stage, "units_are_stated", "units", problem)
        return "decimal"
    if calm := [one for one in columns if not _is_large(one) and _look(one) == "return"]:
        raise InputError(
            f"{table.name}: {worst.heading} looks like percent or prices, but {calm[0].heading} "
            f"like decimals. Write all columns alike; if they are, set {decimal} or {percent}."
        )
    # No asset loses more than everything, time and again.
    if values.min() > -100 and (values < -1).sum() >= max(3, 0.05 * values.size):
        problem = f"many returns are below -1, so all were read as percent. Confirm {percent}."
        warn(stage, "units_are_stated", "units", problem)
        return "percent"
    raise InputError(
        f"{table.name}: {cause} too large for decimal {worst.frequency} returns. If they are in "
        f"percent, set {percent}; if one plus the return, {gross}; if prices, "
        f"{table.options.spell('kind', 'prices')}; and if they are right, {decimal}."
    )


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
    return values / 100 if units == "percent" else values - 1 if units == "gross" else values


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
    if is_per_period is None and _SAYS_YEARLY.search(column.heading):
        raise InputError(
            f"{table.name}: {column.heading} may be a yearly rate. If so, set "
            f"{spell('measure', 'annual_rate')}; if it is per period, {spell('measure', 'return')}."
        )
    units = _said(column, given, table)
    values = _as_decimals(column.values, units or "decimal")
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
    at, spell = int(impossible[0]), table.options.spell
    value = f"{column.values[at]:g}"
    cause, other = (
        ("a price must be above zero", f"holds returns, set {spell('kind', 'returns')}")
        if is_price
        else ("a loss cannot pass 100%", f"is in percent, set {spell('units', 'percent')}")
    )
    raise InputError(
        f"{column.place(at)}: {column.heading} is {value}, but {cause}. Fix the row. If that "
        f"stands for no value, set {spell('missing', [value])}; if the file {other}."
    )
