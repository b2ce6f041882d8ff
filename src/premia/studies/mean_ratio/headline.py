"""Which test of predictability may be quoted."""

from premia.core.catalogue import OK
from premia.studies.method import Headline
from premia.studies.report import beside

HEADLINE = Headline(
    beside(__file__, "headline.sql"),
    quotable=(OK, "total_loss", "short_sample", "many_gaps"),
    digits="{:.2g}",
    phrase="p = {}",
)
