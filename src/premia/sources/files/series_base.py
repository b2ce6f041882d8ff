"""What every reader of a user's time series shares: its keys, and staging what it has read."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal, get_args

from premia.core.errors import InputError
from premia.core.series import Frequency, Measure, Role, Series
from premia.core.settings import End, Start
from premia.sources.stage import Stage
from premia.sources.tabular import Table
from premia.sources.tabular.impossible import refuse_impossible
from premia.sources.tabular.series import DatedColumn, Floats, read_series
from premia.sources.tabular.units import Units, settle_units

from . import measures
from .base import FileSource

# French's codes turn up in every file cut from his, and no true return is just so.
NO_RETURN = (-99.99, -999.0)


class SeriesFile(FileSource):
    """The keys of every file of time series."""

    version: ClassVar[int] = 2

    frequency: Frequency | None = None
    """By default it is read from the dates. This never resamples: each period needs one row."""
    first_date: Start | None = None
    """Rows dated before this are left out, and need not be possible prices or returns."""
    last_date: End | None = None
    """Rows dated after this are left out."""

    def _dated(
        self,
        table: Table,
        stage: Stage,
        columns: Mapping[str, int],
        missing: Sequence[float] = (),
        by: int | None = None,
    ) -> list[DatedColumn]:
        span = (self.first_date, self.last_date)
        read = read_series(table, stage, columns, self.frequency, missing=missing, by=by, span=span)
        stage.headings |= {one.name: one.group or one.heading for one in read}
        return read

    def _spell_measure(self, measure: measures.Stated) -> str:
        """The flag changes a file's kind if it must; premia.toml has to be told."""
        field = type(self).model_fields.get("measure")
        allowed = get_args(get_args(field.annotation)[0]) if field else ()
        setting = self.spell("measure", measure)
        return setting if measure in allowed else f'kind = "portfolios" and {setting}'


class ReturnsFile(SeriesFile):
    """The keys of every file that may hold returns."""

    units: Units | None = None
    """How returns are written: 1% is 0.01 as `decimal`, 1 as `percent`, 1.01 as `gross`,
    0.00995 as `log`, 0.995 as `log_percent` and 100 as `basis_points`. By default decimals, unless
    the file shows otherwise."""

    def _stage_market(self, table: Table, stage: Stage, columns: Mapping[str, int | None]) -> None:
        """Stage `return`, `return_ex_dividends` and, if there is a column for it, `risk_free`."""
        present = {name: at for name, at in columns.items() if at is not None}
        read = self._dated(table, stage, present, NO_RETURN)
        values = settle_units(read, self.units, table, stage, bill="risk_free")
        roles: tuple[Role, ...] = ("market", "market_ex_dividends", "risk_free")
        series = []
        for column, decimals, role in zip(read, values, roles, strict=False):
            if role != "risk_free":
                require_values([column], table)
            refuse_impossible(column, decimals, table, is_price=False)
            series.append(as_series(column, decimals, "return", role, is_main=role == "market"))
        stage.add_series([one for one in series if one.values.size])


class PricesFile(SeriesFile):
    """The keys of every file that is taken for prices."""

    measure: Literal["price"] | None = None
    """Confirms that the values are prices, where a heading or title suggests a rate."""

    def _stage_prices(self, read: Sequence[DatedColumn], table: Table, stage: Stage) -> None:
        if not (self.measure or "price" in map(str.lower, self.columns)):
            measures.refuse_rates(read, table, self._spell_measure)
        stage.add_series(price_series(read, table, self._spell_measure))


def price_series(
    read: Sequence[DatedColumn], table: Table, spell: measures.Spelling
) -> list[Series]:
    require_values(read, table)
    for column in read:
        if column.had_percent_signs:
            raise InputError(
                f"{table.name}: {column.heading} has percent signs, so it holds no prices. "
                f"If it holds returns, set {spell('return')}."
            )
        refuse_impossible(column, column.values, table, is_price=True)
    return [as_series(one, one.values, "price") for one in read if one.known.size]


def as_series(
    column: DatedColumn,
    values: Floats,
    measure: Measure,
    role: Role | None = None,
    *,
    is_main: bool = True,
) -> Series:
    whole = Series(column.name, measure, column.frequency, column.periods, values, role, is_main)
    return whole.trimmed()


def require_values(read: Sequence[DatedColumn], table: Table) -> None:
    if not any(one.known.size for one in read):
        raise InputError(f"{table.name}: {read[0].heading} has no values. Export the file again.")
