"""A publisher's own index, rebased and shown like the estimated ones."""

import numpy as np

from premia.core.catalogue import DOUBTFUL, OK
from premia.core.errors import InputError
from premia.core.series import Series
from premia.studies.base import Rows

from .changes import across_doubt, benchmark_rows, change_rows
from .estimate import Estimate
from .levels import level_rows
from .periods import Calendar
from .settings import IndexSettings
from .side_tables import BENCHMARK, CHANGES
from .tables import PRICE_INDEX


def published_tables(
    series: Series, deflator: Series | None, benchmark: Series | None, settings: IndexSettings
) -> Rows:
    if series.measure != "price":
        raise InputError(
            f"{series.name} holds neither sales nor a price index. Name a source that does."
        )
    series = series.between(settings.start, settings.end).trimmed()
    calendar = Calendar.of(series.frequency, series.periods, deflator)
    values = np.where(series.values > 0, series.values, np.nan)
    base = calendar.within(*settings.base_days) if settings.base_days else np.arange(values.size)
    base = base[np.isfinite(values[base])][: None if settings.base else 1]
    if not base.size:
        raise InputError(
            f"{series.name} has no value for the base. Change the study's base, start or end."
        )
    level = 100 * (values / values[base].mean())
    is_doubted = across_doubt(series, series.periods, base)
    status = np.select([np.isnan(values), is_doubted], ["missing", DOUBTFUL], OK)
    no_error, no_count = np.full(level.size, np.nan), np.zeros(level.size, np.int64)
    estimate = Estimate("published", level, no_error, base, None, no_count, slice(None))
    tables = {
        PRICE_INDEX.name: level_rows({"level": level}, base, calendar).assign(
            method=estimate.method,
            is_headline=True,
            published_level=series.values,
            status=status,
            caution=series.caution,
        ),
        CHANGES.name: change_rows(estimate, status, calendar, settings),
    }
    if benchmark:
        tables[BENCHMARK.name] = benchmark_rows(estimate, status, benchmark, calendar, settings)
    return {name: rows.assign(sales=series.name, area="all") for name, rows in tables.items()}
