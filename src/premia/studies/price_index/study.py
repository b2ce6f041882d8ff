"""The `[[price_index]]` study: one job for each area."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial

import numpy as np

from premia.core.errors import InputError
from premia.core.series import Series
from premia.estimators.price_index.index import MOST_PERIODS
from premia.estimators.price_index.methods import METHODS
from premia.studies.base import Job, Rows
from premia.studies.inputs import Inputs

from .area import AreaJob
from .levels import published_rows
from .pairing import Pairing
from .periods import Calendar, Days, every_day, period_start
from .settings import IndexSettings
from .tables import PRICE_INDEX, TABLES


class PriceIndex(IndexSettings):
    """Repeat-sales price indexes for each area of a source of sales, or a published index."""

    section = "price_index"
    tables = TABLES
    version = 2

    def references(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.sales, self.deflator, self.calendar)))

    def deflators(self) -> tuple[str, ...]:
        return (self.deflator,) if self.deflator else ()

    def jobs(self, inputs: Inputs, seed: int) -> Iterator[Job]:
        dataset = inputs.dataset(self.sales)
        deflator = inputs.consumer_prices(self.deflator) if self.deflator else None
        if not dataset.connection.execute(f"FROM {dataset.table('sales')} LIMIT 1").fetchall():
            if not dataset.series:
                raise InputError(f"{self.sales} holds no sales. Name a source that does.")
            for series in inputs.series(self.sales):
                inputs.record([series], "rescaled them as a published index")
                yield partial(_published, series, deflator, self)
            return
        # Temporary tables belong to their cursor, so they meet no others and go when it closes.
        with closing(dataset.connection.cursor()) as connection:
            pairing = Pairing(self, dataset, connection)
            methods = self._methods_for(pairing)
            days = every_day(pairing.first_day, pairing.last_day)
            calendar = Calendar.of(self.period, self._periods(days, pairing, inputs), deflator)
            by_size = sorted(pairing.areas, key=lambda area: -area.n_sales)
            largest = {area.name for area in by_size[: self.evidence_areas]}
            for area, marked in pairing.pairs(days, calendar.periods):
                yield AreaJob(self, methods, calendar, area, marked, area.name in largest)

    def finish(self, parts: Sequence[Rows]) -> Rows:
        rows = super().finish(parts)
        return {
            table.name: rows[table.name].sort_values(list(table.key), ignore_index=True)
            for table in self.tables
        }

    def _methods_for(self, pairing: Pairing) -> list[str]:
        methods = self.chosen_methods(has_weights=pairing.has_weights)
        for name in methods:
            if name in METHODS and METHODS[name].uses_asset_weight and not pairing.has_weights:
                raise InputError(
                    f"{name} needs weights, and {self.sales} has none. "
                    "Name its `weight` column, or choose another method."
                )
        return methods

    def _periods(self, days: Days, pairing: Pairing, inputs: Inputs) -> Days:
        if self.period != "trading_days":
            periods = np.unique(period_start(days, self.period))
        elif self.calendar is None:
            periods = pairing.days_with_sales()
        else:
            market = inputs.series(self.calendar)[0]
            periods = np.intersect1d(market.periods[np.isfinite(market.values)], days)
            if market.frequency != "daily" or not periods.size:
                raise InputError(
                    f"{self.calendar} has no daily values from {days[0]} to {days[-1]}, when the "
                    "sales took place. Name another calendar, or none."
                )
        if periods.size > MOST_PERIODS:
            raise InputError(
                f"{self.sales} runs from {days[0]} to {days[-1]}: {periods.size:,} periods, and "
                f"at most {MOST_PERIODS:,} can be solved. Set a start, an end or a longer period."
            )
        return periods


def _published(series: Series, deflator: Series | None, settings: IndexSettings) -> Rows:
    return {PRICE_INDEX.name: published_rows(series, deflator, settings)}
