"""`premia releases`."""

import argparse

from premia.core.output import add_format, print_rows
from premia.sql import script
from premia.warehouse import read_only
from premia.warehouse.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_format(parser)


def run(arguments: argparse.Namespace) -> None:
    with read_only.reading(Home(arguments.home)) as connection:
        names = [column[0] for column in connection.execute(script("releases/listing")).description]
        print_rows(names, connection.fetchall(), arguments.format)
