"""One job: everything that is published about one area, from its pairs."""

from collections import defaultdict
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from premia.core.catalogue import OK
from premia.core.errors import InputError
from premia.core.progress import log
from premia.estimators.arrays import BoolArray
from premia.estimators.price_index import Pairs, RepeatSalesIndex, population_weights
from premia.estimators.price_index.evidence import weigh_evidence
from premia.estimators.price_index.index import Estimation
from premia.studies.base import Rows

from .cleaning import KEPT, OUTLIER, Fates, accounting_rows, fates_of
from .hedonic import categories, fit_hedonic, group_rows
from .levels import estimated_rows, failed_row
from .pairing import Area
from .periods import Calendar
from .settings import HEDONIC, IndexSettings
from .tables import ACCOUNTING, EVIDENCE, GROUPS, PRICE_INDEX, TERMS

_MOST_EVIDENCE_PERIODS = 1_000

Frames = dict[str, list[pd.DataFrame]]


@dataclass(frozen=True)
class AreaJob:
    """`marked` is the area's part of `sql/sales/pairs.sql`, on the study's whole `calendar`."""

    settings: IndexSettings
    methods: list[str]
    calendar: Calendar
    area: Area
    marked: pa.Table
    with_evidence: bool

    def __call__(self) -> Rows:
        pairs, calendar = self._pairs()
        fates = fates_of(pairs, self.marked, self.settings.rules)
        frames: Frames = defaultdict(list)
        follows = np.asarray(pairs.follows)
        frames[ACCOUNTING.name].append(accounting_rows(self.area, fates, follows))
        if failure := self._estimate(pairs, fates, calendar, frames):
            row = failed_row(failure, self.calendar)
            frames[PRICE_INDEX.name] = [row.assign(method=name) for name in self.methods]
        rows = {
            table: pd.concat(parts).assign(sales=self.settings.sales, area=self.area.name)
            for table, parts in frames.items()
            if parts
        }
        levels = rows[PRICE_INDEX.name]
        levels["is_headline"] = levels["method"] == self.settings.headline_method
        return rows

    def _pairs(self) -> tuple[Pairs, Calendar]:
        """The pairs, on a calendar from the area's first purchase to its last sale."""
        names = ("bought", "sold", "purchase_price", "sale_price", "follows", "asset_weight")
        given = {
            name: self.marked[name].to_numpy() for name in names if name in self.marked.column_names
        }
        first = int(given["bought"].min()) if len(self.marked) else 0
        for name in ("bought", "sold"):
            given[name] = np.subtract(given[name], first, dtype=np.int32)
        if (weight := given.get("asset_weight")) is not None:
            given["asset_weight"] = np.where(np.isfinite(weight) & (weight > 0), weight, 0.0)
            if lacking := np.count_nonzero(given["asset_weight"] == 0):
                self._warn(f"weighted methods leave out {lacking:,} pairs with no positive weight.")
        end = np.searchsorted(self.calendar.periods, np.datetime64(self.area.last_day), "right")
        return Pairs(**given), self.calendar.part(slice(first, end))

    def _estimate(self, pairs: Pairs, fates: Fates, calendar: Calendar, frames: Frames) -> str:
        """Add the area's indexes to the frames, or give the status that says why there are none."""
        settings, kept = self.settings, fates == KEPT
        if not kept.any():
            return "too_few_pairs"
        base = calendar.within(*settings.base_days).tolist() if settings.base_days else None
        if base == []:
            return "no_base"
        if settings.shares:
            strata = categories(self.marked["stratum"].to_pandas())
            if set(settings.shares) - set(strata[kept].unique()):
                return "missing_group"
            pairs = self._reweighted(pairs, strata, kept)
        estimation = Estimation(pairs.take(kept), calendar.periods.size, base, settings.pooling)
        opening = calendar.periods[estimation.pairs.bought.min()]
        for name in self.methods:
            try:
                if name == HEDONIC:
                    index = self._hedonic(estimation, kept, calendar, frames)
                else:
                    index = estimation.index(name)
            except InputError as error:
                self._warn(str(error))
                rows = failed_row("not_solvable", self.calendar)
            else:
                rows = estimated_rows(index, calendar, settings)
                frames[TERMS.name] += _variance_rows(index)
            frames[PRICE_INDEX.name].append(rows.assign(method=name))
        for table in (PRICE_INDEX.name, GROUPS.name):
            frames[table] = [rows[rows["period"] >= opening] for rows in frames[table]]
        if self.with_evidence:
            frames[EVIDENCE.name] += self._evidence(pairs, fates, calendar)
        return ""

    def _reweighted(self, pairs: Pairs, strata: pd.Series, kept: BoolArray) -> Pairs:
        """Weights come from the kept pairs; a dropped one takes its group's, for the evidence."""
        try:
            weights = population_weights(strata[kept].to_numpy(str), self.settings.shares or {})
        except InputError as error:
            raise InputError(
                f"{self.settings.sales}, {self.settings.reweight_by}: {error}"
            ) from None
        by_group = pd.Series(weights).groupby(strata[kept].to_numpy()).first()
        return replace(pairs, sampling_weight=strata.map(by_group).fillna(0.0).to_numpy(float))

    def _hedonic(
        self, estimation: Estimation, kept: BoolArray, calendar: Calendar, frames: Frames
    ) -> RepeatSalesIndex:
        traits = pd.DataFrame(
            {
                name: self.marked[f"trait_{number}"].filter(kept).to_pandas()
                for number, name in enumerate(self.settings.traits)
            }
        )
        fit, terms = fit_hedonic(estimation, traits)
        frames[TERMS.name].append(terms)
        frames[GROUPS.name] += group_rows(fit, estimation.pairs, traits, calendar, self.settings)
        return fit.index

    def _evidence(self, pairs: Pairs, fates: Fates, calendar: Calendar) -> list[pd.DataFrame]:
        methods = [name for name in self.methods if name != HEDONIC]
        filters = {
            "configured": fates == KEPT,
            "outliers_kept": (fates == KEPT) | (fates == OUTLIER),
            "all_pairs": np.ones(len(pairs), bool),
        }
        if not methods:
            return []
        if calendar.periods.size > _MOST_EVIDENCE_PERIODS:
            rows = pd.DataFrame({"filters": "configured", "method": methods})
            rows["status"] = "too_many_periods"
        else:
            evidence = weigh_evidence(
                pairs,
                filters,
                methods,
                size=calendar.periods.size,
                periods_per_year=calendar.periods_per_year,
                pooling=self.settings.pooling,
            )
            rows = pd.DataFrame(map(asdict, evidence))
            rows["status"] = np.where(rows["n_tested"] > 0, OK, "not_testable")
        is_headline = rows["method"] == self.settings.headline_method
        return [rows.assign(is_headline=is_headline & (rows["filters"] == "configured"))]

    def _warn(self, message: str) -> None:
        log.warning("%s, area %s: %s", self.settings.sales, self.area.name, message)


def _variance_rows(index: RepeatSalesIndex) -> list[pd.DataFrame]:
    if index.variance is None:
        return []
    rows = {
        "method": index.method,
        "term": ["variance_constant", "variance_per_period"],
        "estimate": [index.variance.constant, index.variance.per_period],
        "status": "constrained" if index.variance.constrained else OK,
    }
    return [pd.DataFrame(rows)]
