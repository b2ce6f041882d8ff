"""The whole market of a study with several areas: what thin areas borrow, doubts included."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from premia.estimators.arrays import FloatArray
from premia.estimators.price_index import Market
from premia.estimators.price_index.state_space import Prior

from .census import Area, Census
from .examination import Examination, Finding
from .indexes import Indexes
from .observations import Observations
from .pairing import Sorted
from .periods import Calendar
from .settings import IndexSettings

_INHERITED = ("bad_key", "renovated_resales", "discounted_resales")


class WholeMarket:
    def __init__(
        self, settings: IndexSettings, calendar: Calendar, census: Census, rows: Sorted
    ) -> None:
        self._settings, self._calendar, self._census = settings, calendar, census
        # An area that outgrows the others is no outlier.
        pairs = rows.pairs.drop_columns(list({"submarket"} & {*rows.pairs.column_names}))
        rows = rows._replace(pairs=pairs.append_column("submarket", pairs["area"]))
        self._observed = Observations(rows, settings)

    def doubt(self) -> Finding | None:
        """What stands against the market's pairs, and so against an area too small to tell."""
        census, settings, observed = self._census, self._settings, self._observed
        area = Area("all", first_day=census.first_day, last_day=census.last_day)
        examination = Examination(settings, self._calendar, area, observed)
        estimate = Indexes(settings, self._calendar, area, observed, None).estimate("bmn")
        if isinstance(estimate, str):
            return None
        for finding in examination.of(estimate, {}, None):
            if finding.status in _INHERITED:
                reason = f"in all areas together, {finding.reason}"
                return replace(finding, test="whole_market", reason=reason)
        return None

    def prior(self, area: Area) -> Prior | None:
        position = next(at for at, one in enumerate(self._census.areas) if one is area)
        return self._model.prior(position) if self._model else None

    @property
    def covariance(self) -> FloatArray | None:
        return self._model.covariance if self._model else None

    @cached_property
    def _model(self) -> Market | None:
        observed = self._observed
        areas = observed.rows.pairs["area"].to_numpy()[observed.counted]
        if np.unique(areas).size < 2:
            return None
        return Market(
            observed.on_calendar(observed.counted),
            areas,
            n_periods=self._calendar.periods.size,
            periods_per_year=self._calendar.periods_per_year,
        )
