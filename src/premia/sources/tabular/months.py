"""The names of the months in Europe's main languages, from Unicode's locale data."""

from collections import defaultdict
from functools import cache

from .words import unaccented

_ENGLISH = (
    *("january", "february", "march", "april", "may", "june", "july", "august", "september"),
    *("october", "november", "december"),
)
_IN_ENGLISH = {name[:cut]: at for at, name in enumerate(_ENGLISH, 1) for cut in (3, 4, None)}
# Not Croatian, which uses Polish and Czech names for other months.
_LOCALES = (
    *("de", "de_AT", "fr", "es", "it", "pt", "nl", "da", "nb", "sv", "fi", "pl", "cs", "hu"),
    *("ro", "el", "tr", "ru", "uk"),
)
_IN_SPREADSHEETS = {"mrz": 3}


def month_number(name: str) -> int | None:
    """From 1 to 12, for a name in full or cut short; None if it is no month, or could be two."""
    name = unaccented(name).strip(". ")
    return _IN_ENGLISH.get(name) or _in_other_languages().get(name)


@cache
def _in_other_languages() -> dict[str, int]:
    from babel.dates import get_month_names  # Slow, and most files have no need of it.

    whole, cut = defaultdict[str, set[int]](set), defaultdict[str, set[int]](set)
    for locale in _LOCALES:
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for number, written in get_month_names(width, context, locale).items():
                    name = unaccented(written).rstrip(".")
                    whole[name].add(number)
                    cut[name[:3]].add(number)
    meanings = (cut | whole).items()
    return {name: min(months) for name, months in meanings if len(months) == 1} | _IN_SPREADSHEETS
