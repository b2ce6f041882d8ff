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
from premia.sources.stage import Stage

from .series import DatedColumn, Floats
from .table import Table, warn

Units = Literal["decimal", "percent", "gross", "log", "log_percent", "basis_points"]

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
    r"(?<![a-z])(log|ln).?ret|ret[a-z]*[\W_]*(log|ln)(?![a-z])|\(logs?\)|continuously"
    r"|(?<![a-z])(d_?log|dln_|l_?ret(urns?)?(?![a-z])|log.?diff|log.?rendite|stetige)"
    r"|logarit\w+ re[nt]|re[nt]\w+ logarit",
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
    "log_percent": "logs times 100",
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
    decimal, percent, gross, log, log_percent, points = (
        table.options.spell("units", one) for one in _IN_WORDS
    )
    large = [one for one in columns if _is_large(one)]
    for column in columns:
        if any(map(_SAYS_LOG.search, (column.heading, *table.titles))):
            raise InputError(
                f"{table.name}: {column.heading} may hold log returns. If so, set "
                f"{log_percent if large else log}; if not, {percent if large else decimal}."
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
    if values.min() < -100:
        cures = [f"if they are in basis points, set {points}"]
    if values.min() > 0 and abs(np.median(values) - 1) < 0.3:
        cures.insert(0, f"if they are one plus the return, set {gross}")
    if values.min() > 0 and table.options.takes("select"):
        prices = f"if they are prices, set {table.options.spell_holding('price')}"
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
    scaled = values / {"percent": 100, "log_percent": 100, "basis_points": 10_000}.get(units, 1)
    if units in ("log", "log_percent"):
        return np.expm1(scaled.clip(max=700))
    return scaled - 1 if units == "gross" else scaled


def cumulated_levels(column: DatedColumn, given: Units | None, table: Table) -> Floats:
    """What 1 has grown to, from returns since some start. Size says little of their units."""
    if units := "decimal" if column.had_percent_signs else given:
        return 1 + _as_decimals(column.values, units)
    likely: list[Units] = ["decimal", "percent"]
    if "%" in column.heading or np.abs(column.known).max() > 10 or column.known.min() < -1:
        likely.reverse()
    if re.search(r"(?<![a-z])(log|ln)(?![a-z])", column.heading, re.IGNORECASE):
        likely.insert(0, "log")
    choices = " or ".join(table.options.spell("units", one) for one in likely)
    raise InputError(f"{table.name}: the units of {column.heading} are ambiguous. Set {choices}.")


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
    cures, right = [], []
    if units is None:
        cures.append(f"if it is in percent, set {spell('units', 'percent')}")
        right.append(spell("units", "decimal"))
    if is_per_period is None:
        # The likelier comes first: in percent per period, would it be a usual rate?
        is_usual = 0.005 < high * periods / 100 < _HIGHEST_QUIET_RATE
        at = len(cures) if is_usual and "rate" not in column.heading.lower() else 0
        cures.insert(at, f"if it is a yearly rate, set {spell('measure', 'annual_rate')}")
        right.append(spell("measure", "return"))
    raise InputError(
        f"{table.name}: {column.heading} comes to {high * periods:,.0%} a year, too much for a "
        f"risk-free rate: {'; '.join(cures)}; if it is right, set {' and '.join(right)}."
    )
