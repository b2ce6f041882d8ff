"""One job: everything that is published about one area."""

import datetime as dt
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from premia.core.catalogue import OK
from premia.core.progress import log
from premia.core.series import Series
from premia.estimators.arrays import FloatArray
from premia.estimators.price_index.all_sales import ALL_SALES_METHODS
from premia.estimators.price_index.state_space import Prior
from premia.studies.base import Rows

from .aggregate import PARTS, part_rows
from .census import Area
from .changes import benchmark_rows, change_rows
from .cleaning import accounting_rows, single_accounting_rows
from .estimate import Estimate
from .evidence import evidence_rows
from .examination import Examination, Finding, doubt_of
from .indexes import Frames, Indexes
from .levels import estimated_rows, failed_row, is_thin
from .observations import Observations
from .pairing import Sorted
from .periods import Calendar
from .settings import CASE_SHILLER, GMM_HEDONIC, HEDONIC, SMOOTHED, IndexSettings
from .side_tables import BENCHMARK, CHANGES, DIAGNOSTICS, TIERS, VALUES
from .tables import ACCOUNTING, EVIDENCE, GROUPS, PRICE_INDEX
from .tiers import tier_rows
from .valuation import value_rows


class Borrowed(NamedTuple):
    """What an area takes from outside its own sales."""

    doubt: Finding | None = None
    prior: Prior | None = None
    market_covariance: FloatArray | None = None
    benchmark: Series | None = None


