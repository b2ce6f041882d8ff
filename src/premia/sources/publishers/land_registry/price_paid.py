"""Reading one of HM Land Registry's Price Paid files, in either of its layouts."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from premia.core.data_tables import TRAIT_PREFIX
from premia.core.errors import InputError
from premia.core.progress import log
from premia.core.raw import RawFile
from premia.core.wording import counted, suggestion
from premia.sources.files.sales import SalesFiles
from premia.sources.stage import Stage
from premia.sources.tabular import Date, Field, Number, Table, Text, open_table
from premia.sources.tabular.cells import simplified
from premia.sql import script

from .export import mended

Trait = Literal["type", "tenure", "new_build", "postcode_sector"]

AREAS = ("town", "district", "county")

# In the bulk files' order, each with the search tool's name and those that users tend to add.
_HEADINGS = {
    "id": ("unique_id", "transaction_id", "transaction_unique_identifier"),
    "price": ("price_paid",),
    "date": ("deed_date", "date_of_transfer", "transfer_date"),
    "postcode": (),
    "type": ("property_type",),
    "new_build": ("old_new",),
    "tenure": ("estate_type", "duration"),
    "paon": (),
    "saon": (),
    "street": (),
    "locality": (),
    "town": ("town_city",),
    "district": (),
    "county": (),
    "category": ("transaction_category", "ppd_category_type", "ppd_category"),
    "status": ("record_status", "record_status_monthly_file_only"),
}
_NEEDED = ("id", "price", "date", "postcode", "type", "paon", "saon", "category")
_TRAITS: dict[Trait, str] = {
    "type": "asset_type",
    "tenure": "CASE upper(tenure) WHEN 'F' THEN 'freehold' WHEN 'L' THEN 'leasehold' END",
    "new_build": "CASE upper(new_build) WHEN 'Y' THEN 'yes' WHEN 'N' THEN 'no' END",
    "postcode_sector": "upper(code[:-4] || ' ' || code[-3])",
}
_CODES = {"category": "AB", "status": "ACD"}
_LONG_READ_BYTES = 50_000_000


def layout_of(table: Table) -> dict[str, int] | None:
    """Where each of the publisher's columns lies, or None if this is no Price Paid file."""
    found = {role: table.find(role, *names) for role, names in _HEADINGS.items()}
    named = {role: column for role, column in found.items() if column is not None}
    if all(role in named for role in _NEEDED):
        return named
    layout = {role: at for at, role in enumerate(_HEADINGS)}
    if len(table.names) < len(layout) or table.kinds[layout["price"]] != "number":
        return None
    if not all(_mostly(table, layout[role], "[A-Za-z]") for role in ("type", "tenure", "category")):
        return None
    if _mostly(table, layout["status"], "https?:.*"):
        # The search tool can leave out its header, and puts the flat before the building.
        del layout["status"]
        layout |= {"paon": layout["saon"], "saon": layout["paon"]}
    return layout if named.items() <= layout.items() else None


@contextmanager
def price_paid(
    file: RawFile, stage: Stage, options: SalesFiles, traits: Sequence[Trait]
) -> Iterator[None]:
    """Within this, the view `price_paid` shows the file's sales, each with its `status`."""
    area = options.columns.get("area", "").lower()
    if file.path.stat().st_size > _LONG_READ_BYTES:
        log.info("%s: reading sales", file.name)
    reading = options.model_copy(update={"columns": {}})
    with mended(file, options) as whole, open_table(whole, reading) as table:
        layout = layout_of(table)
        if layout is None:
            raise InputError(
                f"{table.name}: this has neither the 16 columns of a Price Paid file nor the "
                'header of a search export. Download it again, or read it as kind = "sales".'
            )
        fields: dict[str, Field] = {
            "id": Text(layout["id"], required=True),
            "price": Number(layout["price"], required=True),
            "date": Date(layout["date"]),
        }
        own = [name for name in traits if name in _HEADINGS]
        for role in filter(None, (*_NEEDED, *own, area, "status" * ("status" in layout))):
            if role not in layout:
                raise InputError(f'{table.name}: there is no column "{role}". Export it too.')
            fields.setdefault(role, Text(layout[role], required=role in _CODES))
        selection = options.selection(lambda name: _column(name, layout, table))
        rows = table.load(stage, "price_paid_read", fields | selection.fields).rows
        selection.warn_of_absent_values(stage, "price_paid_read", file.name)
    if file.path.stat().st_size > _LONG_READ_BYTES:
        log.info("%s: naming the properties of %s", file.name, counted(rows, "sale"))
    for role in sorted(fields.keys() & _CODES):
        _refuse_unknown_codes(stage, file.name, role)
    stage.connection.execute(
        script(
            "property/land_registry",
            area=f"upper({area})" if area else "NULL::VARCHAR",
            traits="".join(f"{_TRAITS[name]} AS {TRAIT_PREFIX}{name}, " for name in traits),
            excluded=selection.excluded("not_standard"),
            status="status" if "status" in fields else "'A'",
        )
    )
    stage.connection.execute(
        script("property/latest_areas")
        if area
        else "CREATE TEMP VIEW price_paid AS FROM price_paid_rows"
    )
    yield
    stage.connection.execute(
        "DROP VIEW price_paid; DROP VIEW price_paid_rows; DROP TABLE price_paid_read; "
        "DROP TABLE IF EXISTS price_paid_areas"
    )


def _column(name: str, layout: dict[str, int], table: Table) -> int:
    """A column by any of its usual names, since the bulk files have no header."""
    for role, at in layout.items():
        if simplified(name) in map(simplified, (role, *_HEADINGS[role])):
            return at
    raise InputError(f'{table.name}: there is no column "{name}". {suggestion(name, layout)}')


def _mostly(table: Table, column: int, pattern: str) -> bool:
    cells = table.sample(column)
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)


def _refuse_unknown_codes(stage: Stage, name: str, role: str) -> None:
    known = ", ".join(f"'{code}'" for code in _CODES[role] + _CODES[role].lower())
    query = f"SELECT id, {role} FROM price_paid_read WHERE {role} NOT IN ({known}) LIMIT 1"
    for sale, code in stage.connection.execute(query).fetchall():
        raise InputError(
            f'{name}, sale {sale}: the {role} "{code[:40]}" is not {" or ".join(_CODES[role])}. '
            "The file has been altered or its layout has changed; download it again."
        )
