"""Rows of verdicts on a user's discount factors."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from premia.core.catalogue import OK
from premia.core.errors import InputError
from premia.core.progress import log
from premia.core.series import Series
from premia.estimators.arrays import FloatArray
from premia.estimators.hj import Verdict, judge_candidate
from premia.estimators.hj.candidates import BOUND_NAMES
from premia.studies.base import Rows

from .panel import Panel, with_doubt
from .settings import LEAST_MEAN, MOST_MEAN, BoundsSettings, Candidate
from .tables import CANDIDATES
from .windows import whole_sample


def verdicts(
    panel: Panel, settings: BoundsSettings, candidate: Candidate, series: Series | None
) -> Rows:
    """A row for each bound. A series is judged on the periods that it shares with the assets."""
    mean, std, status, is_negative = candidate.mean, candidate.std, OK, False
    if series:
        panel, values, status = _overlap(panel, series)
        if status == OK:
            mean, std, is_negative = float(values.mean()), float(values.std()), values.min() < 0
            status = OK if LEAST_MEAN <= mean <= MOST_MEAN else "implausible_mean"
    if status == OK:
        status = whole_sample(panel, settings)[1]
    rows: list[dict[str, Any]] = [{"bound": name, "status": status} for name in BOUND_NAMES]
    if status == OK and mean is not None and std is not None:
        try:
            found = judge_candidate(
                panel.payoffs, mean=mean, std=std, costs=panel.costs, confidence=settings.confidence
            )
        except InputError as error:
            log.warning("Candidate %s: %s", candidate.name, error)
            rows = [row | {"status": "bound_too_large"} for row in rows]
        else:
            rows = [_row(name, verdict, bool(is_negative)) for name, verdict in found.items()]
    shared = panel.describe(np.zeros(len(rows), int), np.full(len(rows), len(panel))) | {
        "candidate": candidate.name,
        "mean_sdf": mean,
        "std": std,
        "variance": None if std is None else std**2,
        "confidence": settings.confidence,
    }
    frame = pd.DataFrame(rows).join(pd.DataFrame(shared))
    return {CANDIDATES.name: frame.assign(status=with_doubt(frame["status"], panel.doubted.any()))}


def _overlap(panel: Panel, series: Series) -> tuple[Panel, FloatArray, str]:
    if not panel.calendar.fits(series):
        return panel, np.empty(0), "other_frequency"
    values = panel.calendar.product(series)
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        return panel, values, "too_few_periods"
    rows = slice(known[0], known[-1] + 1)
    status = OK if known.size == len(values[rows]) else "gap_in_candidate"
    return panel.take(rows), values[rows], status


def _row(name: str, verdict: Verdict, is_negative: bool) -> dict[str, Any]:
    if is_negative and name.startswith("constrained"):
        return {"bound": name, "status": "negative_candidate"}
    fields = asdict(verdict)
    infinite = [field for field, value in fields.items() if value == np.inf]
    arbitrage = name == "constrained_nonparametric" and "estimate" in infinite
    status = "in_sample_arbitrage" if arbitrage else "bound_too_large" if infinite else OK
    return fields | dict.fromkeys(infinite, np.nan) | {"bound": name, "status": status}
