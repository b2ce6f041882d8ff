"""Reading FRED's CSV files, with the values as published."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.sources.stage import Stage
from premia.sources.tabular import Date, Number, ReaderOptions, open_table
from premia.sources.tabular.whole_text import DOWNLOAD_AGAIN, published_text

_ROW = r"[0-9]{4}-[0-9]{2}-[0-9]{2},(?:-?[0-9]+(?:\.[0-9]+)?|\.?)"
_AS_PUBLISHED = re.compile(rf"(?i:observation_date|date),(\w+)\n((?:{_ROW}\n)*+)([^\n]*)")


@dataclass(frozen=True)
class Observations:
    """`series` is the name that the file gives itself, if it gives one."""

    series: str | None
    periods: NDArray[np.datetime64]
    values: NDArray[np.float64]


def read_csv(
    file: RawFile, wanted: str | None, options: ReaderOptions, stage: Stage
) -> Observations:
    """FRED's own layout is read strictly; a file saved some other way, by the general reader."""
    found = _AS_PUBLISHED.fullmatch(published_text(file, options))
    if not found:
        return _read_resaved(file, wanted, options, stage)
    name, whole, unended = found.groups()
    rows = [line.partition(",")[::2] for line in (whole + unended).splitlines()]
    if unended and (not re.fullmatch(_ROW, unended) or _is_cut([text for _, text in rows[-13:]])):
        raise InputError(
            f"{file.name}, line {len(rows) + 1}: the file is truncated inside a row. "
            + DOWNLOAD_AGAIN
        )
    if any(getattr(options, key) != default for key, default in ReaderOptions()):
        return _read_resaved(file, wanted, options, stage)
    try:
        periods = np.array([date for date, _ in rows], dtype="datetime64[D]")
    except ValueError:
        return _read_resaved(file, wanted, options, stage)  # It names the line.
    values = np.array([np.nan if text in ("", ".") else float(text) for _, text in rows])
    return Observations(name.upper(), periods, values)


def _is_cut(values: list[str]) -> bool:
    """Whether the last value is shorter than the fixed decimals of those before it allow."""
    decimals = [len(value.partition(".")[2]) for value in values[:-1] if value not in ("", ".")]
    is_fixed = len(decimals) > 5 and len(set(decimals)) == 1
    return is_fixed and values[-1] != "." and len(values[-1].partition(".")[2]) < decimals[0]


def _read_resaved(
    file: RawFile, wanted: str | None, options: ReaderOptions, stage: Stage
) -> Observations:
    with open_table(file, options) as table:
        date = table.require("date", "observation_date")
        others = [at for at, name in enumerate(table.names) if name and at != date]
        others = [at for at in others if table.kinds[at] != "text"] or others
        column = table.find("value", *filter(None, [wanted]))
        if column is None and len(others) != 1:
            raise table.lacks("value")
        name = table.names[others[0]].upper() if column is None else wanted
        fields = {
            "period": Date(date),
            "value": Number(others[0] if column is None else column, missing=(".",)),
        }
        # The reader makes decimals of cells with a percent sign; FRED would have left them be.
        scale = 100 if table.load(stage, "fred_rows", fields).percent else 1
    rows = stage.connection.execute(
        "SELECT period, coalesce(value, 'NaN'::DOUBLE) AS value FROM fred_rows"
    ).fetchnumpy()
    stage.connection.execute("DROP TABLE fred_rows")
    periods = np.asarray(rows["period"]).astype("datetime64[D]")
    return Observations(name, periods, scale * np.asarray(rows["value"]))
