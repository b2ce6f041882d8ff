"""The keys of a `[[price_index]]` block."""

import datetime as dt
import re
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import (
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from premia.core.settings import End, Start
from premia.core.wording import suggestion
from premia.estimators.price_index.all_sales import ALL_SALES_METHODS
from premia.estimators.price_index.methods import METHODS
from premia.studies.base import Study

from .periods import Period

CASE_SHILLER, SMOOTHED, SPLICED = "case_shiller", "state_space", "spliced"
HEDONIC, GMM_HEDONIC = "hedonic", "gmm_hedonic"
FEWEST_IN_BASE = 3
Doubt = Literal[
    "bad_key",
    "bundled_sales",
    "renovated_resales",
    "discounted_resales",
    "unlike_all_sales",
    "unlike_other_methods",
    "unadjusted",
]
_USUAL = (
    "case_shiller",
    "case_shiller_arithmetic",
    "bmn",
    "rsr_interval",
    "ars",
    "gmm_equal",
    "gmm_price",
    "simple",
)
_START, _END = TypeAdapter(Start), TypeAdapter(End)


class Rules(NamedTuple):
    """The filters in force, once `filters` has filled in those that were not set."""

    min_holding_days: int
    outlier_threshold: float
    min_pairs: int


class Characteristic(NamedTuple):
    """A column as it stands, as `log(column)`, or as `category(column)`."""

    column: str
    form: str | None = None

    @classmethod
    def named(cls, name: str) -> Self:
        found = re.fullmatch(r"(log|category)\((.+)\)", name)
        return cls(found[2].strip(), found[1]) if found else cls(name)


class IndexSettings(Study):
    """What to estimate, from which sales, on which calendar."""

    sales: str
    """A source of sales; or a source or series that is a published index, to be shown as such."""
    methods: tuple[str, ...] | None = Field(default=None, min_length=1)
    """By default `case_shiller`, `case_shiller_arithmetic`, `bmn`, `rsr_interval`, `ars`,
    `gmm_equal`, `gmm_price` and `simple`, with `gmm_weighted` if the sales have weights. Also
    `gmm_value`, any GMM method followed by `_uncorrected`, `state_space` and `spliced`.
    `gmm_hedonic` is added to these whenever there are `characteristics` or `groups`. From all
    sales: `hedonic`, `hedonic_rolling`, `hedonic_laspeyres`, `hedonic_paasche`, `hedonic_fisher`
    and `median`."""
    headline: str | None = None
    """The method marked `is_headline`. By default `case_shiller`, or the first of `methods`. If
    neither key is set, a thin area gets `state_space` and a doubted one `hedonic`, where it can."""
    period: Period = "monthly"
    """The length of a period. `daily` counts every day; `trading_days` only those of `calendar`."""
    calendar: str | None = None
    """A daily series whose days are the trading days. By default, the days with any sale."""
    start: Start | None = None
    """Leave out sales before this."""
    end: End | None = None
    """Leave out sales after this."""
    base: Annotated[str, BeforeValidator(str)] | None = None
    """The year, month or day that is 100 on average. By default, the first period with 3 pairs."""
    pooling: int = Field(default=1, ge=1, le=12)
    """Count each pair in this many successive periods; 3 gives three-month pooling."""
    deflator: str | None = None
    """Consumer prices for the real levels, such as `cpi` for sales in US dollars."""
    by_area: bool = True
    """Set to false for one index of all areas together."""
    confidence: float = Field(default=0.95, gt=0, lt=1)
    """The coverage of the intervals."""
    thin_below: int = Field(default=5, ge=0)
    """A period in which fewer pairs begin or end has the status `thin`."""

    filters: bool = True
    """Set to false to keep every consecutive pair. A filter set below still applies."""
    min_price: float | None = Field(default=None, ge=0, allow_inf_nan=False)
    """Lower prices are not market prices. By default, 1% of the area's typical price then."""
    max_price: float | None = Field(default=None, gt=0)
    """Nor are higher ones. By default there is no limit."""
    bundles: Literal["sale_id", "date_and_price", "keep"] | None = None
    """What shows that assets were sold together. By default, one `sale_id`, date and price; or with
    no `sale_id`, an unlikely price that too many sales of one day share. `date_and_price` drops
    every match within an area, even by chance."""
    min_holding_days: int | None = Field(default=None, ge=0, le=36_500)
    """Drop resales quicker than this. By default 365, or 0 on trading days."""
    outlier_threshold: float | None = Field(default=None, ge=1)
    """Drop pairs this many robust standard deviations from the market's move; `inf` keeps all.
    By default 3.5, or `inf` on trading days."""
    min_pairs: int | None = Field(default=None, ge=1)
    """An area or group with fewer pairs gets no index. By default 20."""

    characteristics: tuple[str, ...] = ()
    """Traits of the sales for the hedonic methods, or the strata of `median`. Text is taken as
    categories; `log(A)` takes logs, and `category(A)` makes categories of numbers."""
    groups: tuple[str, ...] = ()
    """Traits, or `area` or `asset_type`, whose every value gets a hedonic sub-index."""
    reweight_by: str | None = None
    """The trait, or `area` or `asset_type`, by which the sample is unlike the population."""
    shares: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] | None = None
    """The population's share or count for each value of `reweight_by`."""
    evidence_areas: int = Field(default=10, ge=0)
    """For how many of the largest areas `price_index_evidence` is worked out."""

    pairs: Literal["consecutive", "all"] = "consecutive"
    """`all` pairs each sale with every later sale of its asset, as hpiR does by default."""
    window: int | None = Field(default=None, ge=2)
    """The periods in a window. By default three years' for `spliced`, and a year's and one more
    for `hedonic_rolling`."""
    benchmark: str | None = None
    """A published index to compare the headline with. From a source with several, each area gets
    the series of its own name."""
    accept_doubts: tuple[Doubt, ...] = ()
    """Doubts that you have looked into and found harmless, so that they change no status."""
    area_weights: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] | None = None
    """Each area's weight in the aggregate, such as the value of its homes. By default, its number
    of sales times their typical price."""
    tiers: int | None = Field(default=None, ge=2, le=10)
    """Also index this many price tiers in each area; 3 gives low, middle and high."""
    seasonal: bool = True
    """Set to false to leave out the seasonally adjusted levels."""
    revalue: bool = False
    """Publish each asset's last price, brought up to date. This puts assets and their prices into
    the results, whatever the source's `publish_rows`."""

    @field_validator("base")
    @classmethod
    def _base_is_a_date(cls, base: str | None) -> str | None:
        try:
            return base if base is None or _START.validate_python(base) else None
        except ValidationError:
            raise ValueError(f'"{base}" is not a date; write it as 2015 or 2015-01') from None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        known = [*METHODS, GMM_HEDONIC, SMOOTHED, SPLICED, *ALL_SALES_METHODS]
        for name in (*(self.methods or ()), *filter(None, [self.headline])):
            if name not in known:
                raise ValueError(f'there is no method "{name}". {suggestion(name, known)}')
            if name == GMM_HEDONIC and not self.traits:
                raise ValueError(f"{name} needs `characteristics` or `groups`; name some")
            if name.startswith(HEDONIC) and not self.characteristics:
                raise ValueError(f"{name} needs `characteristics`; name some")
        if (self.reweight_by is None) != (not self.shares):
            raise ValueError("`reweight_by` and `shares` go together; give both or neither")
        if self.by_area and "area" in (*self.groups, self.reweight_by):
            raise ValueError("areas can be groups only within one index; set by_area = false")
        if self.calendar and self.period != "trading_days":
            raise ValueError('`calendar` lists trading days; set period = "trading_days" too')
        if self.start and self.end and self.start > self.end:
            raise ValueError("`start` is after `end`; swap them")
        if self.max_price and (self.min_price or 0) >= self.max_price:
            raise ValueError("`min_price` is not below `max_price`; swap them")
        return self

    @property
    def traits(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.characteristics, *self.groups)))

    @property
    def headline_method(self) -> str:
        usual = not self.methods or _USUAL[0] in self.methods
        return self.headline or (_USUAL if usual else self.methods or _USUAL)[0]

    @property
    def headline_may_move(self) -> bool:
        """Whether the user has left the choice of method to Premia, and wants sound figures."""
        is_free = self.headline is None and self.methods is None and self.pairs == "consecutive"
        return is_free and self.filters and self.period != "trading_days"

    @property
    def base_days(self) -> tuple[dt.date, dt.date] | None:
        if self.base is None:
            return None
        return _START.validate_python(self.base), _END.validate_python(self.base)

    @property
    def rules(self) -> Rules:
        # A security's quick or large move is news, not a renovation or a typing error.
        lumpy = self.filters and self.period != "trading_days"
        days = self.min_holding_days
        return Rules(
            (365 if lumpy else 0) if days is None else days,
            self.outlier_threshold or (3.5 if lumpy else float("inf")),
            self.min_pairs or (20 if self.filters else 1),
        )

    def chosen_methods(self, *, has_weights: bool) -> list[str]:
        """The headline method, and then the others."""
        usual = (*_USUAL, "gmm_weighted") if has_weights else _USUAL
        chosen = {*(self.methods or usual), self.headline_method}
        if self.groups or (self.characteristics and chosen & METHODS.keys()):
            chosen.add(GMM_HEDONIC)
        return sorted(chosen, key=lambda name: (name != self.headline_method, name))
