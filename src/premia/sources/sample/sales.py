"""Simulated house sales with a known index, as dirty as a county's own records."""

from pathlib import Path

import numpy as np
import pandas as pd

from premia.sources.base import Source
from premia.sources.files.sales import Sales

MONTHS = np.arange("2012-01", "2025-01", dtype="datetime64[M]")

THIN_AREA = "Skerry"

_AREAS = pd.DataFrame(
    [
        ("Harbour", 3600, 0.055, 0.09, 420_000),
        ("Old Town", 3100, 0.035, 0.05, 310_000),
        ("Uplands", 2600, 0.015, 0.07, 190_000),
        (THIN_AREA, 6, 0.030, 0.05, 150_000),
    ],
    columns=["name", "homes", "growth", "cycle", "typical_price"],
)
_YEARS_HELD = 5.0
_BARGAINING_SD = 0.04
_DRIFT_SD_A_YEAR = 0.03


def true_index() -> pd.DataFrame:
    """What the expected price of an unaltered home follows: a column per area, 100 at first."""
    years = np.arange(len(MONTHS))[:, None] / 12
    swing = np.sin(2 * np.pi * years / 9)
    logs = _AREAS["growth"].to_numpy() * years + _AREAS["cycle"].to_numpy() * swing
    return pd.DataFrame(100 * np.exp(logs), index=MONTHS, columns=_AREAS["name"].tolist())


def write_sales(folder: Path) -> Source:
    """Write about 25,000 sales, the same on every run, and return the source that reads them."""
    # Only this generator's stream is promised to stay the same from one NumPy to the next.
    random = np.random.RandomState(2002)
    sales = _with_dirt(_market_sales(random), random).sort_values(["date", "asset"], kind="stable")
    sales["price"] = sales["price"].round().astype(int)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "sample_sales.csv"
    sales.to_csv(path, index=False, lineterminator="\n")
    return Sales(
        path=path,
        columns={"area": "area"},
        traits=("floor_area", "type"),
        attribution="Simulated by Premia. These are not real sales.",
    )


def _market_sales(random: np.random.RandomState) -> pd.DataFrame:
    area = np.repeat(np.arange(len(_AREAS)), _AREAS["homes"])
    is_flat = random.random_sample(len(area)) < 0.3
    floor_area = np.round(np.where(is_flat, 65, 120) * random.lognormal(0, 0.25, len(area)))
    worth = _AREAS["typical_price"].to_numpy()[area] * (floor_area / 100) ** 0.7
    worth *= random.lognormal(0, 0.12, len(area))

    first_day, last_day = MONTHS[0].astype("datetime64[D]"), np.datetime64("2024-12-31")
    years_held = random.exponential(_YEARS_HELD, (len(area), 12))
    days = first_day + (365.25 * years_held.cumsum(axis=1)).astype(int)
    # Each home wanders from its market, with no drift in the mean of its price.
    variance = _DRIFT_SD_A_YEAR**2 * years_held
    wander = random.normal(-variance / 2, np.sqrt(variance)).cumsum(axis=1)
    sold = days <= last_day
    home = np.nonzero(sold)[0]
    month = (days[sold].astype("datetime64[M]") - MONTHS[0]).astype(int)
    level = true_index().to_numpy()[month, area[home]] / 100
    noise = wander[sold] + random.normal(0, _BARGAINING_SD, len(home))
    return pd.DataFrame(
        {
            "asset": np.char.zfill((home + 1).astype(str), 7),
            "date": days[sold],
            "price": np.round(worth[home] * level * np.exp(noise), -1),
            "area": _AREAS["name"].to_numpy()[area[home]],
            "floor_area": floor_area[home].astype(int),
            "type": np.where(is_flat[home], "flat", "house"),
        }
    )


def _with_dirt(sales: pd.DataFrame, random: np.random.RandomState) -> pd.DataFrame:
    def some(number: int, before_days: tuple[int, int] = (0, 1)) -> pd.DataFrame:
        chosen = sales.iloc[random.choice(len(sales), number, replace=False)]
        earlier = pd.to_timedelta(random.randint(*before_days, size=number), unit="D")
        return chosen.assign(date=chosen["date"] - earlier)

    recorded_twice = some(150)
    gifts = some(200, (30, 900)).assign(price=random.choice([0, 1, 10, 100], 200))
    # Bought run down, done up and sold on at the market's price.
    run_down = some(500, (45, 330))
    run_down["price"] = (run_down["price"] * random.uniform(0.5, 0.72, 500)).round(-1)
    # One deed for five homes in an area, with its whole price written against each.
    bundles = some(150, (200, 900)).sort_values("area", kind="stable")
    deeds = bundles.groupby([bundles["area"], np.arange(150) // 5])
    bundles = bundles.assign(
        date=deeds["date"].transform("first"), price=deeds["price"].transform("sum")
    )
    everything = pd.concat([sales, recorded_twice, gifts, run_down, bundles])
    return everything[everything["date"] >= sales["date"].min()]
