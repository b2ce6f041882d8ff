"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import islice, takewhile
from typing import IO

from premia.core.database import literal
from premia.core.errors import InputError
from premia.sql import script

from . import limits
from .cells import is_value
from .containers import Content
from .grid import Grid, Row, exact_path
from .options import ReaderOptions

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def repaired(text: str) -> str:
    """The text with each byte that was not UTF-8 read as Windows-1252."""
    return text if text.isascii() else text.translate(_WINDOWS_1252)


def encoding_of(start: bytes, options: ReaderOptions) -> str:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    if options.encoding:
        return codecs.lookup(options.encoding).name
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def opening_text(content: Content, options: ReaderOptions) -> str:
    """The file's first characters, good enough to tell its layout by."""
    return content.start.decode(encoding_of(content.start, options), "replace")


class Delimited(Grid):
    """A CSV file or one of its kin.

    Unless an encoding was given, bytes that are not UTF-8 stay in the cells as surrogates, so
    that only those in a column that is used need a guess and a warning.
    """

    row_word = "line"

    def __init__(self, content: Content, options: ReaderOptions) -> None:
        self.name, self._content, self._options = content.name, content, options
        self._encoding = encoding_of(content.start, options)
        text = opening_text(content, options)
        _refuse_other_text(self.name, text)
        declared = re.match(r'"?sep=([^"\r\n])"?[\r\n]', text, re.IGNORECASE)
        self._separator = options.separator or (declared[1] if declared else _separator(text))
        self._spaced_quotes = f'{self._separator} "' in text
        self.favours_point = self._separator == ","
        between = _SEPARATORS.get(self._separator, f'"{self._separator}"')
        self.description = f"{self._encoding.removesuffix('-sig')} text separated by {between}"

    def rows(self) -> Generator[Row]:
        lenient = self._encoding.startswith("utf-8") and not self._options.encoding
        line = 1
        with self._content.open() as stream:
            errors = "surrogateescape" if lenient else "strict"
            text = io.TextIOWrapper(stream, self._encoding, errors, newline="")
            reader = csv.reader(
                self._lines(text), delimiter=self._separator, skipinitialspace=True, strict=True
            )
            try:
                for cells in reader:
                    yield line, cells
                    line = reader.line_num + 1
            except csv.Error:
                raise InputError(
                    f"{self.name}, line {line}: a quotation mark is not closed where its field "
                    'ends, or the field is too long. Close it, and write a mark inside it as "".'
                ) from None
            except UnicodeError:
                raise InputError(
                    f"{self.name}: the text is not valid {self._encoding}. Save it as UTF-8, or "
                    f"name its encoding, as in {self._options.spell('encoding', 'cp1252')}."
                ) from None

    def _lines(self, text: IO[str]) -> Iterator[str]:
        while line := text.readline(limits.LINE_BYTES):
            if len(line) == limits.LINE_BYTES:
                raise InputError(
                    f"{self.name}: a line is longer than the limit of "
                    f"{limits.size(limits.LINE_BYTES)}. Check that the file is a table, with at "
                    f"most {limits.COLUMNS:,} columns."
                )
            yield line

    def scan(self, first_line: int, width: int) -> str | None:
        if self._separator == " " or self._spaced_quotes:
            return None
        with closing(self.rows()) as rows:
            # DuckDB counts rows, and a header's cells can hold line breaks.
            skip = sum(1 for _ in takewhile(lambda row: row[0] < first_line, rows))
        return script(
            "tabular/scan_text",
            path=exact_path(self._as_utf8().path),
            columns=", ".join(f"c{at}: 'VARCHAR'" for at in range(width)),
            last=f"c{width - 1}",
            separator=literal(self._separator),
            skip=skip,
        )

    def cut_value(self) -> str | None:
        """A file that was packed has a checksum, which shows any cut."""
        if self._content.on_disk is None:
            return None
        with self._content.on_disk.open("rb") as stream:
            stream.seek(max(0, stream.seek(0, io.SEEK_END) - (1 << 14)))
            lines = re.split(r"\r\n|\r|\n", stream.read().decode("latin-1"))
        *before, last = (line.rpartition(self._separator)[2].strip() for line in lines[-100:])
        places = [re.fullmatch(r"-?\d+[.,](\d+)", cell) for cell in before[1:]]
        lengths = {len(one[1]) if one else 0 for one in places}
        written = re.fullmatch(r"-?\d+[.,]?(\d*)", last)
        # A spreadsheet drops closing zeros, so only their presence shows that decimals are fixed.
        is_fixed = len(lengths) == 1 and any(cell.endswith("0") for cell in before[1:])
        return last if written and is_fixed and len(written[1]) < min(lengths) else None

    def _as_utf8(self) -> Content:
        if self._encoding.startswith("utf-8"):
            return self._content
        path = self._content.folder / "as_utf8"
        with self._content.open() as stream, path.open("w", encoding="utf-8", newline="") as sink:
            text = io.TextIOWrapper(stream, self._encoding, newline="")
            while block := text.read(1 << 20):
                sink.write(block)
        return Content(self.name, lambda: path.open("rb"), path.parent, path)


def _refuse_other_text(name: str, text: str) -> None:
    start = text.lstrip()[:200].lower()
    if not start:
        raise InputError(f"{name}: the file is empty. Download or export it again.")
    if re.match(r"<(!doctype|html|\?xml|head|body|table|meta|!--)", start):
        raise InputError(
            f"{name}: it is a web page or XML, not a table. Download the data in a browser, "
            "or save it as CSV or xlsx."
        )
    if re.match(r'(\[\s*)?\{\s*"|\[\s*\[', start):
        raise InputError(f"{name}: it is JSON, not a table. Save it as CSV.")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > max(len(text) / 20, 4):
        raise InputError(f"{name}: it is not text. Give a CSV, xlsx, xls or Parquet file.")


def _separator(text: str) -> str:
    """The one that cuts most lines alike into cells with values. Commas lose ties: see 1;2,5."""

    def score(separator: str) -> int:
        rows: list[list[str]] = []
        lines = io.StringIO(text, newline="")
        with suppress(csv.Error):
            rows.extend(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), 200))
        widths = Counter(len(row) for row in rows if len(row) > 1 and any(map(is_value, row)))
        if not widths:
            return 0
        width = widths.most_common(1)[0][0]
        return sum(len(row) == width for row in rows)

    scores = {one: score(one) for one in _SEPARATORS if one in text and one != " "}
    if any(scores.values()):
        return max(scores, key=lambda one: scores[one])
    return next(iter(scores), " " if score(" ") else ",")
