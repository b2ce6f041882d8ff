"""Telling a publisher's file from the web page that stands in for it during an outage."""

import re

from premia.core.raw import RawFile

_DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".zip", ".gz", ".xlsx", ".parquet")
_PAGE = re.compile(rb"\W*(!doctype html|html|head|body)\b", re.IGNORECASE)


def is_notice(file: RawFile) -> bool:
    """Whether a download that is named as data is a page, such as one about maintenance."""
    if not file.origin.startswith("http") or not file.name.lower().endswith(_DATA_SUFFIXES):
        return False
    with file.path.open("rb") as stream:
        start = stream.read(512)
    return b"<" in start and bool(_PAGE.match(start))
