"""The words that head columns of time series, in Europe's main languages."""

import re
from itertools import pairwise

from premia.sources.tabular import Table
from premia.sources.tabular.cells import simplified
from premia.sources.tabular.wide import adjusted_close, number_columns
from premia.sources.tabular.words import words_of

RETURN = ("return", "returns", "ret", "total_return", "vwretd", "simple_return", "log_return")
EX_DIVIDENDS = ("return_ex_dividends", "vwretx", "retx", "price_return")
EXCESS = ("excess_return", "excess_returns", "exret")
RISK_FREE = ("risk_free", "rf", "rfree", "t30ret", "risk_free_rate", "risk_free_return", "tbill")
PRICE = ("price", "adj_close", "adjusted_close", "prices", "close", "close/last", "level", "nav")


class Words:
    """Alternatives to look for among a text's whole words, as `words_of` writes them."""

    def __init__(self, *alternatives: str) -> None:
        self._pattern = re.compile(rf"(?<!\S)(?:{'|'.join(alternatives)})(?!\S)")

    def are_in(self, *texts: str) -> bool:
        return any(self._pattern.search(words_of(text)) for text in texts)

    def are_all_of(self, text: str) -> bool:
        return bool(self._pattern.fullmatch(words_of(text)))

    def removed_from(self, text: str) -> str:
        return self._pattern.sub("", words_of(text))


_CLOSE = Words(
    r"close|closing|last|settle(ment)?|schluss\w*|zuletzt|letzter|dernier|cloture|ultimo|cierre",
    r"fech(amento|o)|chiusura|slot\w*|laatste|slutkurs|slutt?|lukke\w*|senaste|siste|sidste",
    r"zamkniecie|ostatni[oa]?|paatos\w*|viimeisin|zaver\w*|zaro\w*|simdi|kapanis",
)
PRICE_WORDS = Words(
    r"prices?|nav|\w*kurs|\w*preis|cours|prix|precio|preco|cotacao|cotizacion|prezzo|quotazione",
    r"koers|prijs|pris|cena|kurz|hinta|kurssi|valeur liquidative|valor liquidativo|цена",
)
_ADJUSTED = Words(r"adj|adjusted|bereinigt\w*|angepasst\w*|ajuste|ajustado|aggiustat[ao]|justerad")
_BESIDE_A_CLOSE = Words(
    r"open(ing)?|high|low|bid|ask|eroffn\w*|erster|\w*hoch\w*|\w*tief\w*|ouv(erture)?|haut|bas",
    r"apertura|abertura|maxim[ao]|minim[ao]|massimo|max|min|hoog\w*|laag\w*|hogst\w*|lagst\w*",
    r"hojeste|laveste|oppning\w*|abning\w*|apning|otwarcie|najwyzszy|najnizszy",
    r"avaus|ylin|alin|acilis|yuksek|dusuk|откр|макс|мин",
)
_EARLIER = Words(r"previous|prev|vortag|veille|anterior")
VOLUME = Words(r"vol(ume|umen|umi|ym)?|turnover|umsatz|stuck\w*|wolumen|omzet|oms[ae]+tt?ning")
CHANGE = Words(
    r"change|chg|diff(erence)?|var(iation|iacion|iacao|iazione)?|verand\w*|zmiana|muutos|fark"
)
_CONSUMER_PRICES = Words(r"cpi\w*|hicp|hvpi|vpi|ipc[ah]?|kpi|rpi|consumer price\w*|deflator|pcepi")
_UNMISTAKABLE = r"^(r )?(qmj|hml ?d(evil)?|pead|ps vwf)( factor)?$|liq v$|^(tsmom|valls|momls)"
NAMED_FACTORS = Words(_UNMISTAKABLE)
"""Long-short factors of AQR, Pastor and others, whose names stand for nothing else."""
OTHER_FACTORS = Words(r"^(r )?(me|ia|i a|roe|eg|liq|bab|mgmt|perf|fin)( factor)?$", _UNMISTAKABLE)
"""Those, and the factors of Hou, Xue, Zhang and others whose names mean little on their own."""


def names_consumer_prices(name: str) -> bool:
    is_change = CHANGE.are_in(name) or Words("%|yoy|mom|rate|inflation|growth").are_in(name)
    return _CONSUMER_PRICES.are_in(name) and not is_change


def price_column(table: Table) -> int | None:
    """A close that is not adjusted would turn each split into a crash, so it comes last."""
    named = table.find(*PRICE)
    if named is not None and named in map(table.named, table.options.columns.values()):
        return named
    if named is not None and _is_one_signal_of_many(table, named):
        return None
    is_chosen = named is not None and simplified(table.names[named]) == "price"
    found = (None if is_chosen else adjusted_close(table), named, quoted_close(table))
    return next((at for at in found if at is not None), None)


def quoted_close(table: Table) -> int | None:
    """The close of a table of one asset's quotes, which has an open, a volume or the like too."""
    names = {at: table.names[at] for at in number_columns(table)}
    rest = {at: name for at, name in names.items() if not _describes_trading(name)}
    closes = [at for at, name in rest.items() if _CLOSE.are_in(name)]
    closes = closes or [at for at, name in rest.items() if PRICE_WORDS.are_in(name)]
    closes = [at for at in closes if _ADJUSTED.are_in(names[at])] or closes
    if len(closes) != 1 or _is_signed(table, closes[0]):
        return None
    # "SPY Low" belongs with "SPY Close"; "Low Volatility Close" and "LOW Close" are other assets.
    asset = _asset_named(names[closes[0]])
    beside = [name for at, name in names.items() if at not in rest]
    if any(_CLOSE.are_in(name) and not _EARLIER.are_in(name) for name in beside):
        return None
    return closes[0] if any(_asset_named(name) <= asset for name in beside) else None


def _describes_trading(heading: str) -> bool:
    return any(words.are_in(heading) for words in (_BESIDE_A_CLOSE, _EARLIER, VOLUME, CHANGE))


def _asset_named(heading: str) -> set[str]:
    """The words that are left of a quote's heading without those that all quotes have."""
    for words in (_CLOSE, PRICE_WORDS, _ADJUSTED, _BESIDE_A_CLOSE, _EARLIER, VOLUME, CHANGE):
        heading = words.removed_from(heading)
    return set(heading.split()) - {"%", "plus", "de", "di", "px"}


def _is_signed(table: Table, column: int) -> bool:
    """Whether the column's first rows change sign again and again, as no price does."""
    signs = [cell[0] in "-−(" for cell in table.sample(column) if re.search("[1-9]", cell)]
    return sum(one != other for one, other in pairwise(signs)) > 0.2 * len(signs)


def _is_one_signal_of_many(table: Table, column: int) -> bool:
    """Among the returns of trading signals, one may be called Price or Level."""
    return _is_signed(table, column) and len(number_columns(table)) > 1
