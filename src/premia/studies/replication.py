"""What a paper's replication is given, and what it gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from premia.core.dataset import Dataset


@dataclass(frozen=True)
class Materials:
    """`datasets` are the home's real (never simulated) sources; `file` is the user's `--file`.

    A `full` run uses the paper's own numbers of simulations; a quick one uses fewer, with
    tolerances that follow from the Monte Carlo error of that number.
    """

    full: bool = False
    datasets: Mapping[str, Dataset] = field(default_factory=dict)
    file: Path | None = None


@dataclass(frozen=True)
class Figure:
    """One published number. `reproduced` is None if data is missing, and `note` says which.

    Otherwise `note` gives the reason for a difference, where it is known.
    """

    table: str
    label: str
    published: float
    reproduced: float | None
    tolerance: float
    note: str = ""

    @property
    def verdict(self) -> str:
        if self.reproduced is None:
            return "needs data"
        close = math.isclose(self.reproduced, self.published, abs_tol=self.tolerance, rel_tol=1e-12)
        return "reproduced" if close else "differs"
