"""Premia: a nightly research warehouse for empirical finance."""

__version__ = "1.1.0"
