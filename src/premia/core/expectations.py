"""What data must satisfy, said once and judged by Great Expectations or directly."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:  # `premia status` reads checks, and should not wait for pandas.
    import pandas as pd

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Check:
    """The outcome of one expectation: a row of `meta.checks`."""

    name: str
    severity: Severity
    passed: bool
    detail: str = ""

    @property
    def blocks(self) -> bool:
        return self.severity == "error" and not self.passed


@dataclass(frozen=True)
class Expectation:
    """Measurements that must all lie between `low` and `high`, inclusive. NaN does not.

    `values` is indexed by place, such as "Mkt-RF, 1987-10". For a large table, measure
    aggregates in SQL. `problem` gives the cause and the cure; `{value}` in it, with or without
    a format, stands for the first offending measurement.
    """

    name: str
    values: "pd.Series"
    problem: str
    low: float | None = None
    high: float | None = None
    severity: Severity = "error"

    def outcome(self, offenders: list[int]) -> Check:
        """The check, given the positions of the measurements that broke the bounds."""
        if not offenders:
            return Check(self.name, self.severity, passed=True)
        first = offenders[0]
        more = f" (and {len(offenders) - 1:,} more)" if len(offenders) > 1 else ""
        problem = self.problem.format(value=self.values.iloc[first])
        return Check(
            self.name, self.severity, False, f"{self.values.index[first]}{more}: {problem}"
        )

    def judge(self) -> Check:
        """The outcome without Great Expectations, for commands that must start quickly."""
        low = float("-inf") if self.low is None else self.low
        high = float("inf") if self.high is None else self.high
        inside = self.values.astype(float).between(low, high).to_numpy()
        return self.outcome((~inside).nonzero()[0].tolist())
