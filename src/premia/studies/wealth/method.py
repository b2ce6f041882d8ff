"""Long-horizon wealth, as Premia's commands, `bi` and the report know it."""

from premia.studies.method import Command, Method, Paper

from . import DEFAULTS, SAMPLE, Wealth
from .headline import HEADLINE
from .report import CARD, CHART

_EXAMPLE = """
[[wealth]]
series = "fund"
deflator = "cpi"
horizon_years = [5, 10, 30]
"""

METHOD = Method(
    Wealth,
    "Long-horizon wealth",
    headline=HEADLINE,
    defaults=DEFAULTS,
    sample=SAMPLE,
    example=_EXAMPLE,
    command=Command("wealth", "quantiles of long-horizon wealth", f"{__package__}.command"),
    paper=Paper(
        "kan-zhou", "Kan and Zhou (2009): long-horizon wealth", f"{__package__}.replication"
    ),
    card=CARD,
    chart=CHART,
)
