"""One long series from two sources that overlap."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from premia.core.errors import InputError
from premia.core.expectations import Expectation
from premia.core.raw import RawFile
from premia.core.series import Series
from premia.core.wording import counted, suggestion

from .base import Source
from .checks.overlap import differences
from .checks.series import place
from .fetch import Fetcher
from .stage import Stage

# Two vendors' copies of one index differ on the odd day; different indexes differ on most.
_STRAY_SHARE = 0.01


class Splice(Source):
    """A recent series continued backwards by a longer one, with their overlap checked."""

    kind: ClassVar[str] = "splice"

    earlier: str = Field(min_length=1)
    """The series that starts first, as `source` or `source/series`."""
    later: str = Field(min_length=1)
    """The series that is kept up to date. The result takes its name, and its values first."""
    tolerance: float = Field(default=0.001, ge=0, le=1)
    """How far the two may differ in a shared period: relatively for prices, absolutely for
    returns and rates. The splice fails if over 1% of the shared periods differ by more."""
    min_overlap: int = Field(default=12, ge=1)
    """The fewest periods in which both must have a value."""
    rescale: bool = False
    """Move the earlier prices to the later ones' base first, by their median ratio."""

    def terms(self) -> tuple[bool, str]:
        return False, f"Spliced from the sources {' and '.join(self.needs())}, whose terms apply."

    def needs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one.partition("/")[0] for one in (self.earlier, self.later)))

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        return []

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        earlier, later = _chosen(self.earlier, stage), _chosen(self.later, stage)
        self._refuse_unlike(earlier, later)
        shared, _ = differences(earlier, later)
        if len(shared) < self.min_overlap:
            raise InputError(
                f"{self.earlier} and {self.later} share {counted(len(shared), 'period')}, too few "
                f"to check the join. Use a file that runs later, or lower min_overlap."
            )
        if self.rescale:
            factor = float(np.median(later.at(shared) / earlier.at(shared)))
            earlier = replace(earlier, values=earlier.values * factor)
            stage.state("rescaled_by", factor)
        self._check_overlap(earlier, later, stage)
        periods = np.union1d(earlier.periods, later.periods)
        preferred = later.at(periods)
        values = np.where(np.isnan(preferred), earlier.at(periods), preferred)
        caution = " ".join(dict.fromkeys(filter(None, [earlier.caution, later.caution]))) or None
        stage.add_series(
            [replace(later, periods=periods, values=values, is_main=True, caution=caution)]
        )
        stage.state("joined_at", later.periods[0])
        stage.state("overlap", len(shared))

    def _refuse_unlike(self, earlier: Series, later: Series) -> None:
        if (earlier.measure, earlier.frequency) != (later.measure, later.frequency):
            raise InputError(
                f"{self.earlier} holds {earlier.frequency} values of measure {earlier.measure}, "
                f"and {self.later} {later.frequency} ones of measure {later.measure}. "
                "Splice two series of the same kind."
            )
        if self.rescale and later.measure != "price":
            raise InputError(f"{self.later} holds no prices, so it has no base. Remove rescale.")
        if earlier.periods[0] > later.periods[0]:
            raise InputError(
                f"{self.earlier} starts after {self.later}. Swap the keys earlier and later."
            )

    def _check_overlap(self, earlier: Series, later: Series, stage: Stage) -> None:
        shared, gaps = differences(earlier, later)
        worst = place(later, shared[gaps.argmax()])
        stage.expect(
            Expectation(
                "overlap_agrees",
                pd.Series({worst: (gaps > self.tolerance).mean()}),
                "the two series disagree in {value:.0%} of their shared periods, most of all "
                "here. Check that they are the same series; set rescale = true if only their "
                "bases differ, or raise tolerance.",
                high=_STRAY_SHARE,
            )
        )
        stage.expect(
            Expectation(
                "overlap_has_no_strays",
                pd.Series({worst: gaps.max()}),
                "the two series differ by {value:.2%}; the later one's value is used.",
                high=self.tolerance,
                severity="warning",
            )
        )


def _chosen(reference: str, stage: Stage) -> Series:
    source, _, name = reference.partition("/")
    held = stage.inputs[source].series
    found = [one for one in held if (one.name == name if name else one.is_main)]
    if len(found) != 1:
        problem = f'has no series "{name}"' if name else f"has {len(found)} main series"
        raise InputError(
            f"{source} {problem}. Name one as {source}/SERIES. "
            + suggestion(name, [one.name for one in held])
        )
    if not (series := found[0].trimmed()).values.size:
        raise InputError(f"{reference} holds no values. Name another series.")
    return series
