"""What the keyless and the keyed FRED sources share: one series' meaning and history."""

import re
from dataclasses import replace
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, field_validator, model_validator

from premia.core.errors import InputError
from premia.core.expectations import Expectation
from premia.core.series import Frequency, Measure, Role, Series
from premia.core.settings import LocalPath
from premia.sources.base import Source
from premia.sources.checks.overlap import differences
from premia.sources.publishers.frequency import frequency_of
from premia.sources.stage import Stage

from .known import known
from .observations import Observations

IDENTIFIER = r"[A-Za-z0-9_]+"

_AVERAGED = "FRED averages prices to lower their frequency, which induces autocorrelation."


class FredSeries(Source):
    """The keys of both kinds."""

    version = 2

    series: str | None = Field(default=None, max_length=100)
    """FRED's identifier, such as `UNRATE`."""
    path: LocalPath | None = None
    """A downloaded file to read instead of fetching the series."""
    measure: Measure | None = None
    """What the values are. A series that Premia does not know is `other`: kept as published,
    and refused by estimators until you say that it is a `price`, a `return` or an `annual_rate`."""
    units: Literal["percent", "decimal"] = "percent"
    """How returns and rates are written. Prices and other values are never rescaled."""
    role: Role | None = None
    """The part that the series can play in a study, such as `risk_free`."""
    frequency: Frequency | None = None
    """By default it is read from the dates."""
    keep_history: bool | None = None
    """Keep the old rows that FRED drops from a rolling series. By default, true for SP500 and
    the Dow Jones averages, of which FRED holds ten years."""

    @field_validator("series")
    @classmethod
    def _identifier(cls, series: str | None) -> str | None:
        if series is not None and not re.fullmatch(IDENTIFIER, series):
            raise ValueError("write the identifier of one FRED series, such as UNRATE")
        return series and series.upper()

    @model_validator(mode="after")
    def _is_named(self) -> Self:
        if not (self.series or self.path):
            raise ValueError("give FRED's identifier as series, or a downloaded file as path")
        return self

    def terms(self) -> tuple[bool, str]:
        name = self.series or (self.path.stem.upper() if self.path else "")
        facts = known(name)
        credit = f"{facts.publisher}, {name}" if facts.publisher else name
        return facts.licensed, f"{credit}, retrieved from FRED, Federal Reserve Bank of St. Louis."

    def accumulates(self) -> bool:
        return known(self.series).rolls if self.keep_history is None else self.keep_history

    def _stage(self, read: Observations, place: str, stage: Stage) -> None:
        if self.series and read.series and read.series != self.series:
            raise InputError(
                f"{place}: this is the wrong series: its header says {read.series[:40]}, "
                f"not {self.series}. Check the series' name, and the file's."
            )
        if not np.isfinite(read.values).any():
            raise InputError(
                f"{place}: the series is empty. Check its name, and any vintage asked for."
            )
        name = self.series or read.series or "value"
        facts = known(name)
        measure = self.measure or facts.measure
        in_percent = self.units == "percent" and measure not in ("price", "other")
        order = np.argsort(read.periods, kind="stable")
        frequency = (
            self.frequency or frequency_of(read.periods, place) or facts.frequency or "daily"
        )
        is_averaged = measure == "price" and facts.frequency not in (None, frequency)
        series = Series(
            name,
            measure,
            frequency,
            read.periods[order],
            read.values[order] / (100 if in_percent else 1),
            role=self.role or (facts.role if measure == facts.measure else None),
            caution=_AVERAGED if is_averaged else facts.caution,
        )
        if measure == facts.measure == "price":
            stage.expect(_moves_possible(series))
        if measure == facts.measure == "annual_rate":
            stage.expect(_rates_in_percent(series))
        if self.accumulates():
            series = _with_rolled_off(series, place, stage)
        stage.add_series([series])
        stage.units = "percent" if in_percent else "decimals"
        stage.known_gaps = facts.gaps


def _moves_possible(series: Series) -> Expectation:
    """No broad index or major currency has halved or doubled from one value to the next."""
    levels = series.take(series.values > 0)
    ratios = levels.values[1:] / levels.values[:-1]
    worst = np.argsort(np.abs(np.log(ratios)))[-1:]
    return Expectation(
        "moves_possible",
        pd.Series(
            ratios[worst], index=[f"{series.name}, {day}" for day in levels.periods[1:][worst]]
        ),
        "the level is {value:.3g} times the one before, so a number was cut short or its units "
        "changed. Download the file again.",
        low=0.5,
        high=2,
    )


def _rates_in_percent(series: Series) -> Expectation:
    """Dollar rates have rested near zero for years, but never for twenty."""
    is_long = series.periods[-1] - series.periods[0] > np.timedelta64(20 * 365, "D")
    return Expectation(
        "rates_in_percent",
        pd.Series({series.name: np.nanmax(series.values)} if is_long else {}, dtype=float),
        "the rate never passes {value:.2%}, so the file holds decimals, not FRED's percent. "
        'Download it again, or set units = "decimal".',
        low=0.005,
    )


def _with_rolled_off(series: Series, place: str, stage: Stage) -> Series:
    """The series, after the rows of earlier nights that FRED no longer sends."""
    before = stage.previous.series if stage.previous else []
    same = (series.name, series.measure, series.frequency)
    old = next((one for one in before if (one.name, one.measure, one.frequency) == same), None)
    if old is None:
        return series
    series = series.take(series.periods >= series.trimmed().periods[0])
    kept = old.take(old.periods < series.periods[0])
    if not kept.periods.size:
        return series
    _, gaps = differences(old, series)
    if gaps.size and np.median(gaps) > 1e-3:
        raise InputError(
            f"{place}: its values differ by {np.median(gaps):.1%} from those kept from earlier "
            "nights, so the two cannot be joined. If FRED has rebased the series, add it under "
            "a new source name and splice the two with rescale = true."
        )
    return replace(
        series,
        periods=np.concatenate([kept.periods, series.periods]),
        values=np.concatenate([kept.values, series.values]),
    )
