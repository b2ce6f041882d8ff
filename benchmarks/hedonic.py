"""A hedonic index of 5 million sales in 2,000 locations, beside SciPy's sparse least squares."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import lsqr

from premia.estimators.price_index import Sales, all_sales_index

from .measure import Comparison, apart, peak_gigabytes, timed

N_SALES, N_LOCATIONS, N_MONTHS, N_TYPES = 5_000_000, 2_000, 120, 5
_WORK = "A hedonic index of 5 million sales, 2,000 locations and 120 months"


def run() -> Iterator[Comparison]:
    premia, level, memory = apart(_premia)
    for name, is_scaled in (("`lsqr`", False), ("`lsqr` on centred, scaled columns", True)):
        by_scipy, expected = apart(_scipy, is_scaled)
        np.testing.assert_allclose(level, expected, rtol=1e-3)
        yield Comparison(f"{_WORK}, with intervals", name, premia, by_scipy, "faster", 1)
    yield Comparison("Its peak memory", "the target", memory, 2, "at most", 1, "GB")
    with TemporaryDirectory(prefix="premia-") as folder:
        path = Path(folder) / "sales.parquet"
        apart(_write, path)
        memory = apart(_command, path)
    yield Comparison(
        "The command, with 1 GB for DuckDB", "the target", memory, 2, "at most", 1, "GB"
    )


def _columns() -> dict[str, np.ndarray]:
    random = np.random.default_rng(0)
    month, kind = (random.integers(count, size=N_SALES) for count in (N_MONTHS, N_TYPES))
    location = (N_LOCATIONS * random.random(N_SALES) ** 2).astype(np.int64)
    size, age = random.normal(4.5, 0.4, N_SALES), random.integers(100, size=N_SALES).astype(float)
    worth = (
        9 + 0.7 * size - 0.002 * age + 0.05 * kind + random.normal(0, 0.4, N_LOCATIONS)[location]
    )
    price = np.exp(worth + 0.004 * month + random.normal(0, 0.2, N_SALES))
    return {
        "month": month,
        "price": price,
        "size": size,
        "age": age,
        "location": location,
        "kind": kind,
    }


def _premia() -> tuple[float, np.ndarray, float]:
    month, price, size, age, location, kind = _columns().values()

    def fit() -> np.ndarray:
        sales = Sales.of(month, price, numbers=[size, age], categories=[location, kind])
        return all_sales_index(sales).level

    return *timed(fit, repeats=2), peak_gigabytes()


def _scipy(is_scaled: bool) -> tuple[float, np.ndarray]:
    """Only the solver is timed, which gives no intervals. Scaling spares it most of its steps."""
    month, price, size, age, location, kind = _columns().values()
    rows, ones = np.arange(N_SALES), np.ones(N_SALES)
    dummies = [sparse.csc_array((ones, (rows, codes))) for codes in (month, kind, location)]
    numbers = np.column_stack([size, age])
    if is_scaled:
        numbers -= numbers.mean(axis=0)
    design = sparse.hstack([*dummies, sparse.csc_array(numbers)], "csr")
    norms = np.sqrt(design.power(2).sum(axis=0)) if is_scaled else np.ones(design.shape[1])
    design = (design @ sparse.diags_array(1 / norms)).tocsr()
    target = np.log(price)
    seconds, found = timed(lambda: lsqr(design, target, atol=1e-8, btol=1e-8)[0], repeats=1)
    effects = (found / norms)[:N_MONTHS]
    return seconds, 100 * np.exp(effects - effects[0])


def _write(path: Path) -> None:
    sales = pd.DataFrame(_columns())
    months = np.datetime64("2010-01") + sales.pop("month").to_numpy()
    sales.assign(date=months.astype("datetime64[D]") + np.arange(N_SALES) % 28).to_parquet(path)


def _command(path: Path) -> float:
    words = [
        "--method",
        "hedonic",
        "--characteristics",
        "size,age,category(location),category(kind)",
    ]
    command = [sys.executable, "-m", "premia.cli", "estimate", "index", str(path), *words]
    command += ["--memory-limit", "1GB"]
    subprocess.run(command, check=True, capture_output=True)
    return peak_gigabytes(getrusage(RUSAGE_CHILDREN))
