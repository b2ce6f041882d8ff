"""CRSP's index and stock files, exported or straight from WRDS."""

from .index import CrspIndex
from .stocks import CrspStocks
from .wrds import Wrds

__all__ = ["CrspIndex", "CrspStocks", "Wrds"]
