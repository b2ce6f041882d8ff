"""Price indexes, as Premia's commands, `bi` and the report know them."""

from premia.studies.method import Command, Method, Paper

from . import DEFAULTS, SAMPLE, PriceIndex
from .headline import HEADLINE
from .report import CARD, CHART

_EXAMPLE = """
[[price_index]]
sales = "seattle"
deflator = "cpi"

[[price_index]]
sales = "england"
period = "quarterly"

[[price_index]]
sales = "king"
"""

METHOD = Method(
    PriceIndex,
    "Property prices",
    headline=HEADLINE,
    defaults=DEFAULTS,
    sample=SAMPLE,
    example=_EXAMPLE,
    command=Command("index", "price indexes from sales", f"{__package__}.command"),
    paper=Paper("peng", "Peng (2001): price indexes", f"{__package__}.replication"),
    card=CARD,
    chart=CHART,
)
