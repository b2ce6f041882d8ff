"""Amit Goyal's workbook for Welch and Goyal (2008), or a CSV file of its monthly sheet."""

from collections.abc import Sequence
from typing import Any, ClassVar

from premia.core.raw import RawFile
from premia.sources.files.series_base import ReturnsFile
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, open_table

_SHEET = "Monthly"


class GoyalWelch(ReturnsFile):
    """The S&P 500's returns with and without dividends, and the bill's, from Goyal's workbook."""

    kind: ClassVar[str] = "goyal_welch"
    serves = ("market", "risk_free", "portfolios", "series")

    def terms(self) -> tuple[bool, str]:
        return False, "Amit Goyal's data for Welch and Goyal (2008), Review of Financial Studies."

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table(_SHEET)
        editions = (("CRSP_SPvw",), ("ret", "retx", "d12", "Rfree"))
        return {} if table and any(table.has(*names) for names in editions) else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self, sheet=_SHEET) as table:
            columns = {
                "return": table.require("return", "CRSP_SPvw", "ret"),
                "return_ex_dividends": table.require("return_ex_dividends", "CRSP_SPvwx", "retx"),
                "risk_free": table.find("risk_free", "Rfree", "rf"),
            }
            self._stage_market(table, stage, columns)
