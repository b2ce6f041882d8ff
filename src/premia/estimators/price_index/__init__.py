"""Price indexes of houses and other illiquid assets, from repeat sales or from all sales.

Peng, L. (2001), "A New Approach of Valuing Illiquid Asset Portfolios", Yale ICF Working Paper
00-24, with the regressions that it is compared against; and the hedonic indexes of Eurostat
(2013), Handbook on Residential Property Prices Indices.
"""

from .all_sales import AllSalesIndex, all_sales_index
from .characteristics import HedonicIndex, hedonic_index, population_weights
from .index import RepeatSalesIndex, repeat_sales_index
from .pairs import Pairs
from .panel import Accuracy, panel_accuracy
from .sales import Sales
from .screening import outliers
from .solver import HoldingVariance
from .splicing import spliced_index
from .state_space import Market, state_space_index

__all__ = [
    "Accuracy",
    "AllSalesIndex",
    "HedonicIndex",
    "HoldingVariance",
    "Market",
    "Pairs",
    "RepeatSalesIndex",
    "Sales",
    "all_sales_index",
    "hedonic_index",
    "outliers",
    "panel_accuracy",
    "population_weights",
    "repeat_sales_index",
    "spliced_index",
    "state_space_index",
]
