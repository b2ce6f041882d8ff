"""Simulated data in the publishers' own formats, for a refresh with no network."""

from .writing import write_mirror, write_sample

__all__ = ["write_mirror", "write_sample"]
