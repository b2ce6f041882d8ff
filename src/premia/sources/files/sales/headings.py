"""What the columns of a file of sales are usually called."""

import re

from premia.core.errors import InputError
from premia.sources.tabular import Date, Table
from premia.sources.tabular.cells import MISSING_WORDS, kind_of, simplified

ASSET = (
    *("asset", "asset_id", "property_id", "prop_id", "parcel_id", "parcel"),
    *("pin", "pinx", "apn"),
)
DATE = (
    *("date", "sale_date", "date_of_sale", "date_sold", "trans_date", "sold_date", "sales_date"),
    *("transaction_date", "transfer_date", "date_of_transfer", "deed_date", "closing_date"),
    *("document_date", "sale_dt", "date_recorded", "recording_date"),
)
SALE_PRICE = (
    *("sale_price", "price_paid", "sold_price", "resale_price", "sales_price", "sale_amount"),
    *("sale_amt", "purchase_price", "transaction_price", "consideration"),
)
PRICE = ("price", *SALE_PRICE)
_YEAR = ("year", "sale_year", "yr_sold", "year_sold", "year_of_sale", "sale_yr")
_MONTH = ("month", "sale_month", "mo_sold", "month_sold", "month_of_sale", "sale_mo")
_DAY = ("day", "sale_day", "day_sold")

_IDENTIFIER = re.compile(
    r"(asset|property|prop|parcel|par|account|folio|token)(id|number|num|no|nbr|key)"
    r"|tax(key|id|parcel)|pid|bbl|ssl|uprn|folio|pin\d*"
)
_PERHAPS_IDENTIFIER = re.compile(r"id|(property|street|full|site|situs)?address")
_PLACE = re.compile(
    r"(property|site|situs)?(suburb|town|city|borough|boro|county|municipality|district|locality"
    r"|neighbou?rhood|zip|postal|post|street|block|lot|unit|apartment|apt|flat|suite|saon|address)"
    r"(name|code|number|num|no|id)?"
)
_NO_CHARACTERISTIC = re.compile(
    r"price|val|assess|apprais|tax|amount|amt|cost|psf|sale|sold|deed|remaining|id$"
    r"|^(list|roll|fiscal)(year|yr)$"
    r"|^(lot|unit|apartment|apt|flat|suite|saon)(number|num|no)?$"
)
_SIZE = re.compile(r"area|sq|sf$|size|m2|surface")
_CODE = re.compile(r"^area$|ward$|zone|class|type|code|nbhd")
_LIVING_SPACE = re.compile(r"(liv|floor|building|bldg|gross|finished|tot).*(area|sq|sf|size|m2)")
_TELLING = re.compile(r"overall|grade|built|bed|bath|rooms|type|class|nbhd")
_VALUATION = re.compile(r"price|value|valuation|assess|apprais|psf$")
_MOST_SUGGESTED = 12


def identifiers(table: Table) -> tuple[list[int], list[int]]:
    """The columns headed as a property's identifier, the likeliest first; and those that may be."""
    taken = {simplified(name) for name in table.options.columns.values()}
    names = {at: name for at, name in enumerate(map(simplified, table.names)) if name not in taken}
    usual = [at for known in map(simplified, ASSET) for at in names if names[at] == known]
    others = [at for at in names if _IDENTIFIER.fullmatch(names[at]) and at not in usual]
    return usual + others, [at for at in names if _PERHAPS_IDENTIFIER.fullmatch(names[at])]


def places(table: Table) -> list[int]:
    """The columns that say where a property is, and so cannot differ between its sales."""
    return [at for at, name in enumerate(table.names) if _PLACE.fullmatch(simplified(name))]


def date_field(table: Table) -> Date:
    """One column of dates; or else a year, perhaps with a month and a day."""
    given = set(map(simplified, table.options.columns))
    whole = table.find(*DATE)
    if whole is not None and not given & {"year", "month", "day"}:
        return Date(whole)
    year, month, day = (table.find(*names) for names in (_YEAR, _MONTH, _DAY))
    if month is not None and table.kinds[month] == "date":
        return Date(month)
    if year is None and whole is not None and "date" in given:
        year = whole
    if year is not None:
        return Date(year, month=month, day=None if month is None else day)
    if given & {"month", "day"}:
        raise table.lacks("year")
    if (quarter := table.find("quarter", "sale_quarter")) is not None:
        return Date(quarter)
    raise table.lacks("date")


def key_parts(table: Table, names: str) -> list[int]:
    """The columns of `A+B`, unless one column has that very name."""
    parts = [names] if names.strip() in table.names else names.split("+")
    if not all(map(str.strip, parts)):
        raise InputError(f'{table.name}: "{names}" lacks a name beside a +. Write it as A+B.')
    return [table.named(part) for part in parts]


def column_kind(table: Table, column: int) -> str:
    """What the column holds, even if it is blank in the few rows that the reader judged by."""
    kinds = (kind for kind in map(kind_of, table.sample(column)) if kind != "blank")
    return next(kinds, "blank") if table.kinds[column] == "blank" else table.kinds[column]


def likely_characteristics(table: Table, used: set[int]) -> list[str]:
    """Columns that seem to describe the property, as `characteristics` would name them.

    Valuations are passed over: they move with the market, and would hide its move.
    """
    names = {simplified(name) for name in table.names}
    of_sale = {*map(simplified, (*_YEAR, *_MONTH, *_DAY, "quarter", "index", "unnamed0"))}
    if any("built" in name for name in names):
        # With the year built, an age would tell the year of the sale.
        of_sale |= {name for name in names if re.fullmatch(r"(house|building|property)?age", name)}
    found = {
        name: _as_characteristic(name, column_kind(table, at), table.sample(at))
        for at, name in enumerate(table.names)
        if at not in used and "," not in name and simplified(name) not in {"", *of_sale}
    }
    chosen = sorted(filter(found.get, found), key=_rank)[:_MOST_SUGGESTED]
    return [form for name, form in found.items() if form and name in chosen]


def is_valuation(name: str) -> bool:
    return bool(_VALUATION.search(simplified(name)))


def describes_a_home(table: Table) -> bool:
    names = map(simplified, table.names)
    return any(_LIVING_SPACE.search(name) or name.endswith("rooms") for name in names)


def _rank(name: str) -> int:
    """Living space and place say most about a price, wherever a wide file puts them."""
    plain = simplified(name)
    tests = (_LIVING_SPACE.search, _PLACE.fullmatch, _TELLING.search, _SIZE.search)
    return next((rank for rank, test in enumerate(tests) if test(plain)), len(tests))


def _as_characteristic(name: str, kind: str, sample: list[str]) -> str | None:
    plain, cells = simplified(name), [cell for cell in sample if cell.lower() not in MISSING_WORDS]
    values = set(cells)
    if _NO_CHARACTERISTIC.search(plain) or len(values) < 2 or 2 * len(cells) < len(sample):
        return None
    is_label = len(values) < len(cells) / 3
    if kind != "number":
        return name if kind == "text" and is_label else None
    if _SIZE.search(plain) and len(values) > 30:
        return name if "0" in values else f"log({name})"
    if _PLACE.fullmatch(plain) or _CODE.search(plain):
        return f"category({name})" if is_label else None
    # A number that never repeats counts the rows, and a long one headed as a date is one.
    is_serial = len(values) == len(cells) and all(map(str.isdigit, cells))
    return None if is_serial or ("date" in plain and len(cells[0]) > 4) else name
