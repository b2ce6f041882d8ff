"""What a table of securities must satisfy, measured in SQL since it can be very large."""

import pandas as pd

from premia.core.dataset import Dataset
from premia.core.expectations import Expectation
from premia.sql import script


def security_expectations(dataset: Dataset) -> list[Expectation]:
    table = dataset.table("securities")
    if not dataset.connection.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchall():
        return []
    rows = dataset.connection.execute(script("staging/security_faults", securities=table))
    faults = {
        kind: pd.Series({place or "all securities": float(amount)})
        for kind, place, amount in rows.fetchall()
    }
    return [
        Expectation(
            "security_periods_unique",
            faults["repeated"],
            "this security and period repeat ({value:,.0f} in all). Remove the repeated rows.",
            high=0,
        ),
        Expectation(
            "security_returns_are_decimals",
            faults["large"],
            "{value:.0%} of the returns lie beyond 100%, so they are in percent or are codes. "
            "Export them as decimals.",
            high=0.25,
        ),
        Expectation(
            "security_values_possible",
            faults["impossible"],
            "a loss beyond 100%, a negative price or cap, or an infinite value ({value:,.0f} rows "
            "in all). If it is a code for a missing value, leave the cell blank.",
            high=0,
        ),
    ]
