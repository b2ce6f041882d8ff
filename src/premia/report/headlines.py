"""The figures that open the report, each with its interval and a sentence on what it means."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from premia.core.database import Connection, records
from premia.core.wording import counted
from premia.sql import script

from .figures import PERIOD_NAMES, chance, fixed, p_value, percent, period, significant, words
from .names import Names, area_title, method_title
from .release import Mark, Record, Release

_MOST_FIGURES = 4
_REMARKS = {"thin": "Few pairs"}
# Neither bears on the unconstrained bound, which is the one quoted.
_UNREMARKABLE = ("ok", "in_sample_arbitrage", "bound_too_large")


class _Wording(NamedTuple):
    title: str
    show: Callable[[float], str]
    subject: Callable[[Record, Names], str]
    unit: Callable[[Record], str]
    sentence: Callable[[Record], str]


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


def topics(connection: Connection, release: Release) -> list[Topic]:
    """The topics that have results, each with its first few figures."""
    found = []
    for name, wording in _WORDINGS.items():
        rows = _rows(connection, name, release.number, is_current=True)
        if not rows:
            continue
        earlier = _rows(connection, name, release.previous) if release.previous else []
        before = {_identity(row): row for row in earlier}
        # One portfolio among many is no headline, unless there is nothing else.
        shown = ([row for row in rows if row.get("n_series") == 1] or rows)[:_MOST_FIGURES]
        subjects = [wording.subject(row, release.names) for row in shown]
        repeats = Counter(subjects)
        figures = [
            _figure(
                row,
                before.get(_identity(row)),
                subject if repeats[subject] == 1 else f"{subject} ({row['study']})",
                wording,
                release,
            )
            for row, subject in zip(shown, subjects, strict=True)
        ]
        found.append(Topic(name, wording.title, figures, len(rows) - len(shown)))
    return found


def _rows(
    connection: Connection, topic: str, release_id: int, *, is_current: bool = False
) -> list[Record]:
    query = script(
        f"report/headlines/{topic}",
        schema="results" if is_current else "history",
        release="true" if is_current else f"release_id = {release_id}",
        release_id=release_id,
    )
    return records(connection, query)


def _identity(row: Record) -> tuple[str, ...]:
    return row["study"], row["series"], row["variant"]


def _quoted(row: Record, wording: _Wording) -> str | None:
    value = row["value"]
    if not row["is_fit"] or value is None or not math.isfinite(value):
        return None
    return wording.show(value)


def _figure(
    row: Record, before: Record | None, subject: str, wording: _Wording, release: Release
) -> Figure:
    value, marks, status = _quoted(row, wording), release.marks(row["study"]), row["status"]
    if status not in _UNREMARKABLE:
        marks.append(Mark("remark", _REMARKS.get(status, words(status).capitalize())))
    ends = [row["low"], row["high"]]
    return Figure(
        row=row,
        subject=subject,
        value=value,
        unit=wording.unit(row) if value else "",
        ends=" to ".join(map(wording.show, ends)) if value and None not in ends else "",
        sentence=wording.sentence(row)
        if value
        else f"The newest row has the status “{words(status)}”, so no figure is quoted.",
        as_of=period(row["as_of"], row["frequency"]),
        marks=marks,
        before=(_quoted(before, wording) or "no estimate") if before else None,
        as_of_before=period(before["as_of"], before["frequency"]) if before else None,
    )


def _premium(row: Record) -> str:
    text = (
        f"The market can be expected to earn {percent(abs(row['value']))} a year "
        f"{'more' if row['value'] >= 0 else 'less'} than the risk-free rate. The plain average of "
        f"past excess returns, which counts windfalls as if they would recur, is "
        f"{percent(row['sample_mean'])}."
    )
    if row["low"] is not None and row["low"] <= 0 <= row["high"]:
        text += " The data cannot rule out a premium of zero."
    return text


def _horizon(row: Record) -> str:
    if row["horizon_years"] < 1:
        return counted(row["horizon"], PERIOD_NAMES[row["frequency"]])
    return f"{row['horizon_years']:.3g} year{'' if row['horizon_years'] == 1 else 's'}"


def _wealth_subject(row: Record, names: Names) -> str:
    point = "" if row["probability"] == 0.5 else f", {100 * row['probability']:g}% quantile"
    return f"{names.series(row['series'])}, {row['basis']}, {_horizon(row)}{point}"


def _wealth(row: Record) -> str:
    odds = (
        "is as likely to end above as below"
        if row["probability"] == 0.5
        else f"has a {100 * row['probability']:g}% chance of ending below"
    )
    terms = "after" if row["basis"] == "real" else "before"
    grown = significant(100 * row["value"])
    text = f"Held for {_horizon(row)}, 100 {odds} {grown}, {terms} inflation."
    if row["loss"] is not None:
        text += f" The chance of ending with less than 100 is {chance(row['loss'])}."
    return text + " The interval is doubt about this figure, not the range of outcomes."


def _bound(row: Record) -> str:
    if row["value"] <= 0 or not row["low"]:
        return "This sample can hardly tell the bound from zero, so it says little about any model."
    return (
        f"To explain the returns of {counted(row['n_assets'], 'asset')}, a model's discount "
        f"factor must vary at least this much: a volatility of "
        f"{percent(math.sqrt(row['value']), 0)} a {PERIOD_NAMES[row['frequency']]}. A model whose "
        "variance is below the interval is rejected."
    )


def _predictability(row: Record) -> str:
    unit, size = PERIOD_NAMES[row["frequency"]], 1 - row["confidence"]
    level = f"At the {100 * size:.3g}% level"
    if row["value"] >= size:
        return (
            f"{level} there is no evidence that past returns predict future ones, at horizons "
            f"up to {counted(row['longest_horizon'], unit)}."
        )
    return (
        f"{level} there is evidence that past returns predict future ones: the clearest sign "
        f"is {'momentum' if row['z'] > 0 else 'reversal'} over "
        f"{counted(row['peak_horizon'], unit)}. That need not be a profit to be had."
    )


def _area(row: Record, names: Names) -> str:
    source = names.series(row["series"])
    return source if row["area"] == "all" else f"{source}, {area_title(row['area'])}"


def _base(row: Record) -> str:
    return row["base"] or period(row["base_period"], row["frequency"])


def _prices(row: Record) -> str:
    move = row["value"] / 100 - 1
    how = (
        "by the publisher's own index, which comes with no interval"
        if row["method"] == "published"
        else f"judging by assets that sold twice ({method_title(row['method'])}). "
        "Later resales will revise this"
    )
    return (
        f"Prices in {period(row['as_of'], row['frequency'])} were {percent(abs(move), 0)} "
        f"{'above' if move >= 0 else 'below'} those of {_base(row)}, before inflation, {how}."
    )


def _since(row: Record, title: str) -> str:
    start = row["sample_start"]
    return f"{title}, since {start.year}" if start else title


_WORDINGS = {
    "premium": _Wording(
        "Equity premium",
        percent,
        lambda row, names: _since(row, names.series(row["series"])),
        lambda row: "a year",
        _premium,
    ),
    "frontier": _Wording(
        "Hansen-Jagannathan bound",
        lambda value: significant(value, 2) if 0 < abs(value) < 0.01 else fixed(value, 3),
        lambda row, names: f"{names.assets(row['series'])}, {row['frequency']}",
        lambda row: f"variance a {PERIOD_NAMES[row['frequency']]}",
        _bound,
    ),
    "wealth": _Wording(
        "Long-horizon wealth",
        lambda value: significant(value) + "×",
        _wealth_subject,
        lambda row: "the sum invested" + ", at the median" * (row["probability"] == 0.5),
        _wealth,
    ),
    "mean_ratio": _Wording(
        "Predictability of returns",
        p_value,
        lambda row, names: _since(row, names.series(row["series"])),
        lambda row: "for all horizons together",
        _predictability,
    ),
    "prices": _Wording(
        "Property prices",
        lambda value: fixed(value, 1),
        _area,
        lambda row: f"{_base(row)} = 100",
        _prices,
    ),
}
