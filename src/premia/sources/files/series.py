"""Plain files of time series: a date, and a column for each series."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.core.series import Frequency, Measure, Role, Series
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, Table, open_table
from premia.sources.tabular.cells import simplified
from premia.sources.tabular.series import DatedColumn, Floats, read_series
from premia.sources.tabular.table import warn
from premia.sources.tabular.units import (
    Units,
    bill_returns,
    refuse_impossible,
    settle_measure,
    settle_units,
)
from premia.sources.tabular.wide import SERIES, adjusted_close, number_columns, series_columns

from .base import FileSource
from .headings import excess_by_heading, warn_of_income_left_out

RETURN = ("return", "returns", "ret", "total_return", "vwretd", "simple_return", "log_return")
EX_DIVIDENDS = ("return_ex_dividends", "vwretx", "retx", "price_return")
EXCESS = ("excess_return", "excess_returns", "exret")
RISK_FREE = ("risk_free", "rf", "rfree", "t30ret", "risk_free_rate", "risk_free_return", "tbill")
PRICE = ("price", "adj_close", "adjusted_close", "prices", "close", "close/last", "level", "nav")

# French's codes turn up in every file cut from his, and no true return is just so.
_NO_RETURN = (-99.99, -999.0)


class SeriesFile(FileSource):
    """The keys of every file of time series."""

    frequency: Frequency | None = None
    """By default it is read from the dates. This never resamples: each period needs one row."""


class ReturnsFile(SeriesFile):
    """The keys of every file that may hold returns."""

    units: Units | None = None
    """How returns are written: 1% is 0.01 as `decimal`, 1 as `percent`, 1.01 as `gross` and
    0.00995 as `log`. By default decimals, unless the file shows that they are percent."""

    def _stage_market(self, table: Table, stage: Stage, columns: Mapping[str, int | None]) -> None:
        """Stage `return`, `return_ex_dividends` and, if there is a column for it, `risk_free`."""
        present = {name: at for name, at in columns.items() if at is not None}
        read = read_series(table, stage, present, self.frequency, missing=_NO_RETURN)
        values = settle_units(read, self.units, table, stage, bill="risk_free")
        roles: tuple[Role, ...] = ("market", "market_ex_dividends", "risk_free")
        series = []
        for column, decimals, role in zip(read, values, roles, strict=False):
            if role != "risk_free":
                _require_values([column], table)
            refuse_impossible(column, decimals, table, is_price=False)
            series.append(_series(column, decimals, "return", role, is_main=role == "market"))
        stage.add_series([one for one in series if one.values.size])


class Market(ReturnsFile):
    """A market's returns with and without dividends: `date,vwretd,vwretx`, and perhaps `rf`."""

    kind: ClassVar[str] = "market"
    serves = ("market", "series")
    is_general = True

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return (
            {} if table and None not in (table.find(*RETURN), table.find(*EX_DIVIDENDS)) else None
        )

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            if table.find("vwretd", *RETURN, "market") is None and price_column(table) is not None:
                raise InputError(
                    f"{table.name}: it holds prices, but a market is its returns with and without "
                    "dividends. Give a file of date,vwretd,vwretx, or CRSP's, Goyal's or Shiller's."
                )
            columns = {
                "return": table.require("vwretd", *RETURN, "market"),
                "return_ex_dividends": table.require("vwretx", *EX_DIVIDENDS),
                "risk_free": table.find(*RISK_FREE),
            }
            self._stage_market(table, stage, columns)


class RiskFree(ReturnsFile):
    """A risk-free return: `date,rf`."""

    kind: ClassVar[str] = "risk_free"
    serves = ("risk_free", "series")
    is_general = True
    flag_prefix: ClassVar[str] = "--risk-free-"

    measure: Literal["return", "annual_rate"] | None = None
    """`return` if a value is earned over its own period, as by default; or else `annual_rate`."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and number_columns(table) == [table.find(*RISK_FREE)] else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            at, numeric = table.find("rf", *RISK_FREE), number_columns(table)
            if at is None and len(numeric) != 1:
                raise table.lacks("rf")
            at = numeric[0] if at is None else at
            [read] = read_series(
                table, stage, {"risk_free": at}, self.frequency, missing=_NO_RETURN
            )
            _require_values([read], table)
            is_per_period = self.measure and self.measure == "return"
            values = bill_returns(read, self.units, table, stage, is_per_period=is_per_period)
            refuse_impossible(read, values, table, is_price=False)
        stage.add_series([_series(read, values, self.measure or "return", "risk_free")])


class _Selected(SeriesFile):
    """A file with a column for each series, or with one column of values and one of names."""

    select: tuple[str, ...] = ()
    """The columns to read. By default the one that the kind names, or else all of numbers."""

    def _read(
        self,
        table: Table,
        stage: Stage,
        role: str,
        named: int | None,
        missing: Sequence[float] = (),
    ) -> list[DatedColumn]:
        """`named` is the column that the kind looks for as `role`, if the file has it."""
        by = table.find(*SERIES)
        if self.select:
            columns = {table.names[at]: at for at in map(table.named, self.select)}
        elif named is not None:
            columns = {role: named}
        else:
            columns = series_columns(table, stage)
        if not columns:
            raise table.lacks(role)
        by = by if len(columns) == 1 else None
        read = read_series(table, stage, columns, self.frequency, missing=missing, by=by)
        _require_values(read, table)
        if empty := [one.name for one in read if not one.known.size]:
            problem = f"left out for having no values: {', '.join(empty[:10])}."
            warn(stage, "no_empty_columns", "columns", problem)
        return [one for one in read if one.known.size]


class Prices(_Selected):
    """Prices or index levels: `date,price`, or a column for each series."""

    kind: ClassVar[str] = "prices"
    serves = ("series",)
    is_general = True

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and price_column(table) is not None else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            named = price_column(table)
            read = self._read(table, stage, "price", named)
            if named is not None and not self.select:
                warn_of_income_left_out(table, named, stage)
            stage.add_series(price_series(read, table))


class Returns(_Selected, ReturnsFile):
    """Returns: `date,return`, or a column for each series."""

    kind: ClassVar[str] = "returns"
    serves = ("series",)
    is_general = True

    measure: Literal["return", "excess_return"] | None = None
    """`excess_return` if the risk-free return has been taken off. By default the headings tell."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and table.find(*RETURN, *EXCESS) is not None else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            is_excess = table.find(*RETURN) is None and table.find(*EXCESS) is not None
            names = EXCESS if is_excess else RETURN
            read = self._read(table, stage, names[0], table.find(*names), _NO_RETURN)
            measure = self.measure or ("excess_return" if is_excess else None)
            stage.add_series(_return_series(read, measure, self.units, table, stage))


