"""The mean ratio of Linton and Smetanina (2015): are gross returns unpredictable?

If they are, the mean K-period gross return is the K-th power of the mean one-period gross
return. `circular_test` is the test to use; the paper's own are in `mean_ratio` and
`subsampling_band`.
"""

from .circular import CircularTest, circular_test
from .fads import FadsMeasure, fads_measure
from .joint import JointTest
from .portfolio import PortfolioRatio, portfolio_ratio
from .ratio import MeanRatio, mean_ratio
from .spacing import non_overlapping_ratio, unequally_spaced_ratio
from .subsampling import SubsamplingBand, subsampling_band
from .variance import VarianceRatio, variance_ratio

__all__ = [
    "CircularTest",
    "FadsMeasure",
    "JointTest",
    "MeanRatio",
    "PortfolioRatio",
    "SubsamplingBand",
    "VarianceRatio",
    "circular_test",
    "fads_measure",
    "mean_ratio",
    "non_overlapping_ratio",
    "portfolio_ratio",
    "subsampling_band",
    "unequally_spaced_ratio",
    "variance_ratio",
]
