"""Telling from a file's content which kind of source reads it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from premia.core.errors import InputError, UsageError
from premia.core.plugins import installed
from premia.core.raw import RawFile
from premia.core.settings import settings_from
from premia.core.wording import suggestion

from .base import Source, Wanted
from .files.series import as_told
from .tabular import Glance, ReaderOptions, glance_at


def file_kinds(wanted: Wanted = "any") -> dict[str, type[Source]]:
    """The kinds to ask in turn. The last takes what is left, and says what the file lacks."""
    kinds = sorted(installed().loaded.sources, key=lambda one: one.is_general)
    return {one.kind: one for one in kinds if one.serves and wanted in (*one.serves, "any")}


def recognise(
    path: Path,
    wanted: Wanted = "any",
    options: Mapping[str, Any] | None = None,
    *,
    flag_prefix: str | None = None,
) -> Source:
    """The source that reads this file, given what it is wanted for and the user's keys.

    The key `kind` overrides recognition. A key that the kind does not have is an error.
    `flag_prefix` is how the flags begin that advice should name, if not as the kind's own do.
    """
    given = {key: value for key, value in (options or {}).items() if value is not None}
    if path.parts[:1] in (("http:",), ("https:",)):
        raise UsageError(
            f"{path.name}: this command reads files, not addresses. Download it, or give the "
            "address as a source's url in premia.toml."
        )
    if not path.is_file():
        problem = "it is a folder" if path.is_dir() else "there is no such file"
        raise InputError(f"{path}: {problem}. Check the path.")
    reader = _reader(path, given, flag_prefix or "--")
    if name := given.pop("kind", None):
        kinds = file_kinds()
        if name not in kinds:
            raise UsageError(f'{path.name}: there is no kind "{name}". {suggestion(name, kinds)}')
        kind, keys = kinds[name], {}
    else:
        with glance_at(RawFile(path.name, path, str(path)), reader) as glance:
            kind, keys = _first_to_claim(glance, [*file_kinds(wanted).values()])
    kind = as_told(kind, given, was_named=bool(name))
    for key in sorted(given.keys() - kind.model_fields.keys()):
        raise UsageError(
            f'{path.name}: it is read as kind "{kind.kind}", which has no use for "{key}". '
            f"Leave that out, or choose another kind with {reader.flag_prefix}kind."
        )
    source = settings_from(kind, keys | given | {"path": path}, path.name)
    return source.flagged(flag_prefix) if flag_prefix else source


def _reader(path: Path, given: Mapping[str, Any], flag_prefix: str) -> ReaderOptions:
    reading = {key: value for key, value in given.items() if key in ReaderOptions.model_fields}
    return settings_from(ReaderOptions, reading, path.name).flagged(flag_prefix)


def _first_to_claim(
    glance: Glance, kinds: list[type[Source]]
) -> tuple[type[Source], dict[str, Any]]:
    for kind in kinds[:-1]:
        try:
            keys = kind.recognise(glance)
        except InputError:
            continue  # A fault in the header is for the kind that reads the file to report.
        if keys is not None:
            return kind, keys
    return kinds[-1], {}
