"""An example plug-in for Premia: one kind of source, and one method."""

from premia.plugins import Card, Command, Headline, Method, Plugin

from .source import JsonReturns
from .study import Volatility

HEADLINE = Headline(
    """
    SELECT
        study, series, 'nominal' AS basis, 'Volatility' AS title, as_of,
        volatility_annual AS value, volatility_low AS low, volatility_high AS high,
        0.95 AS confidence, 'decimal per year' AS unit, status, is_stale, is_simulated,
        frequency, n_obs
    FROM results.volatility
    """,
    digits="{:.1%}",
    phrase="{} a year",
)

METHOD = Method(
    Volatility,
    "Volatility",
    headline=HEADLINE,
    defaults=[Volatility(series="french_factors")],
    example='[[volatility]]\nseries = "sp500"\nyears = 1',
    command=Command("volatility", "how widely returns vary", "premia_volatility.command"),
    card=Card(
        show="{:.1%}".format,
        unit=lambda row: "a year",
        sentence=lambda row: f"The standard deviation of the last {row['n_obs']:,} returns.",
    ),
)

PLUGIN = Plugin(sources=[JsonReturns], methods=[METHOD])
