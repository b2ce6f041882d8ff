"""How price indexes fare where the truth is known: `python -m benchmarks.index_coverage`.

Simulated sales go through the whole study with its defaults. Give a number for other than 100
markets of each kind. With PREMIA_TEST_DATA set, Seattle's held-out resales are predicted too.
"""

import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from premia.core.database import connect
from premia.sources.stage import Stage
from premia.studies.inputs import Inputs
from premia.studies.price_index import PriceIndex

MONTHS = 60
BOOM = np.cumsum([0.0] * 12 + [np.log(1.45) / 12] * 24 + [-0.003] * 24)
STRAYING: dict[str, Callable[[np.random.Generator], np.ndarray]] = {
    "not at all": lambda random: np.zeros(MONTHS),
    "by a trend": lambda random: random.normal(0, 0.015) * np.arange(MONTHS) / 12,
    "by a random walk": lambda random: random.normal(0, 0.006, MONTHS).cumsum(),
}


def market(random: np.random.Generator, is_boom: bool) -> np.ndarray:
    return BOOM if is_boom else random.normal(0.004, 0.008, MONTHS).cumsum()


def sales(random: np.random.Generator, log_level: np.ndarray, n_pairs: int) -> pd.DataFrame:
    """Homes resold after over a year, and three times as many that are sold once."""
    ends = np.sort(random.integers(MONTHS, size=(20 * n_pairs, 2)), axis=1)
    ends = ends[ends[:, 1] - ends[:, 0] > 12][:n_pairs]
    month = np.append(ends.T, random.integers(MONTHS, size=3 * n_pairs))
    home = np.append(np.arange(n_pairs), np.arange(4 * n_pairs))
    worth = random.normal(12.5, 0.4, 4 * n_pairs)[home] + random.normal(0, 0.07, home.size)
    worth[n_pairs : 2 * n_pairs] += random.normal(0, 0.01 * np.sqrt(ends[:, 1] - ends[:, 0]))
    days = (np.datetime64("2010-01") + month).astype("datetime64[D]")
    return pd.DataFrame(
        {
            "asset": home.astype(str),
            "date": days + random.integers(28, size=home.size),
            "price": np.exp(worth + log_level[month]),
        }
    )


def levels(rows: pd.DataFrame, **keys: object) -> pd.DataFrame:
    stage = Stage("sales", connect(), "memory")
    stage.connection.register("given", rows).execute("INSERT INTO sales BY NAME FROM given")
    quiet = {"sales": "sales", "evidence_areas": 0, "seasonal": False}
    return PriceIndex.model_validate(quiet | keys).run(Inputs({"sales": stage.dataset()}))[
        "price_index"
    ]


def scored(rows: pd.DataFrame, truths: dict[str, np.ndarray]) -> pd.DataFrame:
    """Each level but the base's, with its error and whether its interval holds the truth."""
    rows = rows[rows["level"].notna() & (rows["period"] != rows["base_period"])]
    area = pd.Index(truths).get_indexer(rows["area"])
    now, base = (
        np.array([*truths.values()])[area, 12 * (dates.dt.year - 2010) + dates.dt.month - 1]
        for dates in (rows["period"], rows["base_period"])
    )
    truth = 100 * np.exp(now - base)
    covers = (rows["level_low"] <= truth) & (truth <= rows["level_high"])
    return rows.assign(error=np.log(rows["level"] / truth), covers=covers)


def thin_areas(n_markets: int) -> None:
    print("| areas stray from their market | pairs | covered | error | unsmoothed | doubted |")
    print("|---" * 6 + "|")
    sizes = {f"{size} {number}": size for size in (40, 150) for number in range(5)}
    for kind, (name, stray) in enumerate(STRAYING.items()):
        found = []
        for seed in range(n_markets):
            random = np.random.default_rng([kind, seed])
            whole = market(random, seed % 2 == 1)
            truths = {area: whole + stray(random) for area in sizes}
            parts = [sales(random, truths[one], sizes[one]).assign(area=one) for one in sizes]
            found.append(scored(levels(pd.concat(parts)), truths).assign(seed=seed))
        rows = pd.concat(found)
        for size, own in rows.groupby(rows["area"].map(sizes)):
            print(f"| {name} | {size} | {_summary(own)} |", flush=True)


def lone_markets(n_markets: int) -> None:
    print("\n| one market | pairs | covered | error | unsmoothed | doubted |\n" + "|---" * 6 + "|")
    for is_boom in (False, True):
        for size in (40, 150, 3000):
            found = []
            for seed in range(n_markets):
                random = np.random.default_rng([size, is_boom, seed])
                truth = market(random, is_boom)
                rows = scored(levels(sales(random, truth, size)), {"all": truth})
                found.append(rows.assign(seed=seed))
            name = "the boom" if is_boom else "a random walk"
            print(f"| {name} | {size:,} | {_summary(pd.concat(found))} |", flush=True)


def _summary(rows: pd.DataFrame) -> str:
    headline, plain = rows[rows["is_headline"]], rows[rows["method"] == "case_shiller"]
    by_market = headline.groupby("seed")["covers"].mean()
    is_doubted = ~headline.groupby(["seed", "area"])["status"].last().isin(["ok", "thin"])
    errors = [f"{np.sqrt(np.mean(one['error'] ** 2)):.1%}" for one in (headline, plain)]
    covered = f"{by_market.mean():.1%} ± {100 * by_market.sem():.1f}"
    return " | ".join([covered, *errors, f"{is_doubted.mean():.1%}"])


def held_out_errors(path: Path, folds: int = 5) -> pd.DataFrame:
    """Each method's error in predicting resales after over a year, of homes that it never saw."""
    names = {"pinx": "asset", "sale_date": "date", "sale_price": "price", "area": "area"}
    rows = pd.read_csv(path, usecols=list(names), parse_dates=["sale_date"]).rename(columns=names)
    rows = rows.astype({"area": str}).sort_values(["asset", "date"])
    rows["month"] = rows["date"].dt.to_period("M").dt.to_timestamp()
    before = rows.groupby("asset")[["date", "month", "price"]].shift()
    resales = rows.join(before.add_suffix("_paid"))[(rows["date"] - before["date"]).dt.days >= 365]
    fold, errors = pd.Series(pd.factorize(rows["asset"])[0] % 5, rows.index), []
    for number in range(folds):
        seen = rows[fold != number].drop(columns="month")
        found = levels(seen, methods=("case_shiller", "state_space"))
        index = found.pivot(index=["area", "period"], columns="method", values="level")
        test = resales[fold[resales.index] == number]
        sold, bought = (
            np.log(index.reindex(zip(test["area"], test[end], strict=True)).to_numpy())
            for end in ("month", "month_paid")
        )
        growth = np.log(test["price"] / test["price_paid"]).to_numpy()
        errors.append(pd.DataFrame(sold - bought - growth[:, None], columns=index.columns))
    return pd.concat(errors)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    if folder := os.environ.get("PREMIA_TEST_DATA"):
        errors = held_out_errors(Path(folder) / "files" / "seattle_sales.csv")
        print(f"Of {len(errors):,} resales, each predicts {errors.count().to_dict()}.")
        both = errors.dropna().abs()
        print(f"Median error where both do: {both.median().round(3).to_dict()}.")
        print(f"Root mean square: {(both.pow(2).mean() ** 0.5).round(3).to_dict()}.\n")
    thin_areas(count)
    lone_markets(count)
