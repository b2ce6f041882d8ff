"""Finding the series that a study's settings refer to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.core.series import Role, Series
from premia.core.wording import suggestion

_STEEPEST_DEFLATION = 0.75
"""American prices have fallen by at most 16% in a year, in 1921."""


def source_of(reference: str) -> str:
    """The source in a reference, which is `source` or `source/series`."""
    return reference.partition("/")[0]


@dataclass(frozen=True)
class Inputs:
    """Staged data by source name."""

    datasets: Mapping[str, Dataset]

    def dataset(self, reference: str) -> Dataset:
        return self.datasets[source_of(reference)]

    def series(self, reference: str) -> list[Series]:
        """The series named, or else the source's main ones, named as result tables show them.

        That name is the source's alone if the source has just one main series, and otherwise
        `source/series`.
        """
        source, _, wanted = reference.partition("/")
        held = self.datasets[source].series
        found = [one for one in held if (one.name == wanted if wanted else one.is_main)]
        if not found and wanted:
            advice = suggestion(wanted, (one.name for one in held))
            raise InputError(f'Source {source} has no series "{wanted}". {advice}')
        if not found:
            raise InputError(f"Source {source} holds no time series. Name a source that does.")
        if len(found) == 1 and not wanted:
            return [replace(found[0], name=source)]
        return [replace(one, name=f"{source}/{one.name}") for one in found]

    def returns(self, reference: str) -> list[Series]:
        """The same as one-period returns; see `Series.as_returns`."""
        return [one.as_returns() for one in self.series(reference)]

    def with_role(self, reference: str, role: Role) -> Series | None:
        """The series of the reference's source that plays this role, if any does."""
        return next((one for one in self.dataset(reference).series if one.role == role), None)

    def one(self, reference: str, role: Role) -> Series:
        """The series named; else the source's series in this role; else its only one."""
        if "/" not in reference and (cast := self.with_role(reference, role)):
            return replace(cast, name=reference)
        first, *others = self.series(reference)
        if others or ("/" not in reference and first.role not in (None, role)):
            raise InputError(
                f"Source {reference} has no series marked as {role.replace('_', ' ')}. Use "
                f'other data or, in premia.toml, name one of its series as "{reference}/SERIES".'
            )
        return first

    def consumer_prices(self, reference: str) -> Series:
        """The price level that a study deflates by."""
        prices = self.one(reference, "consumer_prices")
        if prices.measure != "price" or prices.frequency in ("daily", "weekly"):
            raise InputError(
                f"{reference} is not a monthly, quarterly or annual price level. Name a deflator "
                'that is, such as "cpi".'
            )
        known = prices.take(np.isfinite(prices.values))
        if (falls := known.values[1:] < _STEEPEST_DEFLATION * known.values[:-1]).any():
            month = known.periods[falls.argmax() + 1].astype("datetime64[M]")
            raise InputError(
                f"{reference} falls by over a quarter in {month}, so it is a rate of inflation or "
                "changes its base there. Deflate by a price level on one base."
            )
        return prices

    def risk_free(self, reference: str, beside: Series | None = None) -> Series:
        """The risk-free return earned over each period, which for days is `beside`'s."""
        series = self.one(reference, "risk_free")
        is_daily = beside is not None and beside.frequency == series.frequency == "daily"
        per_year = beside.per_year if beside and is_daily else series.per_year
        if series.measure != "annual_rate":
            if series.per_year > 1.1 * per_year:
                raise InputError(
                    f"{reference} earns a return on {series.per_year} days a year and the assets "
                    f"on {per_year}, so interest would be lost. Give it as a yearly rate, or "
                    "compounded to the assets' days."
                )
            return series.as_returns()
        per_period = series.values / per_year
        return replace(series, measure="return", values=per_period).as_returns()
