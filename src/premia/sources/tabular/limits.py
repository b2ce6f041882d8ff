"""The largest files that Premia reads. The Land Registry's complete file is 5.5 GB."""

from premia.core.errors import InputError

FILE_BYTES = 50 * 10**9
UNPACKED_BYTES = 50 * 10**9
COLUMNS = 5_000
LINE_BYTES = 2 * 10**6

# Tables shrink by a factor of 3 to 30. Judging the factor spares unpacking gigabytes to find out.
PACKING_FACTOR = 200
ANY_FACTOR_BYTES = 100 * 10**6

# A workbook is held in memory, with every cell of each sheet's rectangle.
WORKBOOK_BYTES = 10**9
SHEET_CELLS = 50_000_000


def size(count: int) -> str:
    return f"{count / 1e9:,.3g} GB" if count >= 1e9 else f"{count / 1e6:,.3g} MB"


def check_file(name: str, count: int) -> None:
    if count > FILE_BYTES:
        raise InputError(
            f"{name}: its {size(count)} exceed the limit of {size(FILE_BYTES)} on a file. "
            "Export fewer columns or years."
        )


def check_unpacked(name: str, count: int, packed: int) -> None:
    if count > UNPACKED_BYTES:
        raise InputError(
            f"{name}: it unpacks to more than the limit of {size(UNPACKED_BYTES)}. "
            "Export fewer columns or years."
        )
    if count > max(ANY_FACTOR_BYTES, PACKING_FACTOR * packed):
        raise InputError(
            f"{name}: it unpacks to more than the limit of {PACKING_FACTOR} times its size. "
            "If it is a real table, unpack it yourself and give Premia the result."
        )


def check_columns(name: str, count: int) -> None:
    if count > COLUMNS:
        raise InputError(
            f"{name}: its {count:,} columns exceed the limit of {COLUMNS:,}. Export fewer."
        )
