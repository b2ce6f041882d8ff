"""The rows behind the charts, cut into the views that a reader can choose between.

A chart has two queries. `choices/` lists its views, best first. `charts/` gives their rows: the
page runs it here for all the views, and shows it to the reader for the one on screen.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate, groupby, takewhile
from typing import Any, NamedTuple

from premia.core.database import Connection, identifier, literal, records
from premia.sql import script

from .figures import period
from .names import area_title, method_title
from .release import Record, Release


class _Chart(NamedTuple):
    key: tuple[str, ...]
    labels: Callable[[Record, Release], list[str]]
    """What the view is called in each of the chart's menus."""
    digits: int = 6
    most_views: int = 400
    most_rows: int = 40_000


def _premium(view: Record, release: Release) -> list[str]:
    years = view["window_years"]
    return [
        f"{release.names.series(view['market'])}, since {period(view['first_month'])}",
        f"Rolling {years} years" if years else "Expanding",
    ]


def _frontier(view: Record, release: Release) -> list[str]:
    what = f"{view['frequency']} {view['basis']} {view['returns']} returns"
    models = ", with candidate models" if view["has_candidates"] else ""
    return [f"{release.names.assets(view['assets'])}: {what}{models}"]


def _series(view: Record, release: Release) -> list[str]:
    source, _, series = view["series"].partition("/")
    return [release.names.source(source) if series else release.names.series(source), series]


def _wealth(view: Record, release: Release) -> list[str]:
    return [*_series(view, release), view["basis"].capitalize()]


def _prices(view: Record, release: Release) -> list[str]:
    source = release.names.series(view["sales"])
    return [source, area_title(view["area"]), method_title(view["method"])]


CHARTS = {
    "premium": _Chart(("study", "scheme", "window_years"), _premium),
    "frontier": _Chart(("study",), _frontier),
    "candidates": _Chart(("study",), lambda view, release: [view["study"]]),
    "wealth": _Chart(("study", "series", "basis", "as_of"), _wealth),
    # A daily ratio first differs from 1 in its sixth decimal.
    "mean_ratio": _Chart(("study", "series", "as_of"), _series, digits=10, most_rows=20_000),
    "prices": _Chart(
        ("study", "sales", "area", "method"), _prices, 5, most_views=3_000, most_rows=150_000
    ),
}


def chart_data(connection: Connection, release: Release) -> dict[str, Record]:
    """What the page's script draws, for each chart that has anything to show."""
    found = {name: _data(connection, release, name, chart) for name, chart in CHARTS.items()}
    return {name: data for name, data in found.items() if data}


def _data(connection: Connection, release: Release, name: str, chart: _Chart) -> Record | None:
    connection.execute(
        f"CREATE OR REPLACE TEMP TABLE choices AS {script(f'report/choices/{name}')}"
    )
    choices = records(connection, f"FROM choices ORDER BY rowid LIMIT {chart.most_views}")
    if not choices:
        return None
    sizes = accumulate(choice["n_rows"] for choice in choices)
    del choices[max(1, len(list(takewhile(lambda size: size <= chart.most_rows, sizes)))) :]
    [(n_choices,)] = connection.execute("SELECT count(*) FROM choices").fetchall()

    columns = _columns(connection, name, chart, len(choices))
    lists: dict[tuple[Any, ...], int] = {}
    views = [
        {
            "key": {column: str(choice[column]) for column in chart.key},
            "labels": labels,
            "where": " AND ".join(f"{column} = {_sql(choice[column])}" for column in chart.key),
            "size": len(next(iter(columns[place].values()))),
            # A constant is given once, and so is a list that views share, such as their dates.
            "columns": {
                column: values[0]
                if len(set(values)) == 1
                else [lists.setdefault(values, len(lists))]
                for column, values in columns[place].items()
            },
        }
        for place, (choice, labels) in enumerate(
            zip(choices, _labels(choices, chart, release), strict=True)
        )
        if place in columns
    ]
    if not views:
        return None
    return {
        "sql": script(f"report/charts/{name}").strip(),
        "views": views,
        "lists": list(lists),
        "n_left_out": n_choices - len(choices),
    }


def _columns(
    connection: Connection, name: str, chart: _Chart, n_views: int
) -> dict[int, dict[str, tuple[Any, ...]]]:
    """The columns of each view, by its place among the choices, as JSON can hold them."""
    key = ", ".join(chart.key)
    offered = f"(SELECT {key}, rowid AS place FROM choices WHERE rowid < {n_views})"
    query = script(f"report/charts/{name}", chosen=f"({key}) IN (SELECT {key} FROM {offered})")
    connection.execute(f"CREATE OR REPLACE TEMP TABLE drawn AS {query}")
    shown = {
        column: _plain(identifier(column), str(kind), chart.digits)
        for column, kind, *_ in connection.execute("FROM drawn LIMIT 0").description
        if column not in chart.key
    }
    rows = connection.execute(
        f"SELECT place, {', '.join(shown.values())} FROM drawn JOIN {offered} USING ({key}) "
        "ORDER BY place, drawn.rowid"
    ).fetchall()
    return {
        place: dict(zip(shown, list(zip(*group, strict=True))[1:], strict=True))
        for place, group in groupby(rows, lambda row: row[0])
    }


def _plain(column: str, kind: str, digits: int) -> str:
    if kind == "DOUBLE":
        return f"CASE WHEN isfinite({column}) THEN printf('%.{digits}g', {column})::DOUBLE END"
    return f"{column}::VARCHAR" if kind == "DATE" else column


def _sql(value: object) -> str:
    return str(value) if isinstance(value, int) else literal(value)


def _labels(choices: list[Record], chart: _Chart, release: Release) -> list[list[str]]:
    """Studies that would share a name in the first menu are told apart by their own."""
    labels = [chart.labels(choice, release) for choice in choices]
    studies = defaultdict(set)
    for choice, (first, *_) in zip(choices, labels, strict=True):
        studies[first].add(choice["study"])
    return [
        [first if len(studies[first]) == 1 else f"{first} ({choice['study']})", *rest]
        for choice, (first, *rest) in zip(choices, labels, strict=True)
    ]
