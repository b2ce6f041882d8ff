"""CRSP stock files of five million rows: loading them, and a study of every security.

Times are CPU seconds over all threads, so that they scale to a longer file or to more cores.
"""

import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from premia.core.database import connect, literal
from premia.core.raw import RawFile
from premia.sources.direct import loaded
from premia.sources.publishers.crsp import CrspStocks
from premia.sources.stage import Stage
from premia.sources.tabular import Date, Number, ReaderOptions, open_table
from premia.studies.inputs import Inputs
from premia.studies.mean_ratio import MeanRatio
from premia.studies.wealth import Wealth

from .measure import Comparison, apart, cpu_seconds, peak_gigabytes

ROWS = 5_000_000
_PERIODS_LISTED = {"monthly": 200, "daily": 2_500}
_STUDIES = {"Mean ratio": MeanRatio, "Wealth": Wealth}

_DRAWS = """
WITH drawn AS (
    SELECT
        range AS n,
        range // $periods AS security,
        range % $periods AS age,
        round((hash(range) % 40001) / 1e5 - 0.19, 6) AS move,
        5 + hash(range, 2) % 800 / 8 AS price,
        hash(range, 1) % 100 AS luck
    FROM range($rows)
)
"""
# A legacy export with its usual faults: letter codes, midpoints, repeated rows and delistings.
_MONTHLY = """
SELECT
    10000 + security AS PERMNO,
    strftime(last_day(DATE '1926-01-01' + to_months(security % 989 + age)), '%Y%m%d') AS date,
    if(security % 10 = 0, 73, 11) AS SHRCD,
    if(age = $periods - 1, move, NULL) AS DLRET,
    price * if(luck < 20, -1, 1) AS PRC,
    if(age = 0, 'C', round(move + 0.003, 6)::VARCHAR) AS RET,
    100 + hash(security) % 90000 AS SHROUT,
    if(age = 0, 'C', move::VARCHAR) AS RETX
FROM (SELECT *, unnest(if(luck = 0, [1, 2], [1])) FROM drawn)
"""
# A clean CIZ export, of weekdays.
_DAILY = """
SELECT
    10000 + security AS permno,
    DATE '1926-01-04' + (7 * (security % 4001 + age // 5) + age % 5)::INT AS dlycaldt,
    round(move / 10 + 0.0001, 6) AS dlyret,
    round(move / 10, 6) AS dlyretx,
    price AS dlyprc,
    price * (100 + hash(security) % 90000) AS dlycap
FROM drawn
"""


def write_export(path: Path, frequency: str, rows: int) -> None:
    query = _DRAWS + (_MONTHLY if frequency == "monthly" else _DAILY)
    with closing(connect()) as connection:
        sizes = {"rows": rows, "periods": _PERIODS_LISTED[frequency]}
        connection.execute(f"COPY ({query}) TO {literal(path)} (HEADER)", sizes)


def load_and_study(path: Path) -> dict[str, float]:
    """The cost of each step, and the peak gigabytes of loading. No memory limit is set."""
    began = time.process_time()
    with loaded({"crsp": CrspStocks(path=path)}) as datasets:
        costs = {"load": time.process_time() - began}
        costs["peak"] = peak_gigabytes()
        if datasets["crsp"].security_frequency == "daily":
            for name, study in _STUDIES.items():
                work = partial(study(series="crsp/securities").run, Inputs(datasets))
                costs[name] = cpu_seconds(work)
    return costs


def read_both_ways(path: Path) -> tuple[float, float]:
    """A table of typed columns from Premia's reader, and from DuckDB's with no checks."""

    def with_premia() -> None:
        file = RawFile(path.name, path, str(path))
        with closing(connect()) as connection, open_table(file, ReaderOptions()) as table:
            fields = {
                name: Date(at) if at == table.date_column else Number(at)
                for at, name in enumerate(table.names)
            }
            table.load(Stage("crsp", connection, "memory"), "read", fields)

    def with_duckdb() -> None:
        with closing(connect()) as connection:
            connection.execute(f"CREATE TEMP TABLE read AS FROM read_csv({literal(path)})")

    ours, theirs = (min(map(cpu_seconds, [way] * 2)) for way in (with_premia, with_duckdb))
    return ours, theirs


def _in_step(work: str, whole: float, fifth: float) -> Comparison:
    baseline = "five times a fifth of the rows"
    return Comparison(work, baseline, whole, 5 * fifth, "at most", 1.25, unit="CPU s")


def run(rows: int = ROWS) -> Iterator[Comparison]:
    with TemporaryDirectory(prefix="premia-") as folder:
        path = Path(folder) / "stocks.csv"
        for frequency, periods in _PERIODS_LISTED.items():
            costs = []
            for size in (rows // 5, rows):
                apart(write_export, path, frequency, size)
                costs.append(apart(load_and_study, path))
            fifth, whole = costs
            work = f"CRSP {frequency} file of {rows:,} rows to its markets"
            each = f"{whole['load'] / rows * 1e6:.2g} s a million"
            yield _in_step(f"{work} ({each})", whole["load"], fifth["load"])
            peak = f"{work}, peak memory"
            yield Comparison(peak, "the budget", whole["peak"], 2, "at most", 1, unit="GB")
            for name in (one for one in _STUDIES if one in whole):
                count = rows // periods
                work = f"{name} of {count:,} securities of {periods:,} days"
                each = f"{whole[name] / count * 1e3:.2g} ms each"
                yield _in_step(f"{work} ({each})", whole[name], fifth[name])
        ours, theirs = apart(read_both_ways, path)
    work = f"Reading a clean CSV file of {rows:,} rows"
    yield Comparison(work, "DuckDB's `read_csv`", ours, theirs, "at most", 2, unit="CPU s")
