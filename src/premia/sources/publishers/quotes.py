"""Files of quotes from Yahoo Finance and Stooq."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from premia.core.raw import RawFile
from premia.sources.files.headings import price_column
from premia.sources.files.series_base import PricesFile
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, Table, open_table
from premia.sources.tabular.cells import simplified
from premia.sources.tabular.wide import SERIES, adjusted_close

_CLOSES = ("Adj Close", "Close", "Zamkniecie")


class _Quotes(PricesFile):
    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            columns = _closes_by_ticker(table) or {"price": _close(table)}
            by = table.find(*SERIES) if len(columns) == 1 else None
            self._stage_prices(self._dated(table, stage, columns, by=by), table, stage)


def _close(table: Table) -> int:
    found = price_column(table)
    # yfinance writes "Price" above its dates.
    return table.require(*_CLOSES) if found is None or found == table.date_column else found


def _closes_by_ticker(table: Table) -> dict[str, int]:
    """For several tickers, yfinance repeats each column's name and puts the ticker next to it."""
    found: dict[str, int] = {}
    for close in reversed(_CLOSES):
        columns = (
            at for at, name in enumerate(table.names) if simplified(name) == simplified(close)
        )
        found |= {table.captions(at)[0]: at for at in columns if table.captions(at)}
    return found if len(found) > 1 else {}


class Yahoo(_Quotes):
    """Quotes from Yahoo Finance or yfinance: `Adj Close` if there is one, or `Close`."""

    kind: ClassVar[str] = "yahoo"
    serves = ("portfolios", "series")

    def terms(self) -> tuple[bool, str]:
        return True, "Yahoo Finance."

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        if not table or not table.has("Open", "High", "Low", "Close"):
            return None
        dates = table.sample(table.date_column or 0)
        signs = (
            table.has("Adj Close") or table.has("Stock Splits"),
            table.has_tickers,
            re.search(r":\d\d[-+]\d\d:\d\d$", dates[0]),
        )
        return {} if any(signs) else None


class Stooq(_Quotes):
    """Stooq's quotes: `Close`."""

    kind: ClassVar[str] = "stooq"
    serves = ("portfolios", "series")

    def terms(self) -> tuple[bool, str]:
        return True, "Stooq."

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        languages = (("Open", "High", "Low", "Close"), ("Otwarcie", "Zamkniecie"))
        if table is None or adjusted_close(table) is not None:
            return None  # Stooq has no such column, so it is another vendor's plain file.
        return {} if any(table.has(*names) for names in languages) else None
