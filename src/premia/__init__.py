"""Premia: a nightly research warehouse for empirical finance."""

from pathlib import Path as _Path

__version__ = "1.1.0"

# In a checkout, flows, tasks, sql and warehouse are links to folders at its root. Where git could
# not make links, as on Windows, they are small files, and an editable install must look there.
if _Path(__file__).with_name("flows").is_file():
    __path__.append(str(_Path(__file__).parents[2]))
