"""Settling which columns of a file name the asset."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from uuid import uuid4

import pandas as pd

from premia.core.data_tables import ASSET_DOUBT
from premia.core.wording import counted
from premia.sources.stage import Stage
from premia.sources.tabular import Field, Table, Text
from premia.sources.tabular.cells import quoted, simplified
from premia.sources.tabular.table import warn
from premia.sql import script

from .headings import identifiers, key_parts, places
from .keys import Keys

_MOST_SALES = 1_000_000
"""Beyond this many, the newest sales stand for the rest."""


def asset_columns(
    tables: Sequence[tuple[Table, Mapping[str, Field]]],
    named: str | None,
    stage: Stage,
    *,
    may_survey: bool,
) -> list[str]:
    """The headings that together name the asset; none if the files identify no asset.

    Each table comes with its `date`, `price` and any `area`. A key that pairs sales across places
    is stated as a doubt, which the study turns into a status.
    """
    first, fields = tables[0]

    def shared(columns: Sequence[int]) -> list[str]:
        names = [first.names[at] for at in columns]
        return [name for name in names if all(_has_one(table, name) for table, _ in tables)]

    likely, possible = map(shared, identifiers(first))
    key = [first.names[at] for at in key_parts(first, named)] if named else []
    if not key and likely and simplified(likely[0]) == "asset":
        key = likely[:1]
    candidates = [] if key else likely + possible
    area = fields["area"].column if "area" in fields else None
    others = [
        name for name in shared([at for at in places(first) if at != area]) if name not in key
    ]
    has_choice = bool(candidates and possible) or len(candidates) > 1
    if not (may_survey and (has_choice or (others and (key or candidates)))):
        return key or candidates[:1]
    keys = _survey(tables, list(dict.fromkeys(key + candidates + others)), stage)
    if not key:
        # A row's number or a sale's own identifier never repeats.
        candidates = likely + [name for name in possible if keys.count([name])]
        key = [keys.best(candidates)] if candidates else []
        if len(candidates) > 1:
            _explain_choice(key[0], {name: keys.count([name]) for name in candidates}, first, stage)
    within = [*key, *(["area"] if area is not None else [])]
    if key and (split := keys.splitters(within, [name for name in others if name not in key])):
        _doubt(key, split, first, stage)
    return key


def _has_one(table: Table, name: str) -> bool:
    return [simplified(one) for one in table.names].count(simplified(name)) == 1


def _survey(
    tables: Sequence[tuple[Table, Mapping[str, Field]]], names: list[str], stage: Stage
) -> Keys:
    """Read the candidates on a stage of their own, so that its notes and warnings are not kept."""
    database, frames = f"survey_{uuid4().hex}", []
    stage.connection.execute(f"ATTACH ':memory:' AS {database}")
    try:
        with closing(stage.connection.cursor()) as connection:
            scratch = Stage(stage.name, connection, database)
            for table, fields in tables:
                wanted = {f"key_{at}": Text(table.named(name)) for at, name in enumerate(names)}
                table.load(scratch, "surveyed", {**fields, **wanted})
                coded = [name for name in (*wanted, *fields) if name in (*wanted, "area")]
                query = script(
                    "property/survey",
                    codes=", ".join(f"code({name}) AS {name}" for name in coded),
                    most=_MOST_SALES // len(tables),
                )
                frames.append(connection.execute(query).df())
    finally:
        stage.connection.execute(f"DETACH {database}")
    headings = {f"key_{at}": name for at, name in enumerate(names)}
    return Keys(pd.concat(frames, ignore_index=True).rename(columns=headings))


def _explain_choice(chosen: str, counts: dict[str, int], table: Table, stage: Stage) -> None:
    found = ", ".join(f"{quoted(name)} {counted(n, 'resale')}" for name, n in counts.items())
    choice = f"the asset is {quoted(chosen)}, going by how many resales each finds and how well "
    choice += f"their prices agree: {found}."
    if chosen == next(iter(counts)):
        stage.notes.append(choice[0].upper() + choice[1:])
    else:
        confirm = table.options.spell("columns", {"asset": chosen})
        warn(stage, "asset_is_named", "asset", f"{choice} Confirm it with {confirm}.")


def _doubt(key: list[str], split: dict[str, float], table: Table, stage: Stage) -> None:
    place = max(split, key=lambda name: split[name])
    problem = (
        f"{quoted('+'.join(key))} names no single property: {split[place]:.0%} of its resales are "
        f"in another {quoted(place)}, at unrelated prices"
    )
    cure = table.options.spell("columns", {"asset": "+".join([*split, *key])})
    stage.state(ASSET_DOUBT, problem)
    warn(stage, "asset_is_one_property", "asset", f"{problem}. Set {cure}.")
