"""Returns that are more likely a fault in the data than something that happened.

Each test takes a series and marks the periods whose return it doubts. The checks warn of these,
and studies give the status `doubtful_data` to each row whose sample holds one.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from premia.core.series import PERIODS_PER_YEAR, Measure, Series

from .acceptance import is_accepted
from .interpolation import interpolated

Marks = NDArray[np.bool_]

_FEWEST_MOVES, _AMPLE_MOVES, _NEIGHBOURS = 8, 24, 30
# The least log move that is doubted, and how many times its larger neighbours it must be. A split
# of three for two is 0.41, and of two for one 0.69. The worst true days of the Dow's stocks in the
# 1990s reach 0.36; French's portfolios 5.6 times their neighbours, and his momentum factor 6.5.
_TOO_SUDDEN: dict[Measure, tuple[tuple[float, float], ...]] = {
    "price": ((0.37, 6), (0.55, 3.5)),
    "return": ((0.37, 6), (0.58, 4.5)),
    "excess_return": ((0.37, 7),),
}
_HIGHEST_STRAY_RATE = 0.25
_MOST_FOLD, _STRETCH = 20, 12


def vast_moves(series: Series) -> Marks:
    return _sizes(series) > np.log(_MOST_FOLD)


def stray_moves(series: Series) -> Marks:
    """Moves out of all proportion to the others: a slip, a split, or a change of units."""
    sizes = _sizes(series)
    stray, moved = np.zeros(sizes.size, bool), np.flatnonzero(sizes)
    if moved.size < _FEWEST_MOVES:
        return stray
    if moved.size >= _AMPLE_MOVES:
        # A true crash can be 40 times the usual day, as October 1987's 20% was.
        large = 0.3 if series.frequency == "daily" else 0.1
        stray |= sizes > max(large, 40 * np.median(sizes[moved]))
    if series.role == "risk_free":
        limits = ((_HIGHEST_STRAY_RATE / PERIODS_PER_YEAR[series.frequency], 5),)
    else:
        limits = _TOO_SUDDEN.get(series.measure, ())
    for least, times in limits:
        for at in np.flatnonzero(sizes[moved] > least):
            near = np.sort(sizes[moved[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS + 1]])
            # The largest few are passed over, since a slip in a price makes two stray moves.
            stray[moved[at]] |= sizes[moved[at]] > times * near[-max(3, near.size // 10) - 1]
    return stray & (sizes <= np.log(_MOST_FOLD))


def in_other_units(series: Series) -> Marks:
    """A stretch of returns whose size is some 100 times that of the rest, or a hundredth."""
    marks = np.zeros(series.values.size, bool)
    moved = np.flatnonzero(np.nan_to_num(series.values, posinf=0, neginf=0))
    if series.measure == "price" or series.role == "risk_free" or moved.size < 2 * _STRETCH:
        return marks
    logs, window = np.log(np.abs(series.values[moved])), np.ones(_STRETCH + 1)
    local = np.convolve(logs, window, "same") / np.convolve(np.ones(logs.size), window, "same")
    is_calm = local < (local.min() + local.max()) / 2
    fewer = is_calm if is_calm.mean() < 0.5 else ~is_calm
    # A cash fund's returns shrink as much when rates fall, but they keep their sign.
    changes_sign = is_calm.any() and (series.values[moved[is_calm]] < 0).mean() > 0.1
    if changes_sign and fewer.sum() >= _STRETCH / 2:
        marks[moved[fewer]] = np.median(logs[~is_calm]) - np.median(logs[is_calm]) > np.log(40)
    return marks


def filled_in(series: Series) -> Marks:
    return interpolated(series) | _padded(series)


def _padded(series: Series) -> Marks:
    """A long standstill before an asset's first move or after its last, where it seldom rests."""
    moves = one_period_moves(series)
    marks, moved = moves == 0, np.flatnonzero(np.nan_to_num(moves))
    is_steady = series.measure == "annual_rate" or series.role in ("risk_free", "consumer_prices")
    # Cash and consumer prices do stand still, but they seldom fall.
    if is_steady or moved.size < _AMPLE_MOVES or (moves[moved] < 0).mean() < 0.2:
        return np.zeros(moves.size, bool)
    before, alive, after = np.split(marks, [moved[0], moved[-1] + 1])
    shortest = max(_STRETCH, PERIODS_PER_YEAR[series.frequency] / 4)
    for end in (before, after):
        end &= end.sum() >= shortest and alive.mean() < 0.35
    alive[:] = False
    return marks


def one_period_moves(series: Series) -> NDArray[np.float64]:
    """The return of each of the series' own periods; NaN where there is none."""
    if series.measure == "price":
        known, moves = (
            np.flatnonzero(np.isfinite(series.values)),
            np.full(series.values.size, np.nan),
        )
        prices = replace(series, periods=series.periods[known], values=series.values[known])
        with np.errstate(all="ignore"):
            ratios = prices.values[1:] / prices.values[:-1]
        moves[known[1:]] = np.where(prices.holes(), np.nan, ratios - 1)
        return moves
    if series.measure == "annual_rate":
        return series.values / PERIODS_PER_YEAR[series.frequency]
    return series.values


def _sizes(series: Series) -> NDArray[np.float64]:
    """A total loss has no size here, since each study has a status of its own for one."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.abs(np.log1p(one_period_moves(series))), posinf=0)


class Doubt(NamedTuple):
    """`problem` gives the cause and the cure; `{value}` in it is the first move in doubt."""

    check: str
    marks: Callable[[Series], Marks]
    problem: str


DOUBTS = (
    Doubt(
        "moves_usual",
        vast_moves,
        "a move of {value:+,.0%} changes the level more than twentyfold in one period. Check the "
        "row, and whether the units change there.",
    ),
    Doubt(
        "moves_in_proportion",
        stray_moves,
        "a move of {value:+.0%} is out of all proportion to the series' others. Check the row for "
        "a slip, a split, or a change of units or base.",
    ),
    Doubt(
        "units_constant",
        in_other_units,
        "from here, a stretch of returns differs in size from the rest as percent does from "
        "decimals. Write all rows in the same units.",
    ),
    Doubt(
        "not_interpolated",
        filled_in,
        "from here, the level often moves in equal steps or long stands still, as if it had been "
        "interpolated or padded, which hides its risk. Keep only the rows that were observed.",
    ),
)


def doubted(series: Series, doubt: Doubt, accepted: Sequence[str]) -> Marks:
    if series.measure == "other" or not series.values.size:
        return np.zeros(series.values.size, bool)
    return doubt.marks(series) & ~is_accepted(series, accepted)


def doubted_periods(series: Series, accepted: Sequence[str]) -> NDArray[np.datetime64]:
    return series.periods[np.any([doubted(series, one, accepted) for one in DOUBTS], axis=0)]
