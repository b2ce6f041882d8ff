"""HM Land Registry's price paid data."""

from .source import LandRegistry

__all__ = ["LandRegistry"]
