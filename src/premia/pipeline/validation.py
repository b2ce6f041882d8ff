"""Judging expectations with Great Expectations, and those that the catalogue sets for results."""

import os
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from premia.core.catalogue import OK, Table
from premia.core.expectations import Check, Expectation


def validate(expectations: Sequence[Expectation]) -> tuple[Check, ...]:
    """One suite over one frame, with a column for each expectation. Not for use from threads."""
    if not expectations:
        return ()
    gx, batches = engine()
    frame = pd.DataFrame({str(at): _measured(one) for at, one in enumerate(expectations)})
    suite = gx.ExpectationSuite(
        "premia",
        [
            gx.expectations.ExpectColumnValuesToBeBetween(
                column=str(at),
                min_value=-_LARGEST if one.low is None else one.low,
                max_value=_LARGEST if one.high is None else one.high,
            )
            for at, one in enumerate(expectations)
        ],
    )
    batch = batches.get_batch({"dataframe": frame})
    verdicts = batch.validate(suite, result_format="BOOLEAN_ONLY").results
    passed = {verdict.expectation_config.kwargs["column"]: verdict.success for verdict in verdicts}
    checks = []
    for at, one in enumerate(expectations):
        # The verdict is Great Expectations'; a second look only finds the place to name.
        check = one.outcome([]) if passed[str(at)] else one.judge()
        if check.passed != passed[str(at)]:
            check = Check(one.name, one.severity, False, f"{one.name} could not be checked.")
        checks.append(check)
    return tuple(checks)


_LARGEST = float(np.finfo(float).max)


def _measured(expectation: Expectation) -> pd.Series:
    """Great Expectations passes over nulls, so a missing measurement becomes one out of range."""
    values = expectation.values.to_numpy(dtype=float, na_value=np.nan)
    return pd.Series(np.nan_to_num(values, nan=np.inf, posinf=_LARGEST, neginf=-_LARGEST))


@cache
def engine() -> tuple[Any, Any]:
    """Great Expectations and its source of batches. It takes seconds, so it is made on demand."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("premia").add_dataframe_asset("measurements")
    return gx, asset.add_batch_definition_whole_dataframe("whole")


def key_check(table: Table) -> str:
    return f"{table.name}_key_is_unique"


def result_expectations(table: Table, frame: pd.DataFrame) -> Iterator[Expectation]:
    """What the catalogue demands of one study's rows, as counts of offenders by column."""
    if frame.empty:
        return
    cure = "This is a fault in Premia, or data far outside its range: please report it."
    counts = {f"{table.name}, its key": frame.duplicated(list(table.key)).sum()}
    problem = "{value:.0f} rows repeat another's. " + cure
    yield Expectation(key_check(table), pd.Series(counts), problem, high=0)

    is_ok = frame["status"].eq(OK) if "status" in frame else pd.Series(True, frame.index)
    counts = {}
    for column in table.columns:
        values, place = frame[column.name], f"{table.name}.{column.name}"
        wrong = values.isna() & ((is_ok & column.required) | (column.name == "status"))
        if column.type in ("DOUBLE", "BIGINT", "INTEGER"):
            numbers = values.to_numpy(dtype=float, na_value=np.nan)
            wrong |= np.isinf(numbers) & is_ok & column.required
            wrong |= numbers < (-np.inf if column.low is None else column.low)
            wrong |= numbers > (np.inf if column.high is None else column.high)
        counts[place] = wrong.sum()
    problem = "{value:.0f} values are out of range, or missing with no status. " + cure
    yield Expectation(f"{table.name}_values_are_possible", pd.Series(counts), problem, high=0)
