"""Price indexes of houses and other illiquid assets."""

from .study import PriceIndex

DEFAULTS = tuple(
    PriceIndex(sales=source, deflator="cpi") for source in ("csushpinsa", "sexrnsa", "ussthpi")
)
SAMPLE = (
    PriceIndex(
        sales="sample_sales",
        deflator="cpi",
        characteristics=("floor_area",),
        groups=("type",),
        benchmark="csushpinsa",
        tiers=2,
        revalue=True,
    ),
)

__all__ = ["DEFAULTS", "SAMPLE", "PriceIndex"]