class Portfolios(_Selected, ReturnsFile):
    """Several series, of returns or of prices: `date`, and a column for each."""

    kind: ClassVar[str] = "portfolios"
    serves = ("portfolios", "series")
    is_general = True

    measure: Literal["return", "excess_return", "price", "other"] | None = None
    """What the values are. By default returns or prices, whichever they show themselves to be.
    `other` takes them as they stand, as for a discount factor."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        return {}

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            implied, named = _values_of_long_file(table)
            read = self._read(table, stage, implied or "return", named, _NO_RETURN)
            # A bill in percent wanders as a price does, so it has no say.
            assets = [one for one in read if one.name != _bill_among(read, table)]
            measure = self.measure or (
                "return" if self.units else implied or settle_measure(assets, table)
            )
            if measure == "price":
                stage.add_series(price_series(read, table))
            elif measure == "other":
                stage.add_series([_series(one, one.values, measure) for one in read])
            else:
                stated = measure if self.measure else None
                stage.add_series(_return_series(read, stated, self.units, table, stage))


def price_column(table: Table) -> int | None:
    """A close that is not adjusted would turn each split into a crash, so it comes last."""
    named = table.find(*PRICE)
    is_chosen = named is not None and (
        simplified(table.names[named]) == "price"
        or named in map(table.named, table.options.columns.values())
    )
    adjusted = None if is_chosen else adjusted_close(table)
    return named if adjusted is None else adjusted


def _values_of_long_file(table: Table) -> tuple[Literal["return", "price"] | None, int | None]:
    """In a file with a row for each date and series, what the values are and where."""
    if table.find(*SERIES) is None:
        return None, None
    if (at := table.find(*RETURN)) is not None:
        return "return", at
    return (None, None) if (at := price_column(table)) is None else ("price", at)


def price_series(read: Sequence[DatedColumn], table: Table) -> list[Series]:
    _require_values(read, table)
    for column in read:
        if column.had_percent_signs:
            raise InputError(
                f"{table.name}: {column.heading} has percent signs, so it holds no prices. "
                f"If it holds returns, set {table.options.spell('measure', 'return')}."
            )
        refuse_impossible(column, column.values, table, is_price=True)
    return [_series(one, one.values, "price") for one in read if one.known.size]


def _bill_among(read: Sequence[DatedColumn], table: Table) -> str | None:
    """A column called rf among others is the file's risk-free return, and not one more asset."""
    at = table.find(*RISK_FREE) if len(read) > 1 else None
    return None if at is None else table.names[at]


def _return_series(
    read: Sequence[DatedColumn],
    stated: Measure | None,
    units: Units | None,
    table: Table,
    stage: Stage,
) -> list[Series]:
    bill, series = _bill_among(read, table), []
    excess = (
        [] if stated else excess_by_heading([one for one in read if one.name != bill], table, stage)
    )
    for column, values in zip(
        read, settle_units(read, units, table, stage, bill=bill), strict=True
    ):
        if column.name == bill:
            series.append(_series(column, values, "return", "risk_free", is_main=False))
            continue
        measure = stated or ("excess_return" if column.name in excess else "return")
        if measure == "return":
            refuse_impossible(column, values, table, is_price=False)
        series.append(_series(column, values, measure))
    return series


def _series(
    column: DatedColumn,
    values: Floats,
    measure: Measure,
    role: Role | None = None,
    *,
    is_main: bool = True,
) -> Series:
    whole = Series(column.name, measure, column.frequency, column.periods, values, role, is_main)
    return whole.trimmed()


def _require_values(read: Sequence[DatedColumn], table: Table) -> None:
    if not any(one.known.size for one in read):
        raise InputError(f"{table.name}: {read[0].heading} has no values. Export the file again.")
