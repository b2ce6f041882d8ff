"""Tests of predictability in the report."""

from functools import partial

from premia.core.wording import counted
from premia.studies.formats import PERIOD_NAMES, p_value, since
from premia.studies.report import Card, Chart, Record, Views, beside, series_labels

_text = partial(beside, __file__)


def _sentence(row: Record) -> str:
    unit, size = PERIOD_NAMES[row["frequency"]], 1 - row["test_level"]
    level = f"At the {100 * size:.3g}% level"
    if row["value"] >= size:
        return (
            f"{level} there is no evidence that past returns predict future ones, at horizons "
            f"up to {counted(row['longest_horizon'], unit)}."
        )
    return (
        f"{level} there is evidence that past returns predict future ones: the clearest sign "
        f"is {'momentum' if row['z'] > 0 else 'reversal'} over "
        f"{counted(row['peak_horizon'], unit)}. That need not be a profit to be had."
    )


CARD = Card(
    query=_text("card.sql"),
    show=p_value,
    subject=lambda row, titles: since(titles.series(row["series"]), row["sample_start"]),
    unit=lambda row: "for all horizons together",
    sentence=_sentence,
)

CHART = Chart(
    title="Whether the past predicts returns",
    link="Predictability",
    guide=(
        "If returns are unpredictable the mean ratio is 1. Above the band is momentum and below"
        " it reversal. Among many horizons a few leave the band by chance, so the lower panel "
        "holds them to the stricter limits of one test of them all."
    ),
    credit="Method: Linton and Smetanina (2015), in Premia's circular form.",
    table="results.mean_ratio",
    views=Views(
        ("study", "series", "as_of"),
        _text("choices.sql"),
        _text("rows.sql"),
        series_labels,
        digits=10,  # A daily ratio first differs from 1 in its sixth decimal.
        most_rows=20_000,
    ),
    script=_text("chart.js"),
)
