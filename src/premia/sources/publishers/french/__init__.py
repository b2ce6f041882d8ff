"""Kenneth French's data library."""

from .market import FrenchMarket
from .source import French

__all__ = ["French", "FrenchMarket"]
