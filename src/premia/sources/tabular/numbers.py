"""Settling how a file writes its numbers, and the SQL that reads them so."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from premia.core.database import Connection, literal
from premia.core.errors import InputError
from premia.sql import script

from .cells import CURRENCY, quoted
from .options import ReaderOptions


@dataclass(frozen=True)
class NumberSpelling:
    """`decimal` is None if no value has shown it. `unit` is "%", a currency or nothing."""

    decimal: str | None
    unit: str = ""
    is_dressed: bool = False
    """Whether some values have more to them than a cast can read."""

    def sql(self, cell: str) -> str:
        """The cell's value, or NULL if it is not spelt this way."""
        plain = f"TRY_CAST({cell} AS DOUBLE)"
        if self.decimal == "comma":
            plain = f"TRY_CAST(replace({cell}, ',', '.') AS DOUBLE)"
        if self.decimal != "point":
            plain = f"CASE WHEN NOT contains({cell}, '.') THEN {plain} END"
        if not self.is_dressed:
            return plain
        bare = f"bare_number({cell}, {literal(re.escape(self.unit) or '%%')})"
        if self.decimal is None:
            bare = f"regexp_extract({bare}, '^[^.,]*$')"
        digits = f"digits_with_{self.decimal or 'point'}({bare})"
        if self.unit == "%":
            return f"from_percent({cell}, {digits})"
        return f"coalesce({plain}, TRY_CAST({digits} AS DOUBLE))"

    @property
    def notes(self) -> list[str]:
        unit = {"": [], "%": ["percent signs"]}.get(self.unit, [f"in {self.unit}"])
        return ["decimal comma"] * (self.decimal == "comma") + unit


def mark_shown(cells: Iterable[str]) -> str | None:
    """The decimal mark, if some cells can have only that one and none only the other."""
    endings = (re.search(r"\d([.,])(\d\d?|\d{4,})\s?%?$", cell) for cell in cells)
    marks = {found[1] for found in endings if found}
    return {".": "point", ",": "comma"}[marks.pop()] if len(marks) == 1 else None


def settle_numbers(
    connection: Connection,
    texts: str,
    places: Mapping[str, str],
    options: ReaderOptions,
    *,
    favoured: str | None,
) -> dict[str, NumberSpelling]:
    """The spelling of each column of `texts` that `places` names.

    A column's decimal mark is the one that most of its telling values use; or else the one that
    all the other columns use; or else the one that is `favoured`.
    """
    if not places:
        return {}
    query = script("tabular/survey_numbers", texts=texts, cells=", ".join(places))
    found = {
        row[0]: row[1:] for row in connection.execute(query, {"units": f"{CURRENCY}|%"}).fetchall()
    }
    surveys = {cell: found.get(cell, (0, 0, None, "", False)) for cell in places}
    shown = {
        cell: "point" if points >= commas else "comma"
        for cell, (points, commas, *_) in surveys.items()
        if points or commas
    }
    marks = set(shown.values())
    usual = marks.pop() if len(marks) == 1 else favoured
    spellings = {}
    for cell, (_, _, doubtful, unit, is_dressed) in surveys.items():
        decimal = options.decimal or shown.get(cell) or usual
        if decimal is None and unit in ("$", "£"):
            decimal = "point"
        if decimal is None and doubtful:
            raise InputError(
                f"{places[cell]}: numbers such as {quoted(doubtful)} are ambiguous: the mark could "
                f"be decimal or divide thousands. Set {options.spell('decimal', 'point')} or "
                f"{options.spell('decimal', 'comma')}."
            )
        spellings[cell] = NumberSpelling(decimal, unit, is_dressed or decimal == "comma")
    return spellings
