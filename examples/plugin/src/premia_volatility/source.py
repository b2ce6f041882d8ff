"""Monthly returns in a JSON object, such as {"2024-01": 0.012, "2024-02": -0.02}."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from premia.plugins import Fetcher, Glance, InputError, LocalPath, RawFile, Series, Source, Stage


class JsonReturns(Source):
    """Monthly returns as decimals in a JSON object, by month."""

    kind = "json_returns"
    serves = ("series",)

    path: LocalPath
    """The file."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        return {} if re.match(r'\s*\{\s*"\d{4}-\d\d"', glance.text) else None

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        return [fetcher.local(self.path)]

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        try:
            by_month = dict(sorted(json.loads(files[0].path.read_bytes()).items()))
            periods = np.array(list(by_month), "datetime64[M]").astype("datetime64[D]")
            values = np.array(list(by_month.values()), float)
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(
                f'{files[0].name}: {error}. Write it as {{"2024-01": 0.01}}.'
            ) from None
        stage.add_series([Series("return", "return", "monthly", periods, values)])
