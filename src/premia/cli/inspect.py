"""`premia inspect`: how a file would be read, and the block of premia.toml that reads it."""

import argparse
import json
import re
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from premia.config.registry import DEFAULT_SOURCES
from premia.core.database import connect
from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.core.output import add_format, print_rows
from premia.sources.base import Source
from premia.sources.checks import expectations
from premia.sources.fetch import Fetcher
from premia.sources.flags import add_file_options, file_source
from premia.sources.stage import Stage

_NAMES = (
    "name",
    "measure",
    "unit",
    "role",
    "frequency",
    "first",
    "last",
    "values",
    "missing",
    "median",
)
_UNITS = {
    "return": "decimal per period",
    "excess_return": "decimal per period",
    "annual_rate": "decimal a year",
}
_MOST_SHOWN = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    add_file_options(parser)
    add_format(parser)


def run(arguments: argparse.Namespace) -> int:
    source = file_source(arguments.file, "any", arguments)
    with (
        TemporaryDirectory(prefix="premia-") as folder,
        closing(connect(spill=Path(folder) / "spill")) as connection,
    ):
        stage = Stage(_source_name(arguments.file), connection, "memory")
        try:
            source.fill(source.fetch(Fetcher(Path(folder))), stage)
        except InputError as error:
            raise InputError(f'{error} (The file was read as kind "{source.kind}".)') from None
        failed = [check for one in expectations(stage) if not (check := one.judge()).passed]
        dataset = stage.dataset()
        rows = _series_rows(dataset) + _other_rows(dataset)
        facts = [f"{name.replace('_', ' ')}: {value}" for name, value in dataset.facts.items()]
        cautions = dict.fromkeys(one.caution for one in dataset.series if one.caution)
    problems = [f"{check.severity}: {check.detail}" for check in failed]
    problems += [f"caution: {caution}" for caution in cautions]
    block = _block(stage.name, source, arguments.file, arguments.config)
    if arguments.format == "table":
        print(f"{arguments.file.name} is read as kind {source.kind}.")
        _print_list("", stage.notes + facts)
        print()
        print_rows(_NAMES, rows[:_MOST_SHOWN], "table")
        if len(rows) > _MOST_SHOWN:
            print(f"... and {len(rows) - _MOST_SHOWN:,} more series; --format csv lists them all.")
        _print_list("\nProblems:" if problems else "\nProblems: none.", problems)
        print(f"\n# For premia.toml:\n{block}")
    else:
        whole = (source.kind, "\n".join(problems), block)
        print_rows(
            (*_NAMES, "kind", "problems", "toml"), [row + whole for row in rows], arguments.format
        )
    if blocking := next((check for check in failed if check.blocks), None):
        print(f"error: {arguments.file.name}, {blocking.detail}", file=sys.stderr)
    return 1 if blocking else 0


def _print_list(title: str, lines: list[str]) -> None:
    for line in [title] * bool(title) + [f"  {line}" for line in lines]:
        print("".join(one if one.isprintable() or one == "\n" else " " for one in line))


def _series_rows(dataset: Dataset) -> list[tuple[Any, ...]]:
    rows = []
    for series in (one.trimmed() for one in dataset.series):
        known = series.values[~np.isnan(series.values)]
        span = series.periods[[0, -1]].tolist() if known.size else (None, None)
        unit = _UNITS.get(series.measure, "as written")
        middle = float(np.median(known)) if known.size else None
        counts = (known.size, series.values.size - known.size)
        rows.append(
            (
                series.name,
                series.measure,
                unit,
                series.role,
                series.frequency,
                *span,
                *counts,
                middle,
            )
        )
    return rows


def _other_rows(dataset: Dataset) -> list[tuple[Any, ...]]:
    tables = (
        ("securities", "security", "period", "total_return", "return", dataset.security_frequency),
        ("sales", "asset", "date", "price", "price", None),
    )
    rows = []
    for table, key, date, value, measure, frequency in tables:
        [(distinct, *summary)] = dataset.connection.execute(
            f"SELECT count(DISTINCT {key}), min({date}), max({date}), count({value}), "
            f"count(*) - count({value}), median({value}) FROM {dataset.table(table)}"
        ).fetchall()
        if summary[0]:
            sales = f"sales of {distinct:,} assets" if distinct else "sales of no named asset"
            name = sales if table == "sales" else f"{distinct:,} securities"
            rows.append(
                (name, measure, _UNITS.get(measure, "as written"), None, frequency, *summary)
            )
    return rows


def _source_name(path: Path) -> str:
    name = re.sub(r"[^a-z0-9]+", "_", path.name.lower().split(".")[0]).strip("_")[:40] or "data"
    return name if name[0].isalpha() and name not in DEFAULT_SOURCES else f"my_{name}"


def _block(name: str, source: Source, path: Path, configuration: Path | None) -> str:
    """Paths in a configuration are relative to it."""
    folder = (configuration or Path("premia.toml")).absolute().parent

    def near(file: Path) -> str:
        whole = file.absolute()
        return (whole.relative_to(folder) if whole.is_relative_to(folder) else whole).as_posix()

    keys: dict[str, object] = {"kind": source.kind, "path": near(path)}
    for key, written in source.model_dump(mode="json", exclude_unset=True).items():
        match getattr(source, key):
            case Path() as file:
                keys[key] = near(file)
            case (Path(), *_) as files:
                keys[key] = list(map(near, files))
            case _:
                keys[key] = written
    return "\n".join([f"[sources.{name}]", *(f"{key} = {_toml(one)}" for key, one in keys.items())])


def _toml(value: object) -> str:
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    bare = {
        key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _toml(key): value[key] for key in value
    }
    return f"{{ {', '.join(f'{key} = {_toml(one)}' for key, one in bare.items())} }}"
