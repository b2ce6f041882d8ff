"""Getting at the table's bytes inside a zip or gzip, and telling their format by content."""

import gzip
import io
import lzma
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any, Literal

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.core.wording import suggestion

from . import limits
from .options import ReaderOptions

Format = Literal["text", "workbook", "parquet", "zip", "gzip"]
Opener = Callable[[], AbstractContextManager[IO[bytes]]]

DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)
_DEEPEST_PACKING = 3
_DOCUMENTS = {".pdf", ".md", ".html", ".htm", ".doc", ".docx", ".png", ".jpg", ".xml"}
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".parquet", ".gz", ".zip")
_FOREIGN = {
    b"%PDF": "a PDF",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"BZh9": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard",
    b"<stata_dta>": "a Stata file",
    b"\0" * 12 + b"\xc2\xea\x81\x60": "a SAS file",
    b"SQLite format": "an SQLite database",
    b"version https://git-lfs": "a Git LFS pointer, not the data",
}


@dataclass
class Content:
    """A file's bytes, unpacked as they are read, and onto disk only if `path` is asked for."""

    name: str
    open: Opener
    folder: Path
    on_disk: Path | None = None

    @property
    def path(self) -> Path:
        if self.on_disk is None:
            target = self.folder / f"unpacked_{id(self)}"
            with self.open() as source, target.open("wb") as sink:
                shutil.copyfileobj(source, sink, 1 << 20)
            self.on_disk = target
        return self.on_disk

    @cached_property
    def start(self) -> bytes:
        with self.open() as stream:
            return stream.read(1 << 16)

    @cached_property
    def format(self) -> Format:
        if self.start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with _archive(self.name, self.path) as archive:
                names = set(archive.namelist())
            books = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
            return "workbook" if names & books else "zip"
        for mark, what in _FOREIGN.items():
            if self.start.startswith(mark):
                raise InputError(f"{self.name}: it is {what}. Give a CSV, xlsx or Parquet file.")
        marks: dict[bytes, Format] = {
            b"\x1f\x8b": "gzip",
            b"\xd0\xcf\x11\xe0": "workbook",
            b"PAR1": "parquet",
        }
        for mark, kind in marks.items():
            if self.start.startswith(mark):
                return kind
        return "text"


def unpack(file: RawFile, options: ReaderOptions, folder: Path) -> Content:
    """The innermost file. Anything that must be written out goes into `folder`."""
    packed = file.path.stat().st_size
    limits.check_file(file.name, packed)
    content = Content(file.name, lambda: file.path.open("rb"), folder, file.path)
    for _ in range(_DEEPEST_PACKING):
        if content.format not in ("zip", "gzip"):
            return content
        inner = _zipped(content, options, packed) if content.format == "zip" else _gzipped(content)
        content = Content(file.name, _metered(file.name, inner, packed), folder)
    raise InputError(f"{file.name}: it holds archives within archives. Unpack it first.")


def _gzipped(content: Content) -> Opener:
    @contextmanager
    def opened() -> Iterator[Any]:
        with content.open() as outer, gzip.open(outer) as inner:
            yield inner

    return opened


def _zipped(content: Content, options: ReaderOptions, packed: int) -> Opener:
    with _archive(content.name, content.path) as archive:
        member = _member(content.name, archive, options)
    limits.check_unpacked(content.name, member.file_size, packed)

    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        with _archive(content.name, content.path) as archive:
            try:
                stream = archive.open(member)
            except (RuntimeError, ValueError, OSError):
                raise InputError(
                    f"{content.name}: {member.filename} is locked with a password, damaged, or "
                    "packed in a way that Premia cannot undo. Unpack it first."
                ) from None
            with stream:
                yield stream

    return opened


def _member(name: str, archive: zipfile.ZipFile, options: ReaderOptions) -> zipfile.ZipInfo:
    members = {
        info.filename: info
        for info in archive.infolist()
        if info.filename and not info.is_dir() and not PurePosixPath(info.filename).match(".*")
    }
    if options.member:
        wanted = options.member.lower()
        found = [one for one in members if wanted in (one.lower(), PurePosixPath(one).name.lower())]
        if not found:
            advice = suggestion(options.member, members)
            raise InputError(f'{name}: it holds no "{options.member}". {advice}')
    else:
        found = [one for one in members if not _is_document(PurePosixPath(one.lower()))]
        found = [one for one in found if one.lower().endswith(_TABLES)] or found
    if not found:
        raise InputError(f"{name}: the zip holds no table. Download or export it again.")
    if len(found) > 1:
        raise InputError(
            f"{name}: the zip holds several files ({', '.join(found[:10])}). "
            f"Choose one, as in {options.spell('member', found[0])}."
        )
    return members[found[0]]


def _is_document(path: PurePosixPath) -> bool:
    return path.suffix in _DOCUMENTS or path.stem in ("readme", "license", "licence")


def _archive(name: str, path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except (*DAMAGE, NotImplementedError, ValueError):
        raise damaged(name) from None


def damaged(name: str) -> InputError:
    return InputError(f"{name}: the file is damaged or cut short. Download or save it again.")


class _Meter(io.RawIOBase):
    """Counts unpacked bytes as they pass, since a gzip does not declare its size."""

    def __init__(self, name: str, stream: IO[bytes], packed: int) -> None:
        self._name, self._stream, self._packed, self._count = name, stream, packed, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        self._count += len(data)
        limits.check_unpacked(self._name, self._count, self._packed)
        buffer[: len(data)] = data
        return len(data)


def _metered(name: str, inner: Opener, packed: int) -> Opener:
    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        try:
            with inner() as stream:
                yield io.BufferedReader(_Meter(name, stream, packed), 1 << 16)
        except DAMAGE:
            raise damaged(name) from None

    return opened
