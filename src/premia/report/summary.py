"""The few lines that close a refresh, in the terminal and in Prefect's UI."""

from contextlib import closing
from dataclasses import dataclass

from premia.core.database import Connection, records
from premia.core.wording import counted
from premia.sql import script
from premia.warehouse import read_only
from premia.warehouse.home import Home
from premia.warehouse.runs import Outcome

_MOST_LINES = 8


@dataclass(frozen=True)
class Summary:
    title: str
    sections: dict[str, list[str]]

    def text(self) -> str:
        blocks = [
            "\n  ".join([heading, *lines]) for heading, lines in self.sections.items() if lines
        ]
        return "\n\n".join([self.title, *blocks])

    def markdown(self) -> str:
        # Indented, so that names from users' files are shown and not rendered.
        blocks = [
            f"## {heading}\n" + "".join(f"\n    {' '.join(line.splitlines())}" for line in lines)
            for heading, lines in self.sections.items()
            if lines
        ]
        return "\n\n".join([f"# {self.title}", *blocks])


def summarise(home: Home, outcome: Outcome) -> Summary:
    number = outcome.release_id
    with closing(read_only.connect(home)) as connection:
        [release] = records(connection, f"FROM meta.releases WHERE release_id = {number}")
        stale = connection.execute("SELECT study FROM meta.studies WHERE is_stale").fetchall()
        sections = {
            "Failed": outcome.failures,
            "Stale until that is mended": _few([study for (study,) in stale], "meta.studies"),
            "Warnings": _few(outcome.warnings, "meta.checks"),
            "Changes": _changes(connection, release["release_id"]) if outcome.is_new else [],
            "Headlines": _few(_headlines(connection), "bi.latest"),
            "Files": [
                str(path) for path in (home.database, home.parquet, home.report) if path.exists()
            ],
        }
    if outcome.kind == "held":
        title = (
            f"Release {number}, a rollback to {release['restores']}, is held, and nothing was "
            "fetched. Run `premia refresh --resume` to go on."
        )
    elif outcome.is_new:
        title = f"Published release {number}."
    else:
        title = f"Nothing changed: release {number} stands."
    return Summary(title + " The data is SIMULATED." * release["is_simulated"], sections)


def _changes(connection: Connection, release_id: int) -> list[str]:
    return [
        f"{counted(rows, 'row')} {change} in {counted(tables, 'table')} ({causes})"
        for change, causes, rows, tables in connection.execute(
            "SELECT change, causes, sum(n_rows), count(DISTINCT table_name) FROM meta.changes "
            f"WHERE release_id = {release_id} GROUP BY ALL ORDER BY ALL"
        ).fetchall()
    ] or ["No result row changed."]


def _headlines(connection: Connection) -> list[str]:
    wordings = {
        "equity_premium": ("{:.2%}", "{} a year"),
        "hj_bounds": ("{:.3f}", "{}"),
        "wealth": ("{:.2f}", "{} times"),
        "mean_ratio": ("{:.2g}", "p = {}"),
        "price_index": ("{:.1f}", "{}"),
    }
    rows, lines = records(connection, script("bi/summary")), []
    for row in rows:
        digits, phrase = wordings[row["topic"]]
        figure = "no estimate"
        if row["value"] is not None:
            figure = phrase.format(digits.format(row["value"]))
        if row["low"] is not None and row["high"] is not None:
            ends = " to ".join(digits.format(row[end]) for end in ("low", "high"))
            figure += f" ({100 * row['confidence']:g}% interval {ends})"
        remarks = f", {row['status']}" * (row["status"] != "ok") + ", STALE" * row["is_stale"]
        lines.append(f"{row['label']}, {row['as_of']}: {figure}{remarks}")
    if rows and (more := rows[0]["n_figures"] - len(rows)):
        lines.append(f"and {more:,} more: see bi.latest")
    return lines


def _few(lines: list[str], table: str) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], f"and {len(lines) - _MOST_LINES + 1} more: see {table}"]
