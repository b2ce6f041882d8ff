"""Price indexes of houses and other illiquid assets, from repeat sales.

Peng, L. (2001), "A New Approach of Valuing Illiquid Asset Portfolios", Yale ICF Working Paper
00-24, with the regressions that it is compared against.
"""

from .characteristics import HedonicIndex, hedonic_index, population_weights
from .index import RepeatSalesIndex, repeat_sales_index
from .pairs import Pairs
from .panel import Accuracy, panel_accuracy
from .screening import outliers
from .solver import HoldingVariance

__all__ = [
    "Accuracy",
    "HedonicIndex",
    "HoldingVariance",
    "Pairs",
    "RepeatSalesIndex",
    "hedonic_index",
    "outliers",
    "panel_accuracy",
    "population_weights",
    "repeat_sales_index",
]
