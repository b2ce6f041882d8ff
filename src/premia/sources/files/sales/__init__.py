"""Any table of what was sold, when and for how much."""

from .base import SalesFiles
from .source import Sales

__all__ = ["Sales", "SalesFiles"]
