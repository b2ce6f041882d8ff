"""Consumer prices that are not one level on one base, and so understate inflation."""

import numpy as np
from numpy.typing import NDArray

from premia.core.series import PERIODS_PER_YEAR, Series

from .doubts import stray_moves, vast_moves

Floats = NDArray[np.float64]
Marks = NDArray[np.bool_]


def rebased(prices: Series) -> Marks:
    """The periods whose change is a change of base. `prices` are monthly or slower, and known."""
    changes = np.diff(np.log(prices.values), prepend=np.nan)
    per_year = PERIODS_PER_YEAR[prices.frequency]
    if _compares_with_earlier_period(prices.values, changes, per_year):
        return np.isfinite(changes)
    seasons = prices.periods.astype("datetime64[M]").astype(int) % 12
    return (
        stray_moves(prices)
        | vast_moves(prices)
        | _sudden_falls(prices.values, changes, per_year)
        | _yearly_resets(prices.values, changes, seasons)
    )


def _sudden_falls(levels: Floats, changes: Floats, per_year: int) -> Marks:
    """Prices fell by 3.2% in America's worst month since 1913, and by 11% in its worst year."""
    steepest = {12: 0.04, 4: 0.06, 1: 0.13}[per_year]
    lands_on_base = (np.abs(levels - 100) < 1) & (changes < -steepest * 0.7)
    marks = np.zeros(changes.size, bool)
    for at in np.flatnonzero((changes < -steepest) | lands_on_base):
        near = np.abs(np.delete(changes, at)[max(0, at - 24) : at + 24])
        # In times of deflation, or of seasonal swings, other changes come close.
        marks[at] = changes[at] < -3 * np.nanquantile(np.append(near, 0), 0.85)
    return marks


def _yearly_resets(levels: Floats, changes: Floats, seasons: NDArray[np.int64]) -> Marks:
    """Each year, one month takes back all that the others added. A seasonal sale takes less."""
    known = np.isfinite(changes)
    usual = {one: np.median(changes[known & (seasons == one)]) for one in np.unique(seasons[known])}
    if len(usual) < 4:
        return np.zeros(changes.size, bool)
    worst, second = sorted(usual, key=lambda season: usual[season])[:2]
    resets, fall = known & (seasons == worst), usual[worst]
    starts = levels[seasons == worst]
    growth = np.median(np.diff(np.log(starts))) if starts.size > 1 else np.inf
    return resets & (fall < -0.005 and usual[second] > fall / 2.5 and abs(growth) < -fall / 3)


def _compares_with_earlier_period(levels: Floats, changes: Floats, per_year: int) -> bool:
    """An index with "the year before = 100", or the month before, hovers just above its base."""
    changes = changes[1:]
    if changes.size < max(6, 3 * per_year):
        return False
    if np.median(levels) < 10:
        levels = 100 * levels
    hovers = 90 < levels.min() < 104 and np.mean(levels >= 100) > 0.8
    often_falls = np.mean(levels[per_year:] < levels[:-per_year]) > 0.3
    # Japan's true level has hovered so, but it keeps its seasons, which a comparison loses.
    swings = changes - changes.mean()
    is_seasonal = per_year > 1 and swings[per_year:] @ swings[:-per_year] > 0.3 * (swings @ swings)
    is_rough = np.mean(changes**2) > np.log(levels).var()
    return bool(hovers and often_falls and (is_rough or not is_seasonal))
