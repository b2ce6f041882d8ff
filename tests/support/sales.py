"""Sales with a known index, and a price index study run straight on a frame of them."""

import numpy as np
import pandas as pd

from premia.estimators.price_index import Pairs
from premia.studies.inputs import Inputs
from premia.studies.price_index import PriceIndex

from .staging import empty_stage, inputs_of


def simulated_sales(seed, truth, n_assets=2000, sales_each=3, noise=0.05, drift=0.01, flips=0.0):
    """Monthly sales from 2010 whose log prices follow `truth`, a random walk, and noise.

    `flips` is the share of assets that are also sold, 30% to 60% dearer, within 15 months.
    """
    random = np.random.default_rng(seed)
    month = np.sort(random.integers(len(truth), size=(n_assets, sales_each)), axis=1)
    steps = np.sqrt(np.diff(month, prepend=0)) * random.normal(0, drift, month.shape)
    worth = random.normal(12.5, 0.4, (n_assets, 1)) + steps.cumsum(axis=1)
    asset = np.repeat(np.arange(n_assets), sales_each)
    flipped = np.flatnonzero(random.random(n_assets) < flips)
    asset = np.append(asset, flipped)
    worth = np.append(worth, worth[flipped, -1] + np.log(random.uniform(1.3, 1.6, flipped.size)))
    month = np.append(month, month[flipped, -1] + random.integers(1, 16, flipped.size))
    asset, worth, month = (values[month < len(truth)] for values in (asset, worth, month))
    days = (np.datetime64("2010-01") + month).astype("datetime64[D]")
    return pd.DataFrame(
        {
            "asset": asset.astype(str),
            "date": days + random.integers(28, size=month.size),
            "price": np.exp(worth + random.normal(0, noise, month.size)) * truth[month] / 100,
            "month": month,
        }
    )


def staged_sales(sales, **series_by_source):
    """Inputs in which the source `sales` holds the frame. Columns `trait_x` are traits."""
    stage = empty_stage("sales")
    stage.connection.register("given", sales.drop(columns="month", errors="ignore"))
    for name, kind, *_ in stage.connection.execute("DESCRIBE given").fetchall():
        if name.startswith("trait_"):
            stage.connection.execute(f'ALTER TABLE sales ADD COLUMN "{name}" {kind}')
    stage.connection.execute("INSERT INTO sales BY NAME FROM given")
    return Inputs({"sales": stage.dataset(), **inputs_of(**series_by_source).datasets})


def index_tables(sales, series=None, **keys):
    keys = {"evidence_areas": 0} | keys
    return PriceIndex(sales="sales", **keys).run(staged_sales(sales, **(series or {})))


def thin_pairs(random, log_level, n_pairs, noise=0.07, drift=0.01):
    """Pairs held for a year or more, whose log prices follow monthly `log_level` and noise."""
    ends = np.sort(random.integers(len(log_level), size=(20 * n_pairs, 2)), axis=1)
    bought, sold = ends[ends[:, 1] - ends[:, 0] >= 12][:n_pairs].T
    error = random.normal(0, np.sqrt(2 * noise**2 + drift**2 * (sold - bought)))
    growth = log_level[sold] - log_level[bought] + error
    return Pairs(
        bought=bought, sold=sold, purchase_price=np.ones(n_pairs), sale_price=np.exp(growth)
    )


def joined_pairs(parts):
    names = ("bought", "sold", "purchase_price", "sale_price")
    return Pairs(**{name: np.concatenate([getattr(one, name) for one in parts]) for name in names})
