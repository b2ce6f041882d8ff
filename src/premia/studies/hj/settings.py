"""The keys of an `[[hj_bounds]]` block."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from premia.core.settings import End, Settings, Start
from premia.studies.base import Study

LEAST_MEAN, MOST_MEAN = 0.5, 1.5
"""A discount factor's mean is the price of a safe 1: outside these it is something else."""

Mean = Annotated[float, Field(ge=LEAST_MEAN, le=MOST_MEAN)]
Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)
]


class Candidate(Settings):
    """A proposed discount factor, per period of the study: two moments, or a series."""

    name: str = Field(min_length=1)
    """What the tables call it."""
    mean: Mean | None = None
    """Its mean, such as 0.997."""
    std: float | None = Field(default=None, ge=0, le=1e6)
    """Its standard deviation."""
    series: str | None = None
    """In place of `mean` and `std`, a source or series with its value in each period. Read the
    file as kind "portfolios" with `measure = "other"`, which leaves the values as they are."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        moments = [self.mean is not None, self.std is not None]
        if any(moments) if self.series else not all(moments):
            raise ValueError(f'give candidate "{self.name}" either a mean and a std, or a series')
        return self


class BoundsSettings(Study):
    """What `HjBounds` is told, apart from what it does."""

    assets: Names = Field(min_length=1)
    """The returns to price: a source or `source/series`, or a list of them."""
    risk_free: str | Literal[False] = "french_factors"
    """The risk-free return's source. With false, nothing is subtracted from the returns."""
    returns: Literal["excess", "gross"] = "excess"
    """Whether to price returns less the risk-free return, or one plus the returns."""
    already_excess: Names = ()
    """Assets that cost nothing, such as long-short portfolios, if their source does not say so."""
    include_risk_free: bool = False
    """Whether the risk-free asset's gross return is priced too, as one more asset."""
    deflator: str | None = Field(default=None, min_length=1)
    """A price index, such as "cpi", that makes the returns real."""
    frequency: Literal["quarterly", "annual"] | None = None
    """Compound the returns to whole calendar quarters or years. By default, leave them."""
    mean_sdf: Mean | None = None
    """The discount factor's mean. By default 1 if all returns are excess returns, and otherwise
    one over the window's average gross risk-free return."""
    start: Start | None = None
    """The first period to use. By default, the first in which every asset has a return."""
    end: End | None = None
    """The last period to use."""
    history: bool = True
    """Set to false for the whole sample alone, without earlier or rolling windows."""
    min_years: int = Field(default=5, ge=0, le=1000)
    """The length of the first expanding window, which also has two periods for each asset."""
    rolling_years: tuple[Annotated[int, Field(ge=1, le=200)], ...] = (20,)
    """The lengths of rolling windows, in years; `[]` for none."""
    confidence: float = Field(default=0.95, ge=0.5, le=0.9999)
    """The intervals' level."""
    hac_lags: int | None = Field(default=None, ge=0, le=1000)
    """Lags in the Newey-West standard errors. By default 4 (T / 100)^(2/9), rounded down."""
    degrees_of_freedom: float = Field(default=5.0, gt=2, le=1000)
    """Of the returns that `constrained_student_t` assumes."""
    frontier_means: tuple[Mean, ...] | None = Field(default=None, max_length=1000)
    """The frontier's grid. By default 36 means that suit the frequency: 0.95 to 1.02 a year."""
    simulations: int = Field(default=500, ge=0, le=1_000_000)
    """Simulated samples, and as many bootstrap samples, behind `hj_distribution`."""
    block_length: float = Field(default=4.0, ge=1, le=10_000)
    """The stationary bootstrap's mean block length, in periods."""
    candidates: tuple[Candidate, ...] = ()
    """Discount factors to judge, such as [{ name = "habit", mean = 0.997, std = 0.3 }]."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError(f"start ({self.start}) is after end ({self.end}); swap them")
        if self.risk_free == "":
            raise ValueError("risk_free is empty; name a source, or write false")
        if not self.risk_free and self.include_risk_free:
            raise ValueError("include_risk_free needs a risk_free source; name one")
        if not self.risk_free and self.returns == "gross" and self.mean_sdf is None:
            raise ValueError("gross returns need a risk_free source or a mean_sdf; give one")
        if len({candidate.name for candidate in self.candidates}) < len(self.candidates):
            raise ValueError("two candidates share a name; rename one")
        return self

    def references(self) -> tuple[str, ...]:
        others = (self.risk_free, self.deflator, *(one.series for one in self.candidates))
        return tuple(dict.fromkeys((*self.assets, *(name for name in others if name))))
