"""`premia diff`."""

import argparse

from premia.core.database import streamed
from premia.core.errors import UsageError
from premia.core.output import add_format, print_rows
from premia.core.progress import log
from premia.core.wording import suggestion
from premia.warehouse import changes, read_only, schema
from premia.warehouse.home import Home
from premia.warehouse.meta_tables import CHANGES, ROW_CHANGES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("before", type=int, metavar="A", help="the release to start from")
    parser.add_argument("after", type=int, metavar="B", help="the release to compare with it")
    parser.add_argument("--table", metavar="NAME", help="list this table's changes row by row")
    add_format(parser)


def run(arguments: argparse.Namespace) -> None:
    between = (arguments.before, arguments.after)
    with read_only.reading(Home(arguments.home)) as connection:
        for release in between:
            read_only.require_release(connection, release)
        tables = {table.name: table for table in schema.result_tables(connection)}
        if arguments.table:
            name = arguments.table.removeprefix("results.")
            if name not in tables:
                raise UsageError(f'There is no result table "{name}". {suggestion(name, tables)}')
            shown = ROW_CHANGES.names[2:]
            cells = changes.cells(tables[name], between)
            query = f"SELECT {', '.join(shown)} FROM ({cells}) ORDER BY ALL"
            print_rows(*streamed(connection, query), arguments.format)
            return
        found = changes.summary(connection, tables.values(), *between)
    shown = CHANGES.names[1:]
    print_rows(shown, ([row[name] for name in shown] for row in found), arguments.format)
    log.info("Add --table NAME for the rows." if found else "No result row differs.")
