"""Peng (2001), Tables 2 and 3: four methods recover the Dow from a random part of its prices."""

import datetime as dt
from collections.abc import Iterator
from itertools import product

import numpy as np

from premia.core.dataset import Dataset
from premia.core.errors import InputError, PremiaError
from premia.estimators.arrays import FloatArray
from premia.estimators.price_index import panel_accuracy
from premia.sources.direct import loaded
from premia.sources.recognition import recognise
from premia.studies.replication import Figure, Materials

_DAYS, _STOCKS, _DRAWS = 85, 30, 100
_WINDOW = (dt.date(1999, 9, 1), dt.date(1999, 12, 31))
_METHODS = {"gmm_price": "GMM", "ars": "ARS", "rsr_interval": "RSR", "simple": "simple"}
_MEASURES = {
    "geometric_mean_error": ("squared error of the geometric mean (1e-7)", 1e7),
    "standard_deviation": ("standard deviation (%)", 100),
    "r_squared": ("R² (%)", 100),
    "mean_squared_error": ("mean squared error (1e-5)", 1e5),
}

# As printed: a block for each measure, a line for each method, a column for each scenario.
_TABLE_2 = """
  11.3   1.99   1.70   1.05   0.61   0.44   0.35   0.26   0.18   0.13   0.10   0.05
  19.4   3.51   2.36   1.49   1.24   0.98   1.02   0.85   0.67   0.51   0.45   0.23
  86.6  10.59   4.31   2.68   1.38   0.89   0.78   0.68   0.65   0.62   0.59   0.55
 194.8  92.75  51.09  24.61  12.71   9.25   4.92   3.60   2.24   1.33   0.69   0.28

  5.81   2.42   1.73   1.44   1.29   1.21   1.17   1.13   1.11   1.09   1.07   1.06
  7.00   1.96   1.51   1.31   1.20   1.15   1.11   1.09   1.07   1.06   1.05   1.04
  4.97   3.00   2.00   1.60   1.37   1.26   1.20   1.15   1.12   1.10   1.08   1.07
  1.96   2.19   2.01   1.76   1.50   1.33   1.23   1.16   1.12   1.08   1.06   1.04

  4.10  18.42  37.36  53.58  65.87  74.72  81.76  86.69  90.92  94.01  96.67  98.76
  2.60  11.58  27.58  43.40  57.47  68.70  76.99  83.25  88.31  92.09  95.44  98.16
  1.63  19.88  37.79  52.82  64.35  73.06  79.71  84.78  89.15  92.18  94.75  96.81
 20.37  19.90  25.89  34.57  47.15  58.68  69.03  76.75  83.49  88.30  92.32  95.87

 336.0  50.08  19.40   9.94   5.70   3.70   2.47   1.69   1.11   0.70   0.45   0.17
 484.9  81.08  29.19  14.44   8.00   4.96   3.30   2.21   1.46   0.94   0.63   0.25
 253.1  31.31  14.63   8.29   5.22   3.57   2.53   1.81   1.26   0.81   0.69   0.42
  31.5  39.90  32.29  21.38  12.10   7.50   4.68   3.15   2.08   1.38   0.87   0.47
"""
_TABLE_3 = """
  2.34   0.97   0.81   1.32   1.04   0.60   0.96   0.59   0.51   0.83   0.44   0.38
  5.13   2.29   1.74   3.28   2.42   1.69   2.46   2.01   2.18   3.88   2.02   2.24
  5.57   2.49   1.20   4.03   1.75   1.34   1.96   1.74   1.32   1.82   1.26   0.81
 13.02   9.18   6.16   5.84   4.46   4.31   3.06   2.71   2.91   2.20   2.18   1.62

  1.48   1.38   1.29   1.30   1.25   1.21   1.22   1.18   1.17   1.16   1.15   1.14
  1.93   1.60   1.38   1.55   1.37   1.28   1.37   1.27   1.22   1.26   1.21   1.18
  1.45   1.33   1.23   1.28   1.21   1.17   1.19   1.15   1.13   1.13   1.12   1.11
  1.53   1.48   1.41   1.30   1.28   1.24   1.21   1.17   1.17   1.14   1.13   1.13

 49.75  57.18  67.75  65.44  70.03  76.80  74.87  77.70  82.53  82.01  84.10  87.00
 31.09  43.76  58.51  47.42  57.20  68.58  59.72  67.45  75.11  69.22  75.65  80.92
 46.38  54.47  65.13  62.43  67.18  73.46  71.93  75.22  80.08  79.74  82.03  84.88
 42.14  46.58  54.42  60.82  63.13  67.14  71.20  72.72  76.26  79.43  80.33  81.93

 11.19   8.31   5.40   5.92   4.70   3.38   3.75   3.09   2.36   2.42   2.08   1.67
 26.00  14.41   7.88  12.75   8.05   5.11   7.53   5.27   3.69   4.90   3.54   2.64
 11.53   8.15   5.34   6.18   4.84   3.64   4.03   3.29   2.54   2.62   2.24   1.85
 13.84  11.93   9.14   6.73   6.02   5.07   4.23   3.78   3.26   2.69   2.53   2.32
"""

