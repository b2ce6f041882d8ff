"""`premia estimate volatility`."""

import argparse
from pathlib import Path

from premia.plugins import (
    accounted,
    add_file_options,
    add_format,
    file_source,
    print_result,
    settings_from,
)

from .study import TABLE, Volatility


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="returns or prices")
    parser.add_argument("--years", type=int, metavar="N", help="the window; default: 5")
    add_file_options(parser)
    add_format(parser)


def run(arguments: argparse.Namespace) -> None:
    name = arguments.file.stem
    keys = {"series": name, "years": arguments.years}
    study = settings_from(Volatility, keys, "premia estimate volatility")
    with accounted({name: file_source(arguments.file, "series", arguments)}) as inputs:
        rows = study.run(inputs)
    print_result(TABLE, rows[TABLE.name].groupby("series").tail(1), arguments.format)
