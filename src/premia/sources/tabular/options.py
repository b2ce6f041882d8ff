"""What a user can say about a file when its content does not settle how to read it."""

import codecs
from typing import Annotated, Literal

from pydantic import Field, field_validator

from premia.core.settings import Start
from premia.sources.advice import Advised


class ReaderOptions(Advised):
    """Keys shared by every source that reads a table. Each is also a flag of `premia estimate`."""

    columns: dict[str, str] = Field(default_factory=dict)
    """The file's own names for the columns that Premia looks for, as `{ date = "sale_date" }`.
    A file with no header has columns "1", "2" and so on."""
    sheet: str | None = None
    """The sheet to read, in a workbook where several hold a table."""
    member: str | None = None
    """The file to read, in a zip that holds several."""
    encoding: str | None = None
    """The text's encoding, such as "cp1251". By default UTF-8, UTF-16 or else Windows-1252."""
    separator: Annotated[str, Field(pattern=r'^[^"\r\n0-9A-Za-z]$')] | None = None
    """The character between fields, or "tab" or "space". By default it is detected."""
    header_row: Annotated[int, Field(ge=0, le=1000)] | None = None
    """The line that holds the column names, or 0 if none does. By default it is detected."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, for numbers such as 1.234 that could be read either way."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, for dates such as 01/02/2024."""
    first_year: Annotated[int, Field(ge=1200, le=2100)] | None = None
    """The earliest year that a two-digit year can stand for."""
    date_origin: Start | None = None
    """Day 0 of dates written as counts of days: 1899-12-30 in Excel, 1960-01-01 in SAS or Stata."""
    utc_offset: Annotated[float, Field(ge=-12, le=14)] | None = None
    """The hours by which the dates' place is ahead of UTC, for dates written as Unix times."""
    missing: tuple[str, ...] = ()
    """Further words or numbers that stand for a missing number, such as `["-9999", "none"]`."""
    skip_bad_rows: bool = False
    """Leave out rows that cannot be read, with a warning that counts them, instead of stopping."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "".encode(codecs.lookup(name).name)
        except (LookupError, UnicodeError):
            raise ValueError(f'"{name}" is no encoding; try utf-8, cp1252 or cp1251') from None
        return name

    @field_validator("separator", mode="before")
    @classmethod
    def _named_separator(cls, given: object) -> object:
        return {"tab": "\t", "\\t": "\t", "space": " "}.get(str(given), given)

    @field_validator("missing", mode="before")
    @classmethod
    def _codes_as_text(cls, given: object) -> object:
        return tuple(map(str, given)) if isinstance(given, list | tuple) else given

    def spell_holding(self, what: Literal["price", "return"]) -> str:
        """How to say what a plain file holds. A `measure` that was given outranks any kind."""
        if getattr(self, "measure", None):
            return self.spell("measure", what)
        return self.spell("kind", f"{what}s")
