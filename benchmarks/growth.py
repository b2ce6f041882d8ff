"""Ten times the sales, areas, days or simulations, beside the usual size.

Memory is the rise of a fresh process's peak, so that what the imports take is left out.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from premia.estimators.mean_ratio import circular_test, variance_ratio
from premia.estimators.premium import simulate_estimates
from premia.sources.direct import loaded
from premia.sources.files.sales import Sales
from premia.studies.inputs import Inputs
from premia.studies.price_index import PriceIndex

from .measure import Comparison, apart, cpu_seconds, peak_gigabytes
from .premium import POSTWAR
from .sales import write_sales

_SALES_PER_AREA = 20_000
_IN_STEP = 12.5
"""Ten times, and a quarter more for sorting's logarithm and for data that outgrows the cache."""


def _indexes(path: Path, columns: dict[str, str]) -> None:
    with loaded({"sales": Sales(path=path, columns=columns)}) as datasets:
        PriceIndex(sales="sales", evidence_areas=0).run(Inputs(datasets))


def _ratios(days: int) -> None:
    gross = 1.0003 + 0.007 * np.random.default_rng(0).standard_t(5, days)
    variance_ratio(gross, range(2, 251))
    circular_test(gross, range(2, 251))


def _simulations(samples: int) -> None:
    simulate_estimates(POSTWAR, n_obs=708, n_samples=samples)


def _costs(work: Callable[..., None], *arguments: object) -> tuple[float, float]:
    before = peak_gigabytes()
    seconds = cpu_seconds(lambda: work(*arguments))
    return seconds, 1e3 * (peak_gigabytes() - before)


def _compared(
    work: str, baseline: str, usual: tuple[float, float], tenfold: tuple[float, float]
) -> Iterator[Comparison]:
    yield Comparison(work, baseline, tenfold[0], usual[0], "at most", _IN_STEP, "CPU s")
    yield Comparison("Its memory", baseline, tenfold[1], usual[1], "at most", _IN_STEP, "MB")


def _of_sales(n_sales: int, n_areas: int = 0) -> tuple[float, float]:
    with TemporaryDirectory(prefix="premia-") as folder:
        path = Path(folder) / "sales.csv"
        apart(write_sales, path, n_sales, n_areas)
        return apart(_costs, _indexes, path, {"area": "area"} if n_areas else {})


def run() -> Iterator[Comparison]:
    yield from _compared("10 million sales", "1 million", _of_sales(10**6), _of_sales(10**7))
    costs = (_of_sales(areas * _SALES_PER_AREA, areas) for areas in (10, 100))
    yield from _compared(f"100 areas of {_SALES_PER_AREA:,} sales", "10 areas", *costs)
    costs = (apart(_costs, _ratios, days) for days in (25_000, 250_000))
    yield from _compared("Both ratio tests on 250,000 days", "25,000 days", *costs)
    costs = (apart(_costs, _simulations, samples) for samples in (10_000, 100_000))
    yield from _compared("100,000 simulated samples", "10,000", *costs)
