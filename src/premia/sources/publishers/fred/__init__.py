"""FRED, the data service of the Federal Reserve Bank of St. Louis."""

from .api import FredApi
from .keyless import Fred

__all__ = ["Fred", "FredApi"]
