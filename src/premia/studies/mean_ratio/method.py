"""The mean ratio test, as Premia's commands, `bi` and the report know it."""

from premia.studies.method import Command, Method, Paper

from . import DEFAULTS, SAMPLE, MeanRatio
from .headline import HEADLINE
from .report import CARD, CHART

_EXAMPLE = """
[[mean_ratio]]
series = "nikkei"

[[mean_ratio]]
series = "stocks/securities"
"""

METHOD = Method(
    MeanRatio,
    "Predictability of returns",
    headline=HEADLINE,
    defaults=DEFAULTS,
    sample=SAMPLE,
    example=_EXAMPLE,
    command=Command(
        "mean-ratio", "the mean ratio test of predictability", f"{__package__}.command"
    ),
    paper=Paper(
        "linton-smetanina",
        "Linton and Smetanina (2015): the mean ratio",
        f"{__package__}.replication",
    ),
    card=CARD,
    chart=CHART,
)
