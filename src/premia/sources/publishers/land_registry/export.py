"""The search tool's export, whose header often runs into its first row with no line end."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from premia.core.raw import RawFile
from premia.sources.tabular import ReaderOptions
from premia.sources.tabular.containers import unpack

_JOINED_HEADER = (
    r'(?i)^(\W{0,4}unique_id\b[^\r\n]*?(?:"linked_data_uri"|,linked_data_uri))(?=["\w{])'
)


def has_joined_header(start: str) -> bool:
    return re.search(_JOINED_HEADER, start) is not None


@contextmanager
def mended(file: RawFile, options: ReaderOptions) -> Iterator[RawFile]:
    """The file itself, or a copy with the line end put in."""
    joined = re.compile(_JOINED_HEADER.encode())
    with TemporaryDirectory(prefix="premia-") as folder:
        content = unpack(file, options, Path(folder))
        if content.format != "text" or not joined.search(content.start):
            yield file
            return
        copy = Path(folder) / "mended.csv"
        with content.open() as stream, copy.open("wb") as sink:
            # Exports that were joined into one file bring a header each.
            sink.writelines(joined.sub(rb"\1\n", line) for line in stream)
        yield RawFile(content.name, copy, file.origin)
