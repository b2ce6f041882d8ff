"""The whole text of a small file in a publisher's own layout."""

import csv
import io
import zipfile
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from premia.core.errors import InputError
from premia.core.raw import RawFile

from . import ReaderOptions
from .containers import Content, unpack
from .delimited import encoding_of
from .workbook import Workbook

MAX_BYTES = 256_000_000
DOWNLOAD_AGAIN = "Download the file again."


def published_text(file: RawFile, options: ReaderOptions | None = None) -> str:
    """The file unpacked and decoded, with LF line ends. A workbook gives its first sheet."""
    options = options or ReaderOptions()
    with TemporaryDirectory(prefix="premia-") as folder:
        content = unpack(file, options, Path(folder))
        if content.format == "workbook":
            return _first_sheet(content)
        with content.open() as stream:
            data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{file.name}: it holds over {MAX_BYTES // 10**6} MB, far more than any file of this "
            "publisher. Check the source's kind."
        )
    # Only titles hold anything but ASCII, and a stray byte there must not stop the numbers.
    text = data.decode(encoding_of(data[: 1 << 16], options), errors="replace")
    if not text.strip():
        raise InputError(f"{file.name}: the file is empty. {DOWNLOAD_AGAIN}")
    if text.lstrip().startswith("<"):
        raise InputError(
            f"{file.name}: this is an HTML page, not data; the publisher may be down. Try later."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def inner_name(file: RawFile) -> str | None:
    """The name of the CSV file in a zip that `published_text` has read."""
    if not zipfile.is_zipfile(file.path):
        return None
    with zipfile.ZipFile(file.path) as archive:
        names = (PurePosixPath(name) for name in archive.namelist())
        return next((name.name for name in names if name.match("[!.]*.[cC][sS][vV]")), None)


def _first_sheet(content: Content) -> str:
    book, text = Workbook(content), io.StringIO()
    for sheet in book.sheets[:1]:
        csv.writer(text, lineterminator="\n").writerows(row for _, row in book.sheet(sheet).rows())
    return text.getvalue()
