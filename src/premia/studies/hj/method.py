"""Hansen-Jagannathan bounds, as Premia's commands, `bi` and the report know them."""

from premia.studies.method import Command, Method, Paper

from . import DEFAULTS, SAMPLE, HjBounds
from .headline import HEADLINE
from .report import CARD, CHART

_EXAMPLE = """
[[hj_bounds]]
assets = "industries"
start = "1969-07"
candidates = [{ name = "habit", mean = 0.997, std = 0.3 }]
"""

METHOD = Method(
    HjBounds,
    "Hansen-Jagannathan bound",
    headline=HEADLINE,
    defaults=DEFAULTS,
    sample=SAMPLE,
    example=_EXAMPLE,
    command=Command(
        "hj",
        "Hansen-Jagannathan bounds on the discount factor's variance",
        f"{__package__}.command",
    ),
    paper=Paper(
        "kan-robotti",
        "Kan and Robotti (2016): Hansen-Jagannathan bounds",
        f"{__package__}.replication",
    ),
    card=CARD,
    chart=CHART,
)
