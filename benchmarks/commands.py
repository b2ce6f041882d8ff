"""Whole commands, each beside the least that its libraries cost.

The refreshes read the folder `mirror` in $PREMIA_TEST_DATA, or else the sample's files.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from premia.runtime import server
from premia.sources.sample import write_mirror

from .measure import Comparison

_PREMIA = str(Path(sys.executable).with_name("premia"))
_EMPTY_FLOW = """
import great_expectations
from prefect import flow

flow(lambda: None, name="empty")()
"""
_SQL = "SELECT source, n_rows FROM meta.sources ORDER BY source"
_BARE_QUERY = f"""
import duckdb

with duckdb.connect("home/published/premia.duckdb", read_only=True) as connection:
    for row in connection.execute("{_SQL}").fetchall():
        print(*row, sep=",")
"""


def run() -> Iterator[Comparison]:
    server.prepare_environment()
    with TemporaryDirectory(prefix="premia-") as name:
        folder = Path(name)
        mirror = Path(os.environ.get("PREMIA_TEST_DATA", name)).resolve() / "mirror"
        if not mirror.is_dir():
            mirror = folder / "mirror"
            mirror.mkdir()
            write_mirror(mirror)
        settings = {
            "PREFECT_HOME": str(folder / "prefect"),
            "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
        }
        # Prefect's temporary server keeps its database, so only its first run pays to make one.
        _time([sys.executable, "-c", _EMPTY_FLOW], folder, settings)
        yield from _nights("a temporary", folder, mirror, settings)
        running = server.Server(folder / "server", folder / "server.log")
        try:
            running.wait()
            yield from _nights("a running", folder, mirror, {"PREFECT_API_URL": running.url})
        finally:
            running.stop()
        yield _query(folder)


def _nights(
    kind: str, folder: Path, mirror: Path, settings: Mapping[str, str]
) -> Iterator[Comparison]:
    refresh = [_PREMIA, "refresh", "--home", "home", "--mirror", str(mirror)]
    rounds = []
    for _ in range(3):
        shutil.rmtree(folder / "home", ignore_errors=True)
        commands = ([sys.executable, "-c", _EMPTY_FLOW], refresh, refresh)
        seconds, said = zip(*(_time(one, folder, settings) for one in commands), strict=True)
        np.testing.assert_equal([words[:9] for words in said[1:]], ["Published", "Nothing c"])
        rounds.append(seconds)
    empty, first, quiet = np.median(rounds, axis=0)
    baseline = "an empty flow that imports Great Expectations"
    yield Comparison(f"A first refresh, on {kind} server", baseline, first, empty, "at most", 2)
    yield Comparison("A night with nothing new", "the same", quiet, empty, "at most", 1.2)


def _query(folder: Path) -> Comparison:
    ours = [_PREMIA, "query", _SQL, "--home", "home", "--format", "csv"]
    runs = [
        (_time(ours, folder, {}), _time([sys.executable, "-c", _BARE_QUERY], folder, {}))
        for _ in range(9)
    ]
    (_, answer), (_, expected) = runs[0]
    np.testing.assert_equal(answer.splitlines()[1:], expected.splitlines())
    cost, baseline = (statistics.median(pair[side][0] for pair in runs) for side in (0, 1))
    work = "`premia query` on a small table"
    return Comparison(work, "Python importing DuckDB and running it", cost, baseline, "at most", 2)


def _time(command: list[str], folder: Path, settings: Mapping[str, str]) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run(
        command, cwd=folder, env={**os.environ, **settings}, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return time.perf_counter() - began, done.stdout
