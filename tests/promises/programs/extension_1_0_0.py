"""The program that the manual of 1.0.0 gives for a source and a study of one's own."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from premia.core.catalogue import OK, Table, number, status, text
from premia.core.raw import RawFile
from premia.core.series import Series
from premia.sources.base import Source
from premia.sources.direct import loaded
from premia.sources.fetch import Fetcher
from premia.sources.stage import Stage
from premia.studies.base import Job, Rows, Study
from premia.studies.inputs import Inputs


class JsonReturns(Source):
    """Monthly returns in a JSON object, by month."""

    kind = "json_returns"
    path: Path
    """The file."""

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        return [fetcher.local(self.path)]

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        months, values = zip(*json.loads(files[0].path.read_bytes()).items(), strict=True)
        periods = np.array(months, "datetime64[D]")
        stage.add_series([Series("return", "return", "monthly", periods, np.array(values))])


DEVIATION = number("deviation", "The standard deviation.", "decimal per period", low=0)
COLUMNS = (text("series", "The returns' name."), DEVIATION, status("none"))


def volatility_rows(returns: Series) -> Rows:
    row = {"series": returns.name, "deviation": returns.values.std(ddof=1), "status": OK}
    return {"volatility": pd.DataFrame([row])}


class Volatility(Study):
    """How widely returns vary."""

    section = "volatility"
    tables = (Table("volatility", "How widely returns vary.", ("series",), COLUMNS),)
    series: str
    """The source of returns."""

    def references(self) -> tuple[str, ...]:
        return (self.series,)

    def jobs(self, inputs: Inputs, seed: int) -> Iterator[Job]:
        return (partial(volatility_rows, one) for one in inputs.returns(self.series))


Path("fund.json").write_text('{"2024-01": 0.01, "2024-02": -0.02, "2024-03": 0.04}')
with loaded({"fund": JsonReturns(path=Path("fund.json"))}) as datasets:
    rows = Volatility(series="fund").run(Inputs(datasets))
assert np.isclose(rows["volatility"]["deviation"][0], 0.03)
