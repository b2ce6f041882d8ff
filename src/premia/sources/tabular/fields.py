"""What a source wants from a column. `column` is a position, as `Table.find` gives it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Text:
    """Trimmed text, leading zeros and all; NULL if blank.

    An `identifier` is also NULL if it says "NA" or the like, and is refused if a spreadsheet has
    turned it into 1.23E+11. A `required` field makes a bad row where it would be NULL.
    """

    column: int
    required: bool = False
    identifier: bool = False


@dataclass(frozen=True)
class Number:
    """A finite DOUBLE; NULL if blank, "NA" or the like, or one of `missing` in any letter case."""

    column: int
    required: bool = False
    missing: tuple[str | float, ...] = ()


@dataclass(frozen=True)
class Date:
    """A DATE: the day as written, or the first day of a month, quarter or year.

    With a `month` column, and perhaps a `day` column, `column` holds only the year.
    """

    column: int
    required: bool = True
    month: int | None = None
    day: int | None = None


Field = Text | Number | Date


def columns_of(field: Field) -> list[int]:
    more = (field.month, field.day) if isinstance(field, Date) else ()
    return [field.column, *(column for column in more if column is not None)]
