"""Premia's SQL: migrations, staging transforms, published views and example queries."""

from pathlib import Path

FOLDER = Path(__file__).parent


def script(name: str | Path, /, **parts: object) -> str:
    """The text of `<name>.sql` with each `{part}` filled in. A method gives its own by path.

    Parts are SQL, so quote them. Users' values go in as `$parameters` when it is run.
    """
    text = Path(FOLDER, f"{name}.sql").read_text(encoding="utf-8")
    return text.format(**parts) if parts else text
