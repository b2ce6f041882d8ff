"""Which bound may be quoted."""

from premia.core.catalogue import OK
from premia.studies.method import Headline
from premia.studies.report import beside

HEADLINE = Headline(
    beside(__file__, "headline.sql"),
    # The last two concern the constrained bounds alone, and the headline is the unconstrained.
    quotable=(OK, "in_sample_arbitrage", "bound_too_large"),
    digits="{:.3f}",
)
