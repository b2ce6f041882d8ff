"""Judging from the sales themselves which columns name single properties.

Two sales of one property are nearer in price than two sales taken at random, once the market's
move is taken out. A pair *agrees* if it is nearer than half of all random pairs are.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

_FEWEST_PAIRS = 10
_SLACK = 0.05
"""A key may agree this much less often than the best, and win by finding more resales."""
_LEAST_SPLIT = 0.05


class Keys:
    """`sales` has `date`, `price`, and a column of codes for each candidate; NULL if blank."""

    def __init__(self, sales: pd.DataFrame) -> None:
        log_price = pd.Series(np.log(sales["price"]))
        market = log_price.groupby(sales["date"].dt.to_period("Q")).transform("median")
        self._sales = sales.assign(relative=log_price - market)
        relative = np.sort(self._sales["relative"].to_numpy())
        self._by_chance = np.median(np.abs(relative - _scrambled(relative))) if len(sales) else 0

    def count(self, key: Sequence[str]) -> int:
        return len(self._pairs(key))

    def best(self, candidates: Sequence[str]) -> str:
        """The first that finds about as many resales as any, among those whose pairs agree."""
        agrees = {name: self._pairs([name])["agrees"] for name in candidates}
        tested = {name: one for name, one in agrees.items() if len(one) >= _FEWEST_PAIRS}
        bar = max((one.mean() - 2 * _error(one) for one in tested.values()), default=0) - _SLACK
        sound = {name: len(one) for name, one in tested.items() if one.mean() >= bar}
        most = max(sound.values(), default=0)
        return next((name for name in sound if sound[name] >= 0.95 * most), candidates[0])

    def splitters(self, key: Sequence[str], places: Sequence[str]) -> dict[str, float]:
        """The places that the key pairs across, at a cost in agreement, and for what share."""
        pairs, found = self._pairs(key, places), {}
        for place in places:
            across, within = (pairs["agrees"][pairs[place] == side] for side in (True, False))
            if len(across) < max(_FEWEST_PAIRS, _LEAST_SPLIT * len(pairs)):
                continue
            if len(within) < _FEWEST_PAIRS:
                is_split = across.mean() < 0.65
            else:
                doubt = np.hypot(_error(across), _error(within))
                is_split = within.mean() - across.mean() > max(0.1, 3 * doubt)
            if is_split:
                found[place] = len(across) / len(pairs)
        return found

    def _pairs(self, key: Sequence[str], places: Sequence[str] = ()) -> pd.DataFrame:
        """For consecutive sales under the key: whether they agree, and which places differ."""
        sales = self._sales.dropna(subset=list(key), how="all").fillna(0)
        sales = sales.drop_duplicates([*key, "date", "price"]).sort_values([*key, "date", "price"])
        differs = sales.ne(sales.shift()).fillna(True).astype(bool)
        agrees = sales["relative"].diff().abs() < self._by_chance
        return differs[list(places)].assign(agrees=agrees)[~differs[list(key)].any(axis=1)]


def _scrambled(values: np.ndarray) -> np.ndarray:
    """In an order as good as random, and the same on every run."""
    return values[np.argsort(np.arange(values.size) * (np.sqrt(5) - 1) / 2 % 1)]


def _error(agrees: pd.Series) -> float:
    share = (agrees.sum() + 1) / (len(agrees) + 2)
    return float(np.sqrt(share * (1 - share) / len(agrees)))
