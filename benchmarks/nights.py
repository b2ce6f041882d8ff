"""A thousand nights, on each of which a daily price arrives and 249 result rows are replaced.

The nights are the flow's own, with its tasks called directly. They take about half an hour; set
PREMIA_BENCH_NIGHTS for another number.
"""

import os
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

from premia.warehouse import publish, read_only, store

from .measure import Comparison

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.workspace import Workspace

LARGE = True
_EARLY, _FIRST_DAYS = 10, 2_500
_DAILY = """
[sources.daily]
kind = "prices"
path = "daily.csv"

[[mean_ratio]]
series = "daily"
history = "newest"
subsampling = false
"""
_QUERY = "SELECT horizon, p_value FROM results.mean_ratio ORDER BY horizon"


def run() -> Iterator[Comparison]:
    last = int(os.environ.get("PREMIA_BENCH_NIGHTS", 1_000))
    with TemporaryDirectory(prefix="premia-") as name:
        folder = Path(name)
        (folder / "late").mkdir()
        late = Workspace(folder / "late").write_files()
        late.configure(_DAILY)
        for night in range(1, _EARLY):
            _night(late, night)
        early = late.copy_to(folder / "early")
        for night in range(_EARLY, last):
            _night(late, night)
        # The two nights are run in turn and repeatedly, so that the machine treats them alike.
        rounds = [
            (*_trial(early, _EARLY, folder / "trial"), *_trial(late, last, folder / "trial"))
            for _ in range(9)
        ]
        publish_early, query_early, publish_late, query_late = np.median(rounds, axis=0)
        growth = late.home.warehouse.stat().st_size - early.home.warehouse.stat().st_size
        changed = 8 * late.value(
            "SELECT sum(n_rows) FROM meta.changes JOIN meta.columns USING (table_name) "
            f"WHERE schema_name = 'results' AND change <> 'removed' AND release_id >= {_EARLY}"
        )
    tenth = f"night {_EARLY}"
    yield Comparison(f"Publishing night {last:,}", tenth, publish_late, publish_early, "at most", 2)
    yield Comparison("A current table's query then", tenth, query_late, query_early, "at most", 2)
    yield Comparison(
        "The warehouse's growth between them",
        "the changed rows, at 8 bytes a cell",
        growth / 1e6,
        changed / 1e6,
        "at most",
        1.5,
        unit="MB",
    )


def _night(workspace: Workspace, number: int) -> None:
    days = pd.bdate_range("2000-01-03", periods=_FIRST_DAYS + number)
    prices = 100 * np.exp(np.random.default_rng(0).normal(0.0003, 0.01, len(days)).cumsum())
    pd.DataFrame({"price": prices.round(2)}, days).to_csv(
        workspace.folder / "daily.csv", index_label="date"
    )
    outcome = workspace.refresh()
    np.testing.assert_equal((outcome.kind, outcome.release_id), ("published", number))


def _trial(workspace: Workspace, number: int, scratch: Path) -> tuple[float, float]:
    """On a copy of the home: the seconds to record and publish a night, and then to query it."""
    copy, spent = workspace.copy_to(scratch), []
    os.sync()

    def clocked(step: Callable[..., None]) -> Callable[..., None]:
        def run_step(*arguments: Any) -> None:
            spent.append(_seconds(lambda: step(*arguments)))

        return run_step

    with (
        mock.patch.object(store, "commit", clocked(store.commit)),
        mock.patch.object(publish, "publish", clocked(publish.publish)),
    ):
        _night(copy, number)

    def query() -> None:
        with closing(read_only.connect(copy.home)) as connection:
            connection.execute(_QUERY).fetchall()

    querying = statistics.median(_seconds(query) for _ in range(5))
    shutil.rmtree(scratch)
    return sum(spent), querying


def _seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
