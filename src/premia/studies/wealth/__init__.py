"""Long-horizon wealth: `[[wealth]]`."""

from .study import Wealth

__all__ = ["DEFAULTS", "SAMPLE", "Wealth"]

DEFAULTS = (
    Wealth(series="french_factors", deflator="cpi"),
    *(
        Wealth(
            series=portfolios,
            deflator="cpi",
            horizon_years=(1, 2, 3, 5, 10, 15, 20, 25, 30, 35, 40),
            quantiles=(0.05, 0.25, 0.5, 0.75, 0.95),
            history="decades",
        )
        for portfolios in ("french_25_portfolios", "french_6_portfolios", "french_5_industries")
    ),
)

SAMPLE: tuple[Wealth, ...] = ()
"""The defaults fill every table already."""
