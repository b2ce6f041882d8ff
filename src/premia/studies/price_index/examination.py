"""Cross-examining an area's indexes, and the doubts that come of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from premia.core.catalogue import OK
from premia.core.errors import InputError
from premia.estimators.price_index import all_sales_index
from premia.estimators.price_index.all_sales import ALL_SALES_METHODS
from premia.estimators.price_index.examination import (
    Allowance,
    Gap,
    ResalePremium,
    likeness,
    resale_premium,
    widest_gap,
)
from premia.estimators.price_index.methods import METHODS
from premia.estimators.price_index.pairs import thinned

from .census import Area
from .estimate import Estimate
from .observations import Observations
from .periods import Calendar, period_start
from .settings import GMM_HEDONIC, HEDONIC, IndexSettings

# A median also moves with the mix of what is sold, and homes that sell twice are slowly improved.
_FROM_MEDIAN, _FROM_HEDONIC = Allowance(0.10, 0.01), Allowance(0.08, 0.008)
_FROM_PREMIUM = Allowance(0.06, 0.01)
_FROM_OTHERS = Allowance(0.20, 0.02)
_PREMIUM_ALONE = 3
"""A premium that lifts the index by this many allowances condemns it, whatever all sales say."""
_LEAST_EXPLAINED = 0.05
_MOST_WITNESSES = 500_000
_MOST_BUNDLED = 0.2


@dataclass(frozen=True)
class Finding:
    """One row of `price_index_diagnostics`. `reason` says in words why its status is not `ok`."""

    test: str
    value: float = np.nan
    standard_error: float = np.nan
    limit: float = np.nan
    status: str = OK
    reason: str | None = None
    against: str | None = None
    first_period: np.datetime64 | None = None
    last_period: np.datetime64 | None = None


class Examination:
    """`inherited` is what was found against the source's key or against the whole market."""

    def __init__(
        self,
        settings: IndexSettings,
        calendar: Calendar,
        area: Area,
        observed: Observations,
        inherited: Finding | None = None,
    ) -> None:
        self._settings, self._calendar, self._area = settings, calendar, area
        self._observed, self._inherited, self._size = observed, inherited, calendar.periods.size

    def of(
        self, estimate: Estimate, others: Mapping[str, Estimate], explained: float | None
    ) -> list[Finding]:
        """Every test that the index can sit, the gravest first."""
        if self._settings.period == "trading_days":
            return []
        if estimate.method in ALL_SALES_METHODS:
            # These exist to differ from the median, so their gaps are shown and not judged.
            median = self._gap(estimate, self._median, _FROM_MEDIAN)
            found = [self._bundles, self._quality(explained)]
            found.append(median and replace(self._row("all_sales", median, "median"), limit=np.nan))
        else:
            holding, *wider = self._resales(estimate)
            found = [self.key, self._bundles, holding]
            if holding and holding.status == "renovated_resales" and self.key != self._inherited:
                # Renovation also sets an asset's prices apart, and is then the better explanation.
                found = [self._bundles, holding, self.key]
            found += [*wider, self._other_methods(estimate, others)]
        return [self._accepted(one) for one in found if one]

    @cached_property
    def key(self) -> Finding | None:
        """Whether the sales of one asset look like sales of one asset."""
        observed, inherited = self._observed, self._inherited
        if inherited and inherited.status == "bad_key":
            return inherited
        if not (is_resale := observed.column("is_resale")).any():
            return None
        asset, day = np.cumsum(~is_resale), observed.column("day")
        once = ~observed.column("is_duplicate")
        count = np.bincount(asset, once)[asset]
        crowded = once & (count >= max(8, 3 + np.ptp(day) / 730))
        is_crowded = crowded.mean() > 0.3
        # A quick resale may be a renovation, which says nothing against the key.
        among = crowded if is_crowded else once & ~observed.column("is_quick")
        if not (alike := likeness(asset, day, np.log(observed.column("price")), among)):
            return None
        limit = 0.25 if is_crowded else 0.7 + 2 * alike.standard_error
        finding = Finding("single_assets", alike.ratio, alike.standard_error, limit)
        if alike.ratio <= limit or alike.within < 0.08:
            return finding
        often = f"the usual one sells {np.median(count):.0f} times, and " if is_crowded else ""
        reason = (
            f"the asset column names no single property: {often}its sales differ in price "
            f"{alike.ratio:.0%} as much as any sales do"
        )
        return replace(finding, status="bad_key", reason=reason)

    def _resales(self, estimate: Estimate) -> list[Finding | None]:
        """The tests by holding time and against all sales, each of which bears on the other."""
        reference = self._hedonic or self._median
        allowance = _FROM_HEDONIC if self._hedonic else _FROM_MEDIAN
        lift = self._lift(estimate)
        gap = self._gap(estimate, reference, allowance)
        holding = self._holding(lift, gap)
        if gap and lift and lift.is_surely_narrow and not self._hedonic:
            # Resales are cleared, so a gap is more likely a change in the mix of what is sold;
            # above all one below the median, since the faults of resales push an index up.
            gap = self._gap(estimate, reference, allowance.times(2.5 if gap.value > 0 else 5))
        is_cleared = bool(lift and lift.is_surely_narrow and not estimate.is_smoothed)
        market = None if is_cleared or self._inherited is self.key else self._inherited
        if not (gap and reference):
            return [holding, market]
        all_sales = self._row("all_sales", gap, reference.method)
        if gap.is_too_wide:
            reason = f"{self._apart(gap)} the {_titled(reference.method)} of all sales"
            all_sales = replace(all_sales, status="unlike_all_sales", reason=reason)
        return [holding, market, all_sales]

    def _holding(self, lift: Gap | None, gap: Gap | None) -> Finding | None:
        if not (lift and (premium := self._premium)):
            return None
        is_real = abs(premium.value) > 3 * premium.standard_error
        # Without a witness in all sales, a premium must be far larger to count.
        has_witness = bool(gap) and gap.value * np.sign(premium.value) > 0.75 * gap.allowed
        limit = lift.allowed * (1 if has_witness else _PREMIUM_ALONE)
        finding = replace(self._row("holding_time", lift, "no premium"), limit=limit)
        if not (is_real and abs(lift.value) > limit):
            return finding
        status, does = "renovated_resales", "gains {:.0%}, as a renovated home does,"
        if premium.value < 0:
            status, does = "discounted_resales", "loses {:.0%}"
        reason = (
            f"a resale {does.format(abs(np.expm1(premium.value)))} however long it was held, and "
            f"{self._apart(lift)} it would without that"
        )
        return replace(finding, status=status, reason=reason)

    def _lift(self, estimate: Estimate) -> Gap | None:
        if not (premium := self._premium):
            return None
        method = METHODS.get("gmm_equal" if estimate.method == GMM_HEDONIC else estimate.method)
        favours_quick = method is not None and method.interval_weight in ("inverse", "one_period")
        lift = premium.quick_lift if favours_quick else premium.lift
        return widest_gap(
            premium.value * lift,
            premium.standard_error**2 * np.outer(lift, lift),
            estimate.count.astype(float),
            self._calendar.periods_per_year,
            _FROM_PREMIUM,
        )

    def _other_methods(self, estimate: Estimate, others: Mapping[str, Estimate]) -> Finding | None:
        """Against the middle one, by nearness, of the methods of its kind: geometric or not."""
        gaps = {
            name: gap
            for name, other in others.items()
            if name != estimate.method and _is_geometric(name) == _is_geometric(estimate.method)
            if name not in ALL_SALES_METHODS and (gap := self._gap(estimate, other, _FROM_OTHERS))
        }
        if not gaps:
            return None
        ranked = sorted(gaps, key=lambda name: abs(gaps[name].value) / gaps[name].limit)
        name = ranked[(len(ranked) - 1) // 2]
        finding = self._row("other_methods", gaps[name], name)
        if not gaps[name].is_too_wide:
            return finding
        reason = f"{self._apart(gaps[name])} {name} does on the same pairs"
        return replace(finding, status="unlike_other_methods", reason=reason)

    def _quality(self, explained: float | None) -> Finding:
        if explained is None:
            explained = self._hedonic_fit[1] if self._settings.characteristics else 0.0
        finding = Finding("characteristics", explained, limit=_LEAST_EXPLAINED)
        if explained >= _LEAST_EXPLAINED:
            return finding
        reason = (
            "no characteristic explains the differences in price, so the index also moves with "
            "the mix of what is sold"
        )
        return replace(finding, status="unadjusted", reason=reason)

    @cached_property
    def _bundles(self) -> Finding | None:
        if not (bundles := self._area.kept_bundles) or not self._observed.rows.is_whole:
            return None
        starts = period_start(np.array([*bundles], "datetime64[D]"), self._calendar.frequency)
        at = np.searchsorted(self._calendar.periods, starts)
        n_sales = np.bincount(self._observed.column("period"), minlength=self._size)
        share = np.bincount(at, [*bundles.values()], self._size) / np.maximum(n_sales, 1)
        finding = Finding("bundles", float(share.max()), limit=_MOST_BUNDLED)
        if share.max() <= _MOST_BUNDLED:
            return finding
        reason = (
            f"{share.max():.0%} of the sales of {self._calendar.periods[share.argmax()]} are in "
            "bundles that share one price, which the filters would drop"
        )
        return replace(finding, status="bundled_sales", reason=reason)

    @cached_property
    def _premium(self) -> ResalePremium | None:
        """Measured on months where it can be, since long periods blur holding times: a pair kept
        from one year to the next was held for more than one, and in a boom seems to gain by it."""
        observed = self._observed
        pairs = observed.on_calendar(observed.counted)
        premium = resale_premium(pairs, self._size)
        if premium is None or self._calendar.periods_per_year >= 12:
            return premium
        months = observed.months(observed.counted)
        step = 1 if len(pairs) > 2 * months.max() else 3
        bought, sold = months // step
        finer = resale_premium(replace(pairs, bought=bought, sold=sold), int(sold.max()) + 1)
        if finer is None:
            return premium
        return premium._replace(value=finer.value, standard_error=finer.standard_error)

    @cached_property
    def _median(self) -> Estimate | None:
        return self._reference("median")[0]

    @cached_property
    def _hedonic_fit(self) -> tuple[Estimate | None, float]:
        return self._reference(HEDONIC) if self._settings.characteristics else (None, 0.0)

    @property
    def _hedonic(self) -> Estimate | None:
        estimate, explained = self._hedonic_fit
        return estimate if explained >= _LEAST_EXPLAINED else None

    def _reference(self, method: str) -> tuple[Estimate | None, float]:
        """An index of the sales that are no part of a quick resale, unless those are too few."""
        if (sales := self._observed.sales) is None:
            return None, 0.0
        if method != HEDONIC:
            sales = replace(sales, numbers=(), categories=())
        settled = ~self._observed.column("is_quick")[self._observed.usable]
        rows = np.flatnonzero(settled) if settled.mean() > 0.1 else np.arange(len(sales))
        sales = sales.take(rows[thinned(rows.size, _MOST_WITNESSES)])
        try:
            index = all_sales_index(sales, method, n_periods=self._size, outlier_threshold=3.5)
        except InputError:
            return None, 0.0
        return Estimate.of(index, self._size, slice(None)), np.nan_to_num(index.explained or 0.0)

    def _gap(self, one: Estimate, other: Estimate | None, allowance: Allowance) -> Gap | None:
        if other is None:
            return None
        weight = other.count if one.is_smoothed else np.minimum(one.count, other.count)
        return widest_gap(
            one.log_level - other.log_level,
            one.spread + other.spread,
            weight.astype(float),
            self._calendar.periods_per_year,
            allowance,
        )

    def _row(self, test: str, gap: Gap, against: str) -> Finding:
        first, last = self._calendar.periods[[gap.start, gap.end]]
        return Finding(
            test, gap.value, gap.standard_error, gap.limit, OK, None, against, first, last
        )

    def _apart(self, gap: Gap) -> str:
        unit = "Y" if self._calendar.frequency == "annual" else "M"
        first, last = self._calendar.periods[[gap.start, gap.end]].astype(f"datetime64[{unit}]")
        way = "more" if gap.value > 0 else "less"
        return f"from {first} to {last} the index grows {abs(np.expm1(gap.value)):.0%} {way} than"

    def _accepted(self, finding: Finding) -> Finding:
        is_accepted = finding.status in self._settings.accept_doubts
        return replace(finding, status="accepted") if is_accepted else finding


def doubt_of(findings: list[Finding]) -> str | None:
    """The gravest status among the findings, if any stands."""
    return next((one.status for one in findings if one.status not in (OK, "accepted")), None)


def _is_geometric(name: str) -> bool:
    return METHODS[name].form == "geometric" if name in METHODS else name != GMM_HEDONIC


def _titled(method: str) -> str:
    return "hedonic index" if method == HEDONIC else "median price"
