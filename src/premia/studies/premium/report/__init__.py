"""The equity premium in the report."""

from functools import partial

from premia.sources.titles import Titles
from premia.studies.formats import percent, period, since
from premia.studies.report import Card, Chart, Record, Views, beside

_text = partial(beside, __file__)


def _sentence(row: Record) -> str:
    text = (
        f"The market can be expected to earn {percent(abs(row['value']))} a year "
        f"{'more' if row['value'] >= 0 else 'less'} than the risk-free rate. The plain average of "
        f"past excess returns, which counts windfalls as if they would recur, is "
        f"{percent(row['sample_mean'])}."
    )
    if row["low"] is not None and row["low"] <= 0 <= row["high"]:
        text += " The data cannot rule out a premium of zero."
    return text


def _labels(view: Record, titles: Titles) -> list[str]:
    years = view["window_years"]
    return [
        f"{titles.series(view['market'])}, since {period(view['first_month'])}",
        f"Rolling {years} years" if years else "Expanding",
    ]


CARD = Card(
    query=_text("card.sql"),
    show=percent,
    subject=lambda row, titles: since(titles.series(row["series"]), row["sample_start"]),
    unit=lambda row: "a year",
    sentence=_sentence,
    others=_text("card.html"),
)

CHART = Chart(
    title="The equity premium through time",
    link="Premium",
    guide=(
        "Each point uses only the returns up to its month. Maximum likelihood takes out the "
        "windfall, or the loss, from a lasting move in the dividend yield; the sample mean "
        "leaves it in. Simple returns are the ones for a discount rate."
    ),
    credit="Method: Avdis and Wachter (2013).",
    table="results.equity_premium",
    views=Views(
        ("study", "scheme", "window_years"), _text("choices.sql"), _text("rows.sql"), _labels
    ),
    script=_text("chart.js"),
)
