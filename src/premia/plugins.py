"""All that a plug-in needs to add a kind of source or a method; see docs/plugins.md."""

from premia.core.catalogue import DOUBTFUL, OK, Table, count, date, flag, number, status, text
from premia.core.errors import InputError
from premia.core.output import add_format
from premia.core.plugins import Plugin
from premia.core.raw import RawFile
from premia.core.series import Series
from premia.core.settings import LocalPath, settings_from
from premia.sources.base import Source
from premia.sources.fetch import Fetcher
from premia.sources.flags import add_file_options, file_source
from premia.sources.stage import Stage
from premia.sources.tabular import Glance
from premia.studies.account import accounted
from premia.studies.base import Job, Rows, Study
from premia.studies.frames import print_result
from premia.studies.inputs import Inputs
from premia.studies.method import Command, Headline, Method
from premia.studies.report import Card

__all__ = [
    "DOUBTFUL",
    "OK",
    "Card",
    "Command",
    "Fetcher",
    "Glance",
    "Headline",
    "InputError",
    "Inputs",
    "Job",
    "LocalPath",
    "Method",
    "Plugin",
    "RawFile",
    "Rows",
    "Series",
    "Source",
    "Stage",
    "Study",
    "Table",
    "accounted",
    "add_file_options",
    "add_format",
    "count",
    "date",
    "file_source",
    "flag",
    "number",
    "print_result",
    "settings_from",
    "status",
    "text",
]
