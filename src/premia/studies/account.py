"""Saying what an estimate took each of its inputs to be, and what it did with it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from premia.core.dataset import Dataset
from premia.core.progress import log
from premia.core.series import Measure
from premia.sources.base import Source
from premia.sources.direct import loaded

from .inputs import Inputs, Use

_MEASURES: dict[Measure, str] = {
    "return": "total returns",
    "excess_return": "excess returns",
    "annual_rate": "readings of a yearly rate",
    "price": "prices",
    "other": "values",
}
_ROLES = {
    ("return", "market"): "market returns with dividends",
    ("return", "market_ex_dividends"): "market returns without dividends",
    ("return", "risk_free"): "risk-free returns",
}
_MOST_NAMED = 4


@contextmanager
def accounted(
    sources: Mapping[str, Source], *, memory_limit: str | None = None
) -> Iterator[Inputs]:
    """The sources, loaded for one study. When it has run, a line is logged for each."""
    with loaded(sources, memory_limit=memory_limit) as datasets:
        inputs = Inputs(datasets)
        yield inputs
        for name, dataset in datasets.items():
            log.info("%s: %s.", dataset.file, _account(dataset, inputs.uses.get(name, {})))


def _account(dataset: Dataset, uses: Mapping[Use, None]) -> str:
    alike = defaultdict[str, list[str]](list)
    for use in uses:
        what = _ROLES.get((use.measure, use.role or "")) or _MEASURES[use.measure]
        heading = dataset.headings.get(use.series) or use.series
        has_units = dataset.units and use.measure not in ("price", "other")
        units = f" in {dataset.units}" if has_units else ""
        alike[f"{use.frequency} {what}{units}, and {use.treatment}"].append(heading)
    told = [f"took {_listed(names)} as {rest}" for rest, names in alike.items()]
    return "; ".join(told) or _unused(dataset)


def _unused(dataset: Dataset) -> str:
    [(sales,)] = dataset.connection.execute(
        f"SELECT count(*) FROM {dataset.table('sales')}"
    ).fetchall()
    return f"took its {sales:,} rows as sales, at their prices as paid" if sales else "not needed"


def _listed(names: list[str]) -> str:
    named = ", ".join(f'"{name}"' for name in names[:_MOST_NAMED])
    more = len(names) - _MOST_NAMED
    return f"{named} and {more:,} more" if more > 0 else named
