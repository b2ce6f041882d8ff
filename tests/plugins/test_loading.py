"""Which plug-ins load, and that nothing outside a method's folder names it."""

import re
from dataclasses import replace
from importlib.metadata import entry_points
from pathlib import Path
from types import SimpleNamespace

import pytest

import premia
from premia.builtin import PLUGIN as BUILT_IN
from premia.core import plugins
from premia.plugins import Command, Headline, Method, Plugin, Study, Table, text


class Tally(Study):
    section = "tally"
    tables = (Table("tally", "A tally.", ("series",), (text("series", "Its name."),)),)
    series: str

    def references(self):
        return (self.series,)

    def jobs(self, inputs, seed):
        return ()


TALLY = Method(Tally, "Tally")


def with_method(**changes):
    return lambda: Plugin(methods=[replace(TALLY, **changes)])


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        (lambda: __import__("no_such_library"), "ModuleNotFoundError"),
        (lambda: exit(1), "SystemExit"),
        (lambda: Tally, "names no premia.plugins.Plugin"),
        (lambda: Plugin(sources=BUILT_IN.sources[:1]), "kind of source fred_api exists already"),
        (with_method(command=Command("wealth", "", "json")), "command wealth exists already"),
        (with_method(command=Command("tally", "", "no_such_module")), "ModuleNotFoundError"),
        (with_method(headline=Headline("SELECT series FROM results.tally")), "BinderException"),
        (with_method(defaults=[Tally(series="nowhere")]), "nowhere, which is no default source"),
    ],
)
def test_one_that_fails_is_named_and_the_others_load(monkeypatch, load, cause):
    points = [
        SimpleNamespace(name=name, module=f"{name}_package", dist=None, load=loader)
        for name, loader in (("broken", load), ("sound", with_method()))
    ]
    own = entry_points(group=plugins.GROUP, name="premia")
    monkeypatch.setattr(plugins, "entry_points", lambda group: [*points, *own])
    loaded, [failure] = plugins.installed.__wrapped__()
    assert failure.startswith('The plug-in "broken" did not load')
    assert cause in failure
    assert loaded.methods == (*BUILT_IN.methods, TALLY)
    assert loaded.sources == BUILT_IN.sources


@pytest.mark.parametrize(
    "folder",
    [
        "cli",
        "config",
        "core",
        "report",
        "flows",
        "tasks",
        "runtime",
        "pipeline",
        "warehouse",
        "sql/bi",
        "sql/report",
        "sql/views",
    ],
)
def test_shared_code_names_no_method(folder):
    names = re.compile("|".join(method.topic for method in BUILT_IN.methods))
    files = [
        one for one in (Path(premia.__file__).parent / folder).rglob("*.*") if one.suffix != ".pyc"
    ]
    assert files
    assert [file.name for file in files if names.search(file.read_text("utf-8"))] == []
