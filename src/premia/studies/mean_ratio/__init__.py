"""`[[mean_ratio]]`: tests of whether returns are predictable."""

from .study import MeanRatio

DEFAULTS = (
    MeanRatio(series="sp500"),
    MeanRatio(series="dexusuk", history="five_years"),
    MeanRatio(series="french_factors", fads=True),
    MeanRatio(series="french_5_industries", portfolio="equal", history="newest"),
)

SAMPLE: tuple[MeanRatio, ...] = ()

__all__ = ["DEFAULTS", "SAMPLE", "MeanRatio"]
