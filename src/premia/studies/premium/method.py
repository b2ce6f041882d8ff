"""The equity premium, as Premia's commands, `bi` and the report know it."""

from premia.studies.method import Command, Method, Paper

from . import DEFAULTS, SAMPLE, EquityPremium
from .headline import HEADLINE
from .report import CARD, CHART

_EXAMPLE = """
[[equity_premium]]
market = "crsp"
start = "1953-01"
"""

METHOD = Method(
    EquityPremium,
    "Equity premium",
    headline=HEADLINE,
    defaults=DEFAULTS,
    sample=SAMPLE,
    example=_EXAMPLE,
    command=Command(
        "premium", "the equity premium by maximum likelihood", f"{__package__}.command"
    ),
    paper=Paper(
        "avdis-wachter",
        "Avdis and Wachter (2013): the equity premium",
        f"{__package__}.replication",
    ),
    card=CARD,
    chart=CHART,
)
