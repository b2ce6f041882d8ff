"""Which price index may be quoted."""

from premia.core.catalogue import OK
from premia.studies.method import Headline
from premia.studies.report import beside

HEADLINE = Headline(
    beside(__file__, "headline.sql"),
    quotable=(OK, "thin"),
    digits="{:.1f}",
)