@dataclass(frozen=True)
class AreaJob:
    """`methods` begins with the one that is the headline unless it has to move."""

    settings: IndexSettings
    methods: list[str]
    calendar: Calendar
    sound_span: tuple[dt.date, dt.date]
    area: Area
    rows: Sorted
    borrowed: Borrowed
    with_evidence: bool

    def __call__(self) -> Rows:
        settings, area = self.settings, self.area
        observed = Observations(self.rows, settings)
        self._warn_of_weights(observed)
        indexes = Indexes(settings, self.calendar, area, observed, self.borrowed.prior)
        examination = Examination(settings, self.calendar, area, observed, self.borrowed.doubt)
        made = {name: indexes.estimate(name) for name in self.methods}
        headline = self._choose_headline(made, indexes, examination)
        findings = {name: _findings(name, made, indexes, examination) for name in made}
        frames = indexes.frames
        for name, estimate in made.items():
            levels = self._level_rows(estimate, doubt_of(findings[name]))
            frames[PRICE_INDEX.name].append(
                levels.assign(method=name, is_headline=name == headline)
            )
            tests = pd.DataFrame(map(asdict, findings[name]))
            frames[DIAGNOSTICS.name].append(tests.assign(method=name, is_headline=name == headline))
        if doubt := doubt_of(findings.get(GMM_HEDONIC, [])):
            for rows in frames[GROUPS.name]:
                rows.loc[rows["level"].notna(), "status"] = doubt
        self._add_accounts(frames, observed, indexes, made, headline)
        self._add_derived(frames, observed, made, findings, headline)
        return {
            table: pd.concat(filled).assign(sales=settings.sales, area=area.name)
            for table, parts in frames.items()
            if (filled := [part for part in parts if len(part)])
        }

    def _choose_headline(
        self, made: dict[str, Estimate | str], indexes: Indexes, examination: Examination
    ) -> str:
        """Move on from an index that is thin or in doubt, adding each that is tried to `made`."""
        settings, name = self.settings, self.methods[0]
        if not settings.headline_may_move or name in ALL_SALES_METHODS:
            return name
        usual, has_market = made[name], self.borrowed.prior is not None
        if (
            name == CASE_SHILLER
            and isinstance(usual, Estimate)
            and is_thin(usual.count[usual.shown], settings, has_market=has_market)
        ):
            made[SMOOTHED] = indexes.estimate(SMOOTHED)
            name = SMOOTHED if isinstance(made[SMOOTHED], Estimate) else name

        def is_sound(name: str) -> bool:
            doubt = doubt_of(_findings(name, made, indexes, examination))
            return isinstance(made[name], Estimate) and doubt is None

        if not settings.characteristics or is_sound(name):
            return name
        made[HEDONIC] = indexes.estimate(HEDONIC)
        return HEDONIC if is_sound(HEDONIC) else name

    def _level_rows(self, estimate: Estimate | str, doubt: str | None) -> pd.DataFrame:
        if isinstance(estimate, str):
            return failed_row(doubt or estimate, self.calendar)
        rows = estimated_rows(estimate, self.calendar, self.settings, doubt)
        sound = self.calendar.spanning(*self.sound_span)
        if (is_stray := (rows.index < sound.start) | (rows.index >= sound.stop)).any():
            rows.loc[is_stray & rows["level"].notna(), "status"] = "stray_date"
        return rows

    def _add_accounts(
        self,
        frames: Frames,
        observed: Observations,
        indexes: Indexes,
        made: dict[str, Estimate | str],
        headline: str,
    ) -> None:
        """What became of the sales in the headline index, and the evidence for the filters."""
        if headline in ALL_SALES_METHODS:
            estimate = made[headline]
            n_used = int(estimate.count.sum()) if isinstance(estimate, Estimate) else None
            rows = single_accounting_rows(self.area, observed.repeated, observed.usable, n_used)
        else:
            rows = accounting_rows(self.area, observed.fates, np.asarray(observed.pairs.follows))
        frames[ACCOUNTING.name].append(rows)
        if self.with_evidence:
            solved = [name for name, one in made.items() if not isinstance(one, str)]
            solved += [name for name, one in made.items() if one == "not_solvable"]
            frames[EVIDENCE.name] += evidence_rows(
                observed, solved, headline, indexes.pair_calendar, self.settings
            )

    def _add_derived(
        self,
        frames: Frames,
        observed: Observations,
        made: dict[str, Estimate | str],
        findings: dict[str, list[Finding]],
        headline: str,
    ) -> None:
        settings, calendar, borrowed = self.settings, self.calendar, self.borrowed
        estimate, doubt = made[headline], doubt_of(findings[headline])
        if settings.tiers:
            paired = next((name for name in (headline, *made) if name not in ALL_SALES_METHODS), "")
            of_pairs = made.get(paired, "too_few_pairs"), doubt_of(findings.get(paired, []))
            frames[TIERS.name] += tier_rows(observed, *of_pairs, calendar, settings)
        if isinstance(estimate, str):
            return
        status = np.full(calendar.periods.size, "", object)
        status[estimate.shown] = self._level_rows(estimate, doubt)["status"].to_numpy()
        frames[CHANGES.name].append(change_rows(estimate, status, calendar, settings))
        part = part_rows(estimate, status, borrowed.market_covariance, calendar, settings)
        frames[PARTS].append(part)
        if borrowed.benchmark:
            rows = benchmark_rows(estimate, status, borrowed.benchmark, calendar, settings)
            frames[BENCHMARK.name].append(rows)
        if settings.revalue:
            frames[VALUES.name].append(value_rows(observed, estimate, status, calendar, settings))

    def _warn_of_weights(self, observed: Observations) -> None:
        if (weight := observed.pairs.asset_weight) is None:
            return
        place = f"{self.settings.sales}, area {self.area.name}"
        if lacking := np.count_nonzero(weight == 0):
            log.warning("%s: left out %s pairs with no positive weight.", place, f"{lacking:,}")
        if (name := self.methods[0]).startswith(("gmm_equal", "gmm_price", GMM_HEDONIC)):
            log.warning("%s: %s takes no weights; gmm_weighted and gmm_value do.", place, name)


def _findings(
    name: str, made: dict[str, Estimate | str], indexes: Indexes, examination: Examination
) -> list[Finding]:
    if isinstance(estimate := made[name], Estimate):
        others = {name: one for name, one in made.items() if isinstance(one, Estimate)}
        return examination.of(estimate, others, indexes.explained)
    # A key that names a whole district leaves no pair, and is the cause to report.
    key = None if name in ALL_SALES_METHODS else examination.key
    return [key] if key and key.status != OK else []
