"""Plain files of time series: a date, and a column for each series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Literal

from pydantic import PrivateAttr

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.core.series import Measure
from premia.core.wording import suggestion
from premia.sources.base import Source
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, Table, open_table
from premia.sources.tabular.cells import simplified
from premia.sources.tabular.impossible import refuse_codes, refuse_impossible
from premia.sources.tabular.series import DatedColumn, month_columns
from premia.sources.tabular.table import warn
from premia.sources.tabular.units import bill_returns, cumulated_levels, settle_units
from premia.sources.tabular.wide import SERIES, number_columns, series_columns

from . import measures
from .excess import excess_columns, said_by_titles
from .headings import (
    EX_DIVIDENDS,
    EXCESS,
    PRICE,
    RETURN,
    RISK_FREE,
    VOLUME,
    price_column,
    quoted_close,
)
from .series_base import (
    NO_RETURN,
    PricesFile,
    ReturnsFile,
    SeriesFile,
    as_series,
    price_series,
    require_values,
)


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
            if said_by_titles(table) == "excess" and not self.columns:
                raise InputError(
                    f"{table.name}: its titles speak of excess returns, but a market is given by "
                    "its total returns. Add the bill back; or, if these are total returns, confirm "
                    f"{self.spell('columns', {'vwretd': table.names[columns['return']]})}."
                )


class RiskFree(ReturnsFile):
    """A risk-free return: `date,rf`."""

    kind: ClassVar[str] = "risk_free"
    serves = ("risk_free", "series")
    is_general = True
    _flag_prefix: str = PrivateAttr("--risk-free-")

    measure: Literal["return", "annual_rate"] | None = None
    """`return` if a value is earned over its own period, as by default; or else `annual_rate`."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and number_columns(table) == [table.find(*RISK_FREE)] else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            at, numeric = table.find("rf", *RISK_FREE), number_columns(table)
            if at is None and len(numeric) != 1 and not month_columns(table):
                likely = [one for one in numeric if measures.names_a_rate(table.names[one])]
                raise table.lacks("rf", likely=likely)
            columns = {table.names[one]: one for one in month_columns(table)}
            columns = columns or {"risk_free": numeric[0] if at is None else at}
            [read] = self._dated(table, stage, columns, NO_RETURN)
            require_values([read], table)
            is_per_period = self.measure and self.measure == "return"
            values = bill_returns(read, self.units, table, stage, is_per_period=is_per_period)
            refuse_impossible(read, values, table, is_price=False)
        stage.add_series([as_series(read, values, self.measure or "return", "risk_free")])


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
        read = self._dated(table, stage, columns, missing, by)
        require_values(read, table)
        if empty := [one.name for one in read if not one.known.size]:
            problem = f"left out for having no values: {', '.join(empty[:10])}."
            warn(stage, "no_empty_columns", "columns", problem)
        return [one for one in read if one.known.size]

    def _without_volumes(self, read: list[DatedColumn], stage: Stage) -> list[DatedColumn]:
        volumes = [one.name for one in read if VOLUME.are_all_of(one.heading)]
        if self.select or len(volumes) in (0, len(read)):
            return read
        problem = f"left out for holding amounts traded and not prices: {', '.join(volumes[:10])}."
        warn(stage, "no_volume_columns", "columns", problem)
        return [one for one in read if one.name not in volumes]


class Prices(_Selected, PricesFile):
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
                measures.warn_of_income_left_out(table, named, stage)
            self._stage_prices(self._without_volumes(read, stage), table, stage)


class _SelectedReturns(_Selected, ReturnsFile):
    """A file that may hold returns, total or excess."""

    excess: tuple[str, ...] = ()
    """The series that are excess returns, where the others are total returns."""

    def _stage_returns(
        self, read: Sequence[DatedColumn], stated: Measure | None, table: Table, stage: Stage
    ) -> None:
        bill, series = _bill_among(read, table), []
        assets = [one for one in read if one.name != bill]
        for column in read:
            refuse_codes(column, table)
        if not (stated or self.excess):
            measures.refuse_headed_rates(assets, table, self._spell_measure)
        excess = self._excess(assets, stated, table, stage)
        decimals = settle_units(read, self.units, table, stage, bill=bill)
        if not stated:
            own = [values for one, values in zip(read, decimals, strict=True) if one.name != bill]
            measures.refuse_lasting(assets, own, table, self._spell_measure)
        for column, values in zip(read, decimals, strict=True):
            if column.name == bill:
                series.append(as_series(column, values, "return", "risk_free", is_main=False))
            elif column.name in excess:
                series.append(as_series(column, values, "excess_return"))
            else:
                refuse_impossible(column, values, table, is_price=False)
                series.append(as_series(column, values, "return"))
        stage.add_series(series)

    def _excess(
        self, assets: Sequence[DatedColumn], stated: Measure | None, table: Table, stage: Stage
    ) -> list[str]:
        names = [one.name for one in assets]
        if stated == "excess_return":
            return names
        for name in self.excess:
            if name not in (*names, *table.names):
                advice = suggestion(name, names)
                raise InputError(f'{table.name}: excess names no series "{name}". {advice}')
        if self.excess or stated:
            return [
                one.name for one in assets if {one.name, table.names[one.position]} & {*self.excess}
            ]
        return excess_columns(assets, table, stage)


