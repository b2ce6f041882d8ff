"""Finding a publisher's file in a folder of downloads."""

from collections.abc import Sequence
from pathlib import Path

from premia.core.errors import FetchError
from premia.core.progress import log


def find_in_mirror(folder: Path, name: str, also: Sequence[str] = ()) -> Path:
    """The file called `name` in any letter case, packed or not, or else one of `also`."""
    try:
        present = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        raise FetchError(
            f"{folder}: the mirror cannot be listed ({error.strerror}). Check the folder's name."
        ) from None
    spellings = [spelling for one in (name, *also) for spelling in _spellings(one)]
    found = [path for one in spellings for path in present if path.name.lower() == one.lower()]
    if not found:
        raise FetchError(
            f"{folder}: the mirror has no {' or '.join(dict.fromkeys([*spellings[:2], *also]))}. "
            "Download it from its publisher into that folder."
        )
    chosen = next((path for path in found if path.name == name), found[0])
    if others := [path.name for path in dict.fromkeys(found) if path != chosen]:
        log.warning("%s: using %s, not %s. Keep only one.", folder, chosen.name, ", ".join(others))
    return chosen


def _spellings(name: str) -> list[str]:
    stem, _, suffix = name.rpartition(".")
    if suffix.lower() == "zip":
        return [name, f"{stem.removesuffix('_CSV')}.csv", f"{stem}.csv"]
    if suffix.lower() == "gz":
        return [name, stem]
    return [name, f"{stem or name}.zip", f"{name}.zip", f"{name}.gz"]
