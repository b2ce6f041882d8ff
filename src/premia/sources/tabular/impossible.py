"""Refusing prices and returns that cannot be, with the cure that suits how they lie."""

import numpy as np

from premia.core.errors import InputError
from premia.core.wording import counted

from .series import DatedColumn, Floats
from .table import Table

_FEW, _MOST_CODES = 12, 3
_CODES = (-99, -99.9, -999.9, -999.99, -9999)


def refuse_codes(column: DatedColumn, table: Table) -> None:
    """A vast, round loss that recurs, far below any other return, is a code for no value."""
    lowest = column.known.min(initial=0)
    is_lowest = column.known == lowest
    is_apart = column.known[~is_lowest].min(initial=0) > lowest / 2
    if lowest in _CODES and is_lowest.sum() > 1 and is_apart:
        raise InputError(
            f"{table.name}: {column.heading} is {lowest:g} in {is_lowest.sum()} rows, which seems "
            f"to stand for no value. Set {table.options.spell('missing', [f'{lowest:g}'])}."
        )


def refuse_impossible(column: DatedColumn, values: Floats, table: Table, *, is_price: bool) -> None:
    impossible = np.flatnonzero(values <= 0 if is_price else values < -1)
    if not impossible.size:
        return
    options, at, last = table.options, int(impossible[0]), int(impossible[-1])
    codes = [str(one).removesuffix(".0") for one in np.unique(column.values[impossible])]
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
        cures.append(f"if the file holds returns, set {options.spell_holding('return')}")
    if not is_price and getattr(options, "units", "percent") != "percent":
        cures.append(f"if the file is in percent, set {options.spell('units', 'percent')}")
    raise InputError(
        f"{column.place(at)}: {column.heading} is {column.values[at]:g}, but {cause}. "
        f"Fix the {'rows' if impossible.size > 1 else 'row'}{'; or, ' if cures else ''}"
        f"{'; '.join(cures)}."
    )
