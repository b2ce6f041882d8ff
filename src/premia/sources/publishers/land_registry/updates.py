"""Applying the Land Registry's monthly files in turn, and noticing when one was missed.

A monthly file does not say which month it is. Each holds sales up to the end of its month, so its
latest sale dates it.
"""

import hashlib
import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from premia.core.errors import InputError
from premia.core.expectations import Expectation
from premia.core.raw import RawFile
from premia.sources.stage import Stage
from premia.sources.tabular.table import warn
from premia.sql import script

_RELOAD = "Download the complete file again, over the old one."


def resume(stage: Stage, history: Sequence[RawFile], shape: Sequence[str]) -> bool:
    """Stage the last good sales, if they grew from these same files, read in the same shape."""
    digest = hashlib.sha256(json.dumps(shape).encode())
    for file in history:
        with file.path.open("rb") as content:
            digest.update(hashlib.file_digest(content, "sha256").digest())
    stage.state("history_digest", digest.hexdigest())
    previous = stage.previous
    if previous is None or previous.facts.get("history_digest") != digest.hexdigest():
        return False
    # The last good data need not be attached to the stage's connection.
    with previous.connection.cursor() as reading:
        rows = reading.sql(f"FROM {previous.table('sales')}").to_arrow_reader(122_880)
        stage.connection.from_arrow(rows).insert_into("sales")
    stage.state("vintage", previous.facts["vintage"])
    return True


def apply(stage: Stage, name: str) -> None:
    """Apply the monthly file in the view `price_paid`, or refuse it if it is not the next."""
    held, month = stage.dataset().facts["vintage"], _last_month(stage, "price_paid")
    step = int((np.datetime64(month) - np.datetime64(held)).astype(int))
    if step > 1:
        raise InputError(
            f"{name}: this is the update for {month}, but the sales held end in {held}, so an "
            f"update was missed, and the publisher keeps only the latest. {_RELOAD}"
        )
    # An update made of corrections alone has no recent sale, and cannot be dated by one.
    counts = dict(
        stage.connection.execute("SELECT status, count(*) FROM price_paid GROUP BY 1").fetchall()
    )
    if step < 0 and "A" in counts:
        problem = (
            f"it was not applied, as it ends in {month} and the sales held already reach {held}. "
            "Replace it with the latest monthly file."
        )
        warn(stage, "update_is_current", name, problem)
        return
    if step == 1:
        stage.expect(_amended_sales_known(stage, name))
    stage.connection.execute(script("property/amend"))
    stage.state("vintage", max(held, month))
    for status, word in (("A", "added"), ("C", "changed"), ("D", "deleted")):
        stage.state(f"last_update_{word}", counts.get(status, 0))


def state_vintage(stage: Stage) -> None:
    stage.state("vintage", _last_month(stage, "sales"))


def _last_month(stage: Stage, table: str) -> str:
    query = f"SELECT coalesce(strftime(max(date), '%Y-%m'), '1995-01') FROM {table}"
    return stage.connection.execute(query).fetchall()[0][0]


def _amended_sales_known(stage: Stage, name: str) -> Expectation:
    [(unknown,)] = stage.connection.execute(
        "SELECT count(*) FROM price_paid ANTI JOIN sales USING (sale_id) "
        "WHERE status <> 'A' AND date >= (SELECT min(date) FROM sales)"
    ).fetchall()
    return Expectation(
        "amended_sales_known",
        pd.Series({name: unknown}),
        "it changes or deletes {value:,.0f} sale(s) that were never added, so an update was missed "
        f"or the history is partial. {_RELOAD}",
        high=0,
        severity="warning",
    )
