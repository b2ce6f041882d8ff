"""Finding prices that were filled in along a straight line, in levels or in logs."""

import numpy as np
from numpy.typing import NDArray

from premia.core.series import Series

Floats = NDArray[np.float64]

_FEWEST_STEPS, _SHORTEST_RUN = 12, 4
_LEAST_ROUNDING = 1e-5
"""Of a return between prices that are written with six digits."""
_HIDDEN_ROUNDING = 1e-4
"""Of a given return, whose prices were about 100 and may have been rounded to the cent."""


def interpolated(series: Series) -> NDArray[np.bool_]:
    """The periods that repeat the step before, where that happens far too often for chance."""
    marks = np.zeros(series.values.size, bool)
    known = np.flatnonzero(np.isfinite(series.values))
    is_smooth = series.measure == "annual_rate" or series.role in ("risk_free", "consumer_prices")
    if is_smooth or known.size <= _FEWEST_STEPS:
        return marks
    values = series.values[known]
    with np.errstate(all="ignore"):
        if series.measure == "price":
            known, moves = known[1:], values[1:] / values[:-1] - 1
            steps, rounding = np.diff(values), (_last_place(values) / values)[1:]
        else:
            moves, rounding = values, np.maximum(_last_place(values), _HIDDEN_ROUNDING)
            steps = np.cumprod(1 + moves) / (1 + moves) * moves
        tolerance = 2 * np.maximum(np.minimum(rounding, np.roll(rounding, 1)), _LEAST_ROUNDING)
        # A price that moves by a tick or two repeats its step all the time.
        is_telling = np.abs(moves) > 2.5 * tolerance

        def bends(lag: int) -> Floats:
            in_levels = np.abs(moves * (1 - np.roll(steps, lag) / steps))
            return np.fmin(in_levels, np.abs(moves - np.roll(moves, lag))) / tolerance

        near, far = bends(1), bends(max(_FEWEST_STEPS + 1, moves.size // 8))
    straight = is_telling & (near <= 1)
    straight[0] = False
    if not straight.any() or not _has_corners(near):
        return marks
    chance = max(float(np.mean(is_telling & (far <= 1))), 0.005)
    if straight.sum() < 8 or straight.mean() < 0.15 + 3 * chance:
        straight = _long_runs(straight, near, chance)
    marks[known[straight]] = True
    return marks


def _has_corners(bends: Floats) -> bool:
    """A series that is merely smooth has none between its straight stretches."""
    return bool((bends > 1).any() and np.median(bends[bends > 1]) >= 5)


def _long_runs(straight: NDArray[np.bool_], bends: Floats, chance: float) -> NDArray[np.bool_]:
    kept = np.zeros(straight.size, bool)
    for first, stop in np.flatnonzero(np.diff(straight, prepend=False, append=False)).reshape(
        -1, 2
    ):
        expected = straight.size * min(2 * chance, 1) ** int(stop - first)
        if stop - first >= _SHORTEST_RUN and expected < 1e-4:
            kept[first:stop] = _has_corners(bends[max(0, first - 12) : stop + 12])
    return kept


def _last_place(values: Floats) -> Floats:
    """For each value, what its last decimal is worth: 0.01 for 12.34."""
    places = np.zeros(values.size)
    for decimals in range(8, -1, -1):
        places[np.abs(values - values.round(decimals)) < 1e-11] = 10.0**-decimals
    return places
