"""Price indexes in the report."""

from functools import partial

from premia.sources.titles import Titles
from premia.studies.formats import fixed, percent, period
from premia.studies.report import Card, Chart, Record, Views, beside

_text = partial(beside, __file__)


_METHODS = {
    "case_shiller": "Case-Shiller",
    "case_shiller_arithmetic": "Case-Shiller, arithmetic",
    "bmn": "Bailey-Muth-Nourse",
    "rsr_interval": "Interval-weighted regression",
    "ars": "Arithmetic repeat sales",
    "gmm_equal": "GMM, equal-weighted",
    "gmm_price": "GMM, price-weighted",
    "gmm_value": "GMM, value-weighted",
    "gmm_weighted": "GMM, own weights",
    "gmm_hedonic": "GMM, hedonic",
    "simple": "One-period pairs",
    "published": "As published",
}


def _area_title(area: str) -> str:
    return "All areas" if area == "all" else f"Area {area}" if area.isdigit() else area


def _method_title(method: str) -> str:
    return _METHODS.get(method, method)


def _subject(row: Record, titles: Titles) -> str:
    source = titles.series(row["sales"])
    return source if row["area"] == "all" else f"{source}, {_area_title(row['area'])}"


def _base(row: Record) -> str:
    return row["base"] or period(row["base_period"], row["frequency"])


def _sentence(row: Record) -> str:
    move = row["value"] / 100 - 1
    how = (
        "by the publisher's own index, which comes with no interval"
        if row["method"] == "published"
        else f"judging by assets that sold twice ({_method_title(row['method'])}). "
        "Later resales will revise this"
    )
    return (
        f"Prices in {period(row['as_of'], row['frequency'])} were {percent(abs(move), 0)} "
        f"{'above' if move >= 0 else 'below'} those of {_base(row)}, before inflation, {how}."
    )


def _labels(view: Record, titles: Titles) -> list[str]:
    return [titles.series(view["sales"]), _area_title(view["area"]), _method_title(view["method"])]


CARD = Card(
    query=_text("card.sql"),
    show=lambda value: fixed(value, 1),
    subject=_subject,
    unit=lambda row: f"{_base(row)} = 100",
    sentence=_sentence,
    remarks={"thin": "Few pairs"},
    repeats_unit=True,
)

CHART = Chart(
    title="Property prices",
    link="Property",
    guide=(
        "An index estimated from sales follows assets that sold twice, and is only as firm as "
        "the pairs beneath it. Its band is sampling error alone, and every new resale revises "
        "earlier levels."
    ),
    credit="Methods: repeat-sales regressions and Peng's GMM.",
    table="results.price_index",
    views=Views(
        ("study", "sales", "area", "method"),
        _text("choices.sql"),
        _text("rows.sql"),
        _labels,
        digits=5,
        most_views=3_000,
        most_rows=150_000,
    ),
    script=_text("chart.js"),
    kept="indexes: every area's headline method comes before other methods, and larger areas first",
)
