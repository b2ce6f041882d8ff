"""The frequency of a publisher's series, whose dates keep to a calendar."""

import numpy as np
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.series import Frequency

_LONGEST_USUAL_STEP_DAYS: dict[Frequency, int] = {
    "daily": 4,
    "weekly": 7,
    "monthly": 31,
    "quarterly": 92,
    "annual": 366,
}
_SHORTEST_STEP_DAYS = {"daily": 1, "weekly": 5, "monthly": 28, "quarterly": 89, "annual": 365}


def frequency_of(periods: NDArray[np.datetime64], place: str) -> Frequency | None:
    steps = np.sort(np.diff(np.unique(periods)).astype(int))
    if not steps.size:
        return None
    usual = steps[(steps.size - 1) // 2]
    for frequency, longest in _LONGEST_USUAL_STEP_DAYS.items():
        if _SHORTEST_STEP_DAYS[frequency] <= usual <= longest:
            return frequency
    raise InputError(
        f"{place}: its dates are {usual} days apart, which is not daily, weekly, monthly, "
        "quarterly or annual. Choose another series, or set frequency."
    )
