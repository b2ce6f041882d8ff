"""The figures that open the report, each with its interval and a sentence on what it means."""

from collections import Counter
from dataclasses import dataclass

from premia.config.registry import METHODS
from premia.core.catalogue import OK
from premia.core.database import Connection, literal, records
from premia.studies.formats import period, words
from premia.studies.report import Card, Record

from .release import Mark, Release

_MOST_FIGURES = 4


@dataclass(frozen=True)
class Figure:
    """One headline. `value` is None where there is no estimate fit to quote."""

    row: Record
    subject: str
    value: str | None
    unit: str
    ends: str
    sentence: str
    as_of: str
    marks: list[Mark]
    before: str | None
    """What the last release said, if it gave this figure."""
    as_of_before: str | None

    @property
    def is_news(self) -> bool:
        return (self.before, self.as_of_before) != (self.value or "no estimate", self.as_of)


@dataclass(frozen=True)
class Topic:
    name: str
    title: str
    figures: list[Figure]
    n_more: int
    repeats_unit: bool
    others: str


def latest(connection: Connection) -> dict[str, list[Record]]:
    """By topic, the rows of `bi.latest` with all that their card needs, the best first."""
    connection.execute("CREATE TEMP TABLE newest AS FROM bi.latest")
    return {
        topic: records(
            connection,
            f"WITH latest AS (FROM ({headline.figures()}) "
            f"SEMI JOIN (FROM newest WHERE topic = {literal(topic)}) "
            "USING (study, series, basis, as_of))\n"
            f"FROM ({headline.filled(method.card.query)}\n)",
        )
        for topic, method in METHODS.items()
        if (headline := method.headline)
    }


def topics(
    current: dict[str, list[Record]], previous: dict[str, list[Record]], release: Release
) -> list[Topic]:
    """The topics that have results, each with its first few figures."""
    found = []
    for name, rows in current.items():
        if not rows:
            continue
        title, card = METHODS[name].title, METHODS[name].card
        before = {_identity(row): row for row in previous.get(name, ())}
        # One portfolio among many is no headline, unless there is nothing else.
        shown = ([row for row in rows if row.get("n_series") == 1] or rows)[:_MOST_FIGURES]
        subjects = [card.subject(row, release.titles) for row in shown]
        repeats = Counter(subjects)
        figures = [
            _figure(
                row,
                before.get(_identity(row)),
                subject if repeats[subject] == 1 else f"{subject} ({row['study']})",
                card,
                release,
            )
            for row, subject in zip(shown, subjects, strict=True)
        ]
        n_more = len(rows) - len(shown)
        found.append(Topic(name, title, figures, n_more, card.repeats_unit, card.others))
    return found


def _identity(row: Record) -> tuple[object, ...]:
    return row["study"], row["series"], row["basis"], row.get("variant")


def _quoted(row: Record, card: Card) -> str | None:
    return None if row["value"] is None else card.show(row["value"])


def _as_of(row: Record) -> str:
    return period(row["as_of"], row.get("frequency"))


def _figure(
    row: Record, before: Record | None, subject: str, card: Card, release: Release
) -> Figure:
    value, status = _quoted(row, card), row["status"]
    marks = release.marks(row["study"], row["basis"])
    if status != OK and (remark := card.remarks.get(status, words(status).capitalize())):
        marks.append(Mark("remark", remark))
    ends = [row["low"], row["high"]]
    return Figure(
        row=row,
        subject=subject,
        value=value,
        unit=card.unit(row) if value else "",
        ends=" to ".join(map(card.show, ends)) if value and None not in ends else "",
        sentence=card.sentence(row)
        if value
        else f"The newest row has the status “{words(status)}”, so no figure is quoted.",
        as_of=_as_of(row),
        marks=marks,
        before=(_quoted(before, card) or "no estimate") if before else None,
        as_of_before=_as_of(before) if before else None,
    )
