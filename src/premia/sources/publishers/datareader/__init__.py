"""The publishers that Premia reaches through pandas-datareader."""

from .source import Datareader

__all__ = ["Datareader"]
