"""Which equity premium may be quoted."""

from premia.studies.method import Headline
from premia.studies.report import beside

HEADLINE = Headline(
    beside(__file__, "headline.sql"),
    digits="{:.2%}",
    phrase="{} a year",
    n_in_summary=3,
)
