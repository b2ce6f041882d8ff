"""A key that an upgrade adds to a kind of source must not make an old home's data load again."""

import json
from dataclasses import replace
from pathlib import Path

from premia.pipeline import snapshots
from premia.sources.base import Source
from premia.sources.publishers.crsp import CrspStocks
from premia.warehouse.digests import canonical, digest
from premia.warehouse.records import SETTINGS

SOURCE = CrspStocks(path=Path("msf.csv"))


def as_1_0_0_recorded_it():
    """The recipe as that release defined it, from the keys that it had."""
    old = snapshots.plan("stocks", SOURCE, (), {}, None)
    settings = json.loads(old.settings)
    for later in ("listed_only", "accept_moves", "utc_offset"):
        del settings[later]
    ignored = SOURCE.transport_keys | Source.model_fields.keys()
    substantive = {key: value for key, value in settings.items() if key not in ignored}
    recipe = digest(SOURCE.kind, SOURCE.version, substantive, [], {})
    return replace(old, settings=canonical(settings), recipe=recipe)


def test_left_alone_it_changes_no_recipe_on_any_later_night():
    last = old = as_1_0_0_recorded_it()
    for _ in range(2):
        last = snapshots.plan("stocks", SOURCE, (), {}, last)
        assert (last.recipe, snapshots.own_causes(SOURCE, last, old)) == (old.recipe, "")


def test_once_set_it_is_a_change_of_settings():
    old, strict = as_1_0_0_recorded_it(), SOURCE.model_copy(update={"listed_only": True})
    new = snapshots.plan("stocks", strict, (), {}, old)
    assert new.recipe != old.recipe
    assert snapshots.own_causes(strict, new, old) == SETTINGS