_SCENARIOS = {
    "Table 2": [(f"{n:,} prices", 0.0, n / (_DAYS * _STOCKS)) for n in range(200, 2401, 200)],
    "Table 3": [
        (f"{liquid}% liquid, {seen}% of the rest", liquid / 100, seen / 100)
        for liquid, seen in product((10, 20, 30, 40), (10, 20, 30))
    ],
}
_NEEDS = (
    "needs the daily prices of the 30 Dow stocks for September to December 1999, a column for "
    "each: pass them with --file"
)
_ADJUSTED = (
    "a price-weighted index depends on how prices are adjusted for splits, and the paper does "
    "not say how its own were"
)
_GAPS = "at so few prices some days have none, and the paper does not say how it treats them"
_SWAPPED = "the ARS and RSR rows look swapped in print: Premia's ARS is close to the printed RSR"
_ROOT = (
    "Premia divides by holding time, as equation 13 says; dividing by its square root comes "
    "closer to the printed GMM and RSR figures. Adjustment for splits may also differ"
)


def figures(materials: Materials) -> Iterator[Figure]:
    panel, note = _find_panel(materials)
    draws = _DRAWS if materials.full else 20
    actual = None if panel is None else float(100 * _returns(panel).std(ddof=1))
    yield Figure("Table 2", "actual standard deviation (%)", 1.06, actual, 0.005, note)
    for table, printed in (("Table 2", _TABLE_2), ("Table 3", _TABLE_3)):
        published = np.array(printed.split(), float).reshape(len(_MEASURES), len(_METHODS), -1)
        found = [
            None if panel is None else _simulated(panel, liquid, seen, draws)
            for _, liquid, seen in _SCENARIOS[table]
        ]
        for (row, line, column), value in np.ndenumerate(published):
            measure, method = list(_MEASURES.values())[row][0], list(_METHODS.values())[line]
            label = f"{measure}, {method}, {_SCENARIOS[table][column][0]}"
            if (values := found[column]) is None:
                yield Figure(table, label, float(value), None, 0.005, note)
                continue
            own = values[row, line][np.isfinite(values[row, line])]
            if own.size < 2:
                yield Figure(table, label, float(value), None, 0.005, "needs a larger panel")
                continue
            # Three standard errors of the gap between two simulations, and the print's rounding.
            tolerance = 3 * own.std(ddof=1) * np.sqrt(1 / own.size + 1 / _DRAWS) + 0.005
            reason = _reason(table, row, method, column) if note == _ADJUSTED else note
            yield Figure(table, label, float(value), float(own.mean()), float(tolerance), reason)


def _reason(table: str, row: int, method: str, column: int) -> str:
    if table == "Table 2" and column == 0:
        return _GAPS
    if table == "Table 2" and row == 1 and method in ("ARS", "RSR"):
        return _SWAPPED
    return _ROOT if method in ("GMM", "RSR") else _ADJUSTED


def _returns(panel: FloatArray) -> FloatArray:
    index = panel.sum(axis=1)
    return index[1:] / index[:-1] - 1


def _simulated(panel: FloatArray, liquid: float, seen: float, draws: int) -> FloatArray:
    """By measure, method and draw, in the units of the printed tables."""
    n_periods, n_assets = panel.shape
    n_liquid = round(liquid * n_assets)
    n_observed = round(seen * n_periods * (n_assets - n_liquid))
    found = panel_accuracy(
        panel, n_observed, n_liquid=n_liquid, draws=draws, seed=n_observed + n_liquid
    )
    return np.array(
        [
            [unit * getattr(found[method], measure) for method in _METHODS]
            for measure, (_, unit) in _MEASURES.items()
        ]
    )


def _find_panel(materials: Materials) -> tuple[FloatArray | None, str]:
    """The prices to run on, and why figures may differ; or None, and what is missing."""
    if materials.file is None:
        panels = (_paper_panel(dataset) for dataset in materials.datasets.values())
        panel = next((one for one in panels if one is not None), None)
        return panel, _NEEDS if panel is None else _ADJUSTED
    try:
        source = recognise(materials.file, "series", {})
        with loaded({"panel": source}) as datasets:
            if (panel := _paper_panel(datasets["panel"])) is not None:
                return panel, _ADJUSTED
            panel = _prices(datasets["panel"], None, None)[-_DAYS:]
        if min(panel.shape) < 5 or not (panel > 0).all():
            raise InputError("it is not a complete table of at least five assets' prices")
    except PremiaError as error:
        return None, f"{_NEEDS} ({materials.file.name} will not do: {error})"
    return panel, f"run on the last {len(panel)} periods of {materials.file.name}, not on the Dow"


def _paper_panel(dataset: Dataset) -> FloatArray | None:
    panel = _prices(dataset, *_WINDOW)
    return panel if panel.shape == (_DAYS, _STOCKS) and (panel > 0).all() else None


def _prices(dataset: Dataset, start: dt.date | None, end: dt.date | None) -> FloatArray:
    """A column for each price series, and a row for each period in which any has a price."""
    held = [one.between(start, end) for one in dataset.series if one.measure == "price"]
    if not held:
        return np.zeros((0, 0))
    periods = np.unique(np.concatenate([one.periods[np.isfinite(one.values)] for one in held]))
    return np.column_stack([one.at(periods) for one in held])
