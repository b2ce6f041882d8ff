"""Comparing written words, whatever their case and accents."""

import re
import unicodedata

_UNDECOMPOSED = str.maketrans({"ł": "l", "ø": "o", "ı": "i", "æ": "ae"})


def unaccented(text: str) -> str:
    """In lower case too."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_UNDECOMPOSED)
    return "".join(one for one in letters if not unicodedata.combining(one))


def words_of(text: str) -> str:
    """The words with one space between them: `MktExcess_Ret (%)` is `mkt excess ret %`."""
    apart = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+|%", unaccented(apart)))
