"""`premia estimate premium`: the equity premium of one sample."""

import argparse
from pathlib import Path

from premia.core.errors import InputError
from premia.core.output import add_format
from premia.core.settings import settings_from
from premia.sources.checks.acceptance import how_to_accept
from premia.sources.flags import add_file_options, file_source
from premia.studies.account import accounted
from premia.studies.frames import print_result

from . import EquityPremium
from .market import odd_dividends
from .tables import ESTIMATES

_PROBLEMS = {
    "too_short": "there are {n_obs} monthly returns after the first year of dividends, and "
    "{fewest} are needed. Supply a longer sample, or lower --min-months",
    "missing_data": (
        "a return is missing, or implies an implausible dividend. Fix it, or avoid it with "
        "--start or --end{accept}"
    ),
    "no_dividends": "a whole year has no dividends. Avoid it with --start or --end",
    "not_identified": "the returns or the dividend yield do not vary. Check the columns",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="monthly returns with and without dividends"
    )
    parser.add_argument(
        "--risk-free", type=Path, metavar="FILE", help="risk-free returns; default: FILE's own"
    )
    parser.add_argument("--start", metavar="MONTH", help="of the first return, such as 1953-01")
    parser.add_argument("--end", metavar="MONTH", help="of the last return")
    parser.add_argument(
        "--min-months", type=int, metavar="N", help="the shortest sample to accept; default: 60"
    )
    add_file_options(parser, has_risk_free=True)
    add_format(parser)


def run(arguments: argparse.Namespace) -> None:
    market = arguments.file.stem
    sources = {market: file_source(arguments.file, "market", arguments)}
    keys = {key: getattr(arguments, key) for key in ("start", "end", "min_months")}
    if arguments.risk_free:
        keys["risk_free"] = name = f"{arguments.risk_free.name} (risk-free)"
        sources[name] = file_source(arguments.risk_free, "risk_free", arguments)
    study = settings_from(EquityPremium, keys | {"market": market}, "premia estimate premium")
    with accounted(sources) as inputs:
        rows = study.whole_sample(inputs)
        odd = odd_dividends(inputs, market)
    accept = f"; or, if the dividend is true, set {how_to_accept(odd, '--')}" if odd else ""
    row = rows.iloc[0]
    if problem := _PROBLEMS.get(row["status"]):
        raise InputError(
            f"{arguments.file.name}, {row['sample_start']:%Y-%m} to {row['as_of']:%Y-%m}: "
            f"{problem.format(n_obs=row['n_obs'], fewest=study.min_months, accept=accept)}."
        )
    print_result(ESTIMATES, rows, arguments.format)
