"""A program written against a release keeps working. A release's file in surface/ never changes."""

import argparse
import dataclasses
import inspect

import pytest

from premia.config import registry
from premia.estimators import mean_ratio
from premia.flows.refresh import refresh
from support import surface


@pytest.mark.parametrize("version", surface.released())
def test_nothing_released_has_gone_or_changed(version):
    assert list(surface.breaks(surface.released()[version], surface.surface())) == []


def test_nothing_is_public_by_accident():
    assert surface.additions(surface.surface()) == surface.read(surface.UNRELEASED), (
        "if these are meant to last, run `make surface`"
    )


def _change_signature(patch, function, change):
    signature = inspect.signature(function)
    changed = signature.replace(**change(list(signature.parameters.values())))
    patch.setattr(function, "__signature__", changed, raising=False)


def swap_arguments(patch):
    _change_signature(
        patch, mean_ratio.variance_ratio, lambda old: {"parameters": [old[1], old[0], *old[2:]]}
    )


def change_a_default(patch):
    _change_signature(
        patch, refresh.fn, lambda old: {"parameters": [*old[:-1], old[-1].replace(default=True)]}
    )


def demand_an_argument(patch):
    extra = inspect.Parameter("extra", inspect.Parameter.KEYWORD_ONLY)
    _change_signature(patch, refresh.fn, lambda old: {"parameters": [*old, extra]})


def remove_a_choice(patch):
    add = argparse.ArgumentParser.add_argument

    def without_csv(parser, *flags, **more):
        if flags == ("--format",):
            more["choices"] = [one for one in more["choices"] if one != "csv"]
        return add(parser, *flags, **more)

    patch.setattr(argparse.ArgumentParser, "add_argument", without_csv)


def rename_a_field(patch):
    outcome = inspect.signature(refresh.fn).return_annotation
    names = [one.name.replace("failures", "errors") for one in dataclasses.fields(outcome)]
    renamed = dataclasses.make_dataclass("Outcome", names)
    renamed.__module__ = outcome.__module__
    _change_signature(patch, refresh.fn, lambda _: {"return_annotation": renamed})


def retype_a_column(patch):
    def retyped(table):
        columns = [
            dataclasses.replace(one, type="VARCHAR") if one.name == "n_obs" else one
            for one in table.columns
        ]
        return dataclasses.replace(table, columns=tuple(columns))

    results = list(map(retyped, registry.CATALOGUE.results))
    patch.setattr(registry, "CATALOGUE", dataclasses.replace(registry.CATALOGUE, results=results))


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (swap_arguments, "premia.estimators.mean_ratio.variance_ratio: horizons lost position 1"),
        (change_a_default, "premia.flows.refresh.refresh: resume lost default False"),
        (demand_an_argument, "premia.flows.refresh.refresh: extra is now required"),
        (remove_a_choice, "premia query: --format lost choice csv"),
        (rename_a_field, "class Outcome: failures is gone"),
        (retype_a_column, "results.equity_premium: n_obs lost BIGINT"),
        (retype_a_column, "history.equity_premium: n_obs lost BIGINT"),
    ],
)
def test_a_break_is_caught(monkeypatch, change, complaint):
    change(monkeypatch)
    assert complaint in surface.breaks(surface.released()["1.0.0"], surface.surface())
