"""Price indexes in the report."""

from functools import partial

from premia.estimators.price_index.all_sales import ALL_SALES_METHODS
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
    "state_space": "Smoothed repeat sales",
    "spliced": "Spliced repeat sales",
    "hedonic": "Hedonic, time-dummy",
    "hedonic_rolling": "Hedonic, rolling window",
    "hedonic_laspeyres": "Hedonic, Laspeyres",
    "hedonic_paasche": "Hedonic, Paasche",
    "hedonic_fisher": "Hedonic, Fisher",
    "median": "Stratified median",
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


def _how(method: str) -> str:
    title = _method_title(method)
    if method == "published":
        return "by the publisher's own index, which comes with no interval"
    if method == "state_space":
        return (
            "judging by assets that sold twice. They are few, so the index is smoothed: it borrows "
            "from other periods and from any other areas, and later resales will revise it"
        )
    if method == "median":
        return "judging by the median prices of like assets. Later sales may revise this"
    basis = "assets that sold twice"
    if method in ALL_SALES_METHODS:
        basis = "all sales, allowing for what was sold"
    if method == "spliced" or method.startswith("hedonic_"):
        return f"judging by {basis} ({title}). Later periods' sales will not revise this"
    later = "sales" if method == "hedonic" else "resales"
    return f"judging by {basis} ({title}). Later {later} will revise this"


def _sentence(row: Record) -> str:
    move, how = row["value"] / 100 - 1, _how(row["method"])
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
    remarks={"thin": "Few sales"},
    repeats_unit=True,
)

CHART = Chart(
    title="Property prices",
    link="Property",
    guide=(
        "A repeat-sales index follows assets that sold twice. A hedonic one uses all sales, and "
        "allows for what was sold. Each is only as firm as the pairs or sales beneath it. Its band "
        "is sampling error alone, and new sales revise most methods' earlier levels."
    ),
    credit="Methods: repeat-sales regressions, Peng's GMM, and Eurostat's hedonic indexes.",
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
