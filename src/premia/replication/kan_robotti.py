"""An import that the manual of 1.0.0 shows."""

from premia.studies.hj.replication import coverage

__all__ = ["coverage"]
