"""Long-horizon wealth in the report."""

from functools import partial

from premia.core.wording import counted
from premia.sources.titles import Titles
from premia.studies.formats import PERIOD_NAMES, chance, significant
from premia.studies.report import Card, Chart, Record, Views, beside, series_labels

_text = partial(beside, __file__)


def _horizon(row: Record) -> str:
    if row["horizon_years"] < 1:
        return counted(row["horizon"], PERIOD_NAMES[row["frequency"]])
    return f"{row['horizon_years']:.3g} year{'' if row['horizon_years'] == 1 else 's'}"


def _subject(row: Record, titles: Titles) -> str:
    point = "" if row["probability"] == 0.5 else f", {100 * row['probability']:g}% quantile"
    return f"{titles.series(row['series'])}, {row['basis']}, {_horizon(row)}{point}"


def _sentence(row: Record) -> str:
    odds = (
        "is as likely to end above as below"
        if row["probability"] == 0.5
        else f"has a {100 * row['probability']:g}% chance of ending below"
    )
    terms = "after" if row["basis"] == "real" else "before"
    grown = significant(100 * row["value"])
    text = f"Held for {_horizon(row)}, 100 {odds} {grown}, {terms} inflation."
    if row["loss"] is not None:
        text += f" The chance of ending with less than 100 is {chance(row['loss'])}."
    return text + " The interval is doubt about this figure, not the range of outcomes."


def _unit(row: Record) -> str:
    return "the sum invested, at the median" if row["probability"] == 0.5 else "the sum invested"


def _labels(view: Record, titles: Titles) -> list[str]:
    return [*series_labels(view, titles), view["basis"].capitalize()]


CARD = Card(
    query=_text("card.sql"),
    show=lambda value: significant(value) + "×",
    subject=_subject,
    unit=_unit,
    sentence=_sentence,
)

CHART = Chart(
    title="What one unit invested may grow to",
    link="Wealth",
    guide=(
        "The usual plug-in forecast is too optimistic on average, the more so the longer the "
        "horizon. The fan assumes independent lognormal returns and leaves out doubt about "
        "their mean, so outcomes will fall outside it more often than it says."
    ),
    credit="Method: Kan and Zhou (2009).",
    table="results.wealth_quantiles",
    views=Views(
        ("study", "series", "basis", "as_of"), _text("choices.sql"), _text("rows.sql"), _labels
    ),
    script=_text("chart.js"),
)
