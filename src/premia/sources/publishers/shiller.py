"""Robert Shiller's workbook ie_data.xls, or a CSV copy of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.core.series import Series, months_later
from premia.sources.files.series_base import SeriesFile
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, open_table
from premia.sources.tabular.impossible import refuse_impossible

CAUTION = (
    "Shiller's prices are monthly averages of daily closes, which induces autocorrelation in "
    "returns and understates their variance."
)
_SHEET = "Data"
# The workbook also has columns called Price and Dividend, but those are in real terms.
_PRICE = ("P", "SP500", "S&P Comp. P", "S&P Composite")
_DIVIDEND = ("D", "Dividend D", "Dividend")


class Shiller(SeriesFile):
    """The S&P Composite since 1871: returns built from its prices and dividends, and the CPI."""

    kind: ClassVar[str] = "shiller"
    serves = ("market", "portfolios", "series")

    def terms(self) -> tuple[bool, str]:
        return False, "Robert J. Shiller's data for Irrational Exuberance."

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table(_SHEET)
        groups = (
            _PRICE,
            _DIVIDEND,
            ("CPI", "Consumer Price Index"),
            ("E", "Earnings", "Earnings E"),
        )
        return {} if table and all(any(map(table.has, names)) for names in groups) else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self, sheet=_SHEET) as table:
            columns = {
                name: table.require(*names, name)
                for name, names in (("price", _PRICE), ("dividend", _DIVIDEND))
            }
            if (at := table.find("cpi", "Consumer Price Index")) is not None:
                columns["cpi"] = at
            # Some copies write a value that is not yet known as 0.
            read = self._dated(table, stage, columns, missing=[0])
            for column in read:
                refuse_impossible(column, column.values, table, is_price=True)
        prices, dividends, *cpi = read
        if prices.frequency != "monthly":
            raise InputError(f"{table.name}: its rows are not monthly. Use Shiller's monthly data.")
        price = Series(
            "price", "price", "monthly", prices.periods, prices.values, None, False, CAUTION
        )
        before = price.at(months_later(price.periods, -1))
        gain = replace(price, measure="return", values=price.values / before - 1)
        # The dividend is a yearly rate, of which a month gets a twelfth.
        total = gain.values + dividends.values / 12 / before
        series = [
            replace(gain, name="return", values=total, role="market", is_main=True),
            replace(gain, name="return_ex_dividends", role="market_ex_dividends"),
            price,
            *(
                Series("cpi", "price", "monthly", one.periods, one.values, "consumer_prices", False)
                for one in cpi
            ),
        ]
        stage.add_series([one.trimmed() for one in series if np.isfinite(one.values).any()])