class Returns(_SelectedReturns):
    """Returns: `date,return`, or a column for each series."""

    kind: ClassVar[str] = "returns"
    serves = ("series",)
    is_general = True

    measure: Literal["return", "excess_return"] | None = None
    """`excess_return` if the risk-free return has been taken off. By default the file's titles and
    headings tell."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and table.find(*RETURN, *EXCESS) is not None else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            is_excess = table.find(*RETURN) is None and table.find(*EXCESS) is not None
            names = EXCESS if is_excess else RETURN
            read = self._read(table, stage, names[0], table.find(*names), NO_RETURN)
            measure = self.measure or ("excess_return" if is_excess and not self.select else None)
            self._stage_returns(read, measure, table, stage)


class Portfolios(_SelectedReturns):
    """Several series, of returns or of prices: `date`, and a column for each."""

    kind: ClassVar[str] = "portfolios"
    serves = ("portfolios", "series")
    is_general = True

    measure: measures.Stated | None = None
    """What the values are. By default returns or prices, whichever they show themselves to be.
    `cumulative_return` is the return since some start, and `annual_rate` an interest rate.
    `other` leaves them be, as for a discount factor."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        return {}

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            implied, named = self._named_values(table)
            read = self._read(table, stage, implied or "return", named, NO_RETURN)
            # A bill in percent wanders as a price does, so it has no say.
            assets = [one for one in read if one.name != _bill_among(read, table)]
            measure = self.measure or ("return" if self.units or self.excess else implied)
            measure = measure or measures.settle_measure(assets, table, self._spell_measure)
            if measure == "price":
                read = self._without_volumes(read, stage)
                if not self.measure:
                    measures.refuse_rates(read, table, self._spell_measure)
                stage.add_series(price_series(read, table, self._spell_measure))
            elif measure == "annual_rate":
                rates = (
                    bill_returns(c, self.units, table, stage, is_per_period=False) for c in read
                )
                stage.add_series(
                    [as_series(*both, measure) for both in zip(read, rates, strict=True)]
                )
            elif measure == "cumulative_return":
                levels = [replace(c, values=cumulated_levels(c, self.units, table)) for c in read]
                for one in levels:
                    refuse_impossible(one, one.values, table, is_price=True)
                stage.add_series([as_series(one, one.values, "price") for one in levels])
            elif measure == "other":
                stage.add_series([as_series(one, one.values, measure) for one in read])
            else:
                self._stage_returns(read, self.measure and measure, table, stage)

    def _named_values(self, table: Table) -> tuple[measures.Look | None, int | None]:
        """What the values are and where, in a file of quotes or with a row for each series."""
        if self.select:
            return None, None
        is_long = table.find(*SERIES) is not None
        if is_long and (at := table.find(*RETURN)) is not None:
            return "return", at
        is_quotes = self.measure in (None, "price", "annual_rate") and not self.units
        if is_long or (is_quotes and quoted_close(table) is not None):
            return (None, None) if (at := price_column(table)) is None else ("price", at)
        return None, None


def as_told(kind: type[Source], given: Mapping[str, Any], *, was_named: bool) -> type[Source]:
    """The user's word on what a plain file holds, and where, outranks its header's."""
    measure = given.get("measure")
    if issubclass(kind, PricesFile) and measure not in (None, "price"):
        return Portfolios
    if kind is Returns and measure not in (None, "return", "excess_return"):
        return Portfolios
    # A heading such as Price speaks for its own column alone.
    chosen = [simplified(name) for name in given.get("select", ())]
    own = map(simplified, PRICE if kind is Prices else (*RETURN, *EXCESS))
    is_other = chosen and not was_named and not measure and not set(chosen) <= set(own)
    if is_other and (kind is Returns or issubclass(kind, PricesFile)):
        return Portfolios
    return kind


def _bill_among(read: Sequence[DatedColumn], table: Table) -> str | None:
    """A column called rf among others is the file's risk-free return, and not one more asset."""
    at = table.find(*RISK_FREE) if len(read) > 1 else None
    return None if at is None else table.names[at]
