"""Price indexes of houses and other illiquid assets."""

from .study import PriceIndex

DEFAULTS = tuple(
    PriceIndex(sales=source, deflator="cpi") for source in ("csushpinsa", "sexrnsa", "ussthpi")
)
SAMPLE = (
    PriceIndex(
        sales="sample_sales", deflator="cpi", characteristics=("floor_area",), groups=("type",)
    ),
)

__all__ = ["DEFAULTS", "SAMPLE", "PriceIndex"]
