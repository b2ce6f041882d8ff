"""The return series that a study runs on, a few at a time."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby, pairwise
from operator import itemgetter

import numpy as np
import pyarrow as pa

from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.core.progress import log
from premia.core.series import Frequency, Series
from premia.core.wording import counted
from premia.sql import script

from .inputs import Inputs, source_of

MOST_SERIES = 500
MOST_VALUES = 500_000
"""A batch ends once it holds this many series or this many returns."""

_ROWS_PER_READ = 250_000


def is_securities(inputs: Inputs, reference: str) -> bool:
    """Whether the reference is `SOURCE/securities`: every security of a source that has them."""
    wanted = reference.partition("/")[2]
    return wanted == "securities" and inputs.dataset(reference).security_frequency is not None


def batches(
    inputs: Inputs, reference: str, start: dt.date | None, end: dt.date | None
) -> Iterator[list[Series]]:
    """The reference's returns from `start` to `end`, in lists small enough for one job.

    Holes are NaN, and no series begins or ends with one. A time series with no return in the
    span comes empty. Securities come in order of name, as `SOURCE/<security>`, which is also
    a reference to just that one; those with no return in the span are counted and left out.
    """
    batch: list[Series] = []
    size = 0
    for series in _returns(inputs, reference, start, end):
        batch.append(series)
        size += series.values.size
        if len(batch) >= MOST_SERIES or size >= MOST_VALUES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _returns(
    inputs: Inputs, reference: str, start: dt.date | None, end: dt.date | None
) -> Iterable[Series]:
    dataset, wanted = inputs.dataset(reference), reference.partition("/")[2]
    frequency = dataset.security_frequency
    if frequency and wanted and all(one.name != wanted for one in dataset.series):
        security = None if is_securities(inputs, reference) else wanted
        return _securities(dataset, source_of(reference), frequency, security, start, end)
    return (one.between(start, end).trimmed() for one in inputs.returns(reference))


def _securities(
    dataset: Dataset,
    source: str,
    frequency: Frequency,
    security: str | None,
    start: dt.date | None,
    end: dt.date | None,
) -> Iterator[Series]:
    table = dataset.table("securities")
    chosen = {"first": start or dt.date.min, "last": end or dt.date.max, "security": security}
    found = 0
    # Any other query on the dataset's own connection would end the stream.
    with closing(dataset.connection.cursor()) as cursor:
        rows = cursor.sql(script("studies/security_returns", securities=table), params=chosen)
        for name, group in groupby(_runs(rows.to_arrow_reader(_ROWS_PER_READ)), itemgetter(0)):
            _, periods, values = zip(*group, strict=True)
            series = Series(
                f"{source}/{name}",
                "return",
                frequency,
                np.hstack(periods),
                np.hstack(values),
                origin=(source, security or "securities"),
            ).as_returns()
            if series.values.size:
                found += 1
                yield series
        [(held,)] = cursor.execute(f"SELECT count(DISTINCT security) FROM {table}").fetchall()
    if not found:
        what = "any security" if security is None else f'a series or security "{security}"'
        raise InputError(
            f"Source {source} has no return for {what} in the span asked for. Check the name, "
            "start and end."
        )
    if security is None and held > found:
        left_out = counted(held - found, "security", "securities")
        log.info("%s: left out %s with no return in the span asked for", source, left_out)


def _runs(reader: pa.RecordBatchReader) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each stretch of one security's rows. A security that straddles two reads gives two."""
    for rows in reader:
        runs = rows["security"].dictionary_encode()
        edges = np.flatnonzero(np.diff(runs.indices.to_numpy(), prepend=-1, append=-1))
        periods = rows["period"].to_numpy(zero_copy_only=False)
        values = rows["total_return"].to_numpy()
        for name, (first, stop) in zip(runs.dictionary.to_pylist(), pairwise(edges), strict=True):
            yield name, periods[first:stop], values[first:stop]
