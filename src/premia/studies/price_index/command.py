"""`premia estimate index`: a repeat-sales index from one file of sales."""

import argparse
from pathlib import Path
from typing import get_args

import pandas as pd

from premia.core.errors import InputError
from premia.core.output import add_format
from premia.core.progress import log
from premia.core.settings import MemorySize, Settings, settings_from
from premia.sources.flags import add_file_options, deflator_source, file_source
from premia.studies.account import accounted
from premia.studies.base import Rows
from premia.studies.frames import print_result

from . import PriceIndex
from .periods import Period
from .tables import ACCOUNTING, EVIDENCE, GROUPS, PRICE_INDEX, TERMS

_TABLES = {
    "index": PRICE_INDEX,
    "accounting": ACCOUNTING,
    "evidence": EVIDENCE,
    "groups": GROUPS,
    "terms": TERMS,
}
_KEYS = (
    "period",
    "start",
    "end",
    "base",
    "pooling",
    "confidence",
    "min_holding_days",
    "outlier_threshold",
    "min_price",
    "characteristics",
    "groups",
)
_CURES = {
    "too_few_pairs": "Supply more assets that were sold twice, or loosen the filters: "
    "--no-filters keeps every pair",
    "no_base": "Choose a --base between the first purchase and the last sale",
}


class _Limit(Settings):
    memory_limit: MemorySize | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="sales: an asset, a date and a price in each row")
    add("--method", metavar="NAME", help="a method, several as A,B, or all; default: the headline")
    add("--no-filters", action="store_true", help="keep every consecutive pair")
    add("--period", choices=get_args(Period), help="default: monthly")
    add("--start", metavar="DATE", help="leave out earlier sales")
    add("--end", metavar="DATE", help="leave out later sales")
    add("--base", metavar="DATE", help="the year, month or day that is 100; default: the first")
    add("--pooling", type=int, metavar="N", help="3 for three-month pooling; default: 1")
    add("--deflator", type=Path, metavar="FILE", help="consumer prices, for real levels")
    add("--confidence", type=float, metavar="P", help="of the intervals; default: 0.95")
    add("--min-holding-days", type=int, metavar="N", help="drop quicker resales; default: 365")
    add("--outlier-threshold", type=float, metavar="SD", help="from the market; default: 3.5")
    add("--min-price", type=float, metavar="P", help="default: 1%% of the typical price")
    add("--characteristics", type=_names, metavar="A,B", help="columns for the hedonic index")
    add("--groups", type=_names, metavar="A,B", help="columns whose values get sub-indexes")
    add("--together", action="store_true", help="one index for all of the file's areas")
    add("--memory-limit", metavar="SIZE", help="for DuckDB, such as 2GB; default: 80%% of RAM")
    add("--table", choices=_TABLES, default="index", help="what to print; default: index")
    add_file_options(parser, has_deflator=True)
    add_format(parser)


def run(arguments: argparse.Namespace) -> None:
    table, subject = _TABLES[arguments.table], arguments.file.stem
    keys = {key: getattr(arguments, key) for key in _KEYS} | {
        "sales": subject,
        "methods": _methods(arguments),
        "filters": not arguments.no_filters,
        "by_area": not arguments.together,
        "deflator": f"{subject} deflator" if arguments.deflator else None,
        "evidence_areas": None if table is EVIDENCE else 0,
    }
    study = settings_from(PriceIndex, keys, "premia estimate index")
    sales = file_source(arguments.file, "sales", arguments)
    if traits := [name for name in study.traits if name not in ("area", "asset_type")]:
        reading = sales.model_dump(exclude_unset=True) | {"traits": traits}
        sales = settings_from(type(sales), reading, arguments.file.name)
    sources = {subject: sales}
    if study.deflator:
        sources[study.deflator] = deflator_source(arguments)
    limit = settings_from(_Limit, {"memory_limit": arguments.memory_limit}, "--memory-limit")
    with accounted(sources, memory_limit=limit.memory_limit) as inputs:
        rows = study.run(inputs)
    if table is not ACCOUNTING:
        _report(arguments.file.name, rows)
    if rows[table.name].empty:
        raise InputError(
            f"These settings give no {arguments.table}. Groups need --groups; terms come from "
            "the Case-Shiller and hedonic methods."
        )
    print_result(table, rows[table.name], arguments.format)


def _methods(arguments: argparse.Namespace) -> list[str] | None:
    if arguments.method:
        return None if arguments.method == "all" else _names(arguments.method)
    if arguments.table == "evidence":
        return None
    return ["gmm_hedonic" if arguments.characteristics or arguments.groups else "case_shiller"]


def _report(file: str, rows: Rows) -> None:
    """Say what the filters took, since the table of levels cannot; raise if nothing is left."""
    counts = rows[ACCOUNTING.name].groupby("outcome")["n_sales"].sum().sort_values(ascending=False)
    fates = ", ".join(f"{count:,} {outcome}" for outcome, count in counts.items() if count)
    levels: pd.DataFrame = rows[PRICE_INDEX.name]
    if levels["level"].isna().all():
        status = levels["status"].iloc[0]
        cure = _CURES.get(status, "Try another --method or --base, or a longer --period")
        raise InputError(f"{file}: no index can be made ({status}). Its sales: {fates}. {cure}.")
    log.info("%s, %s sales: %s.", file, f"{counts.sum():,}", fates)


def _names(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]
