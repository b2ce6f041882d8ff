"""Finding the installed plug-ins. Premia's own sources and methods are one of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, NamedTuple

from .errors import PremiaError
from .progress import log

if TYPE_CHECKING:
    from premia.sources.base import Source
    from premia.studies.method import Method

GROUP = "premia.plugins"
_BUILT_IN = "premia.builtin"


@dataclass(frozen=True)
class Plugin:
    """What a package adds to Premia: the object that its `premia.plugins` entry point names.

    `sources` are kinds of source. `default_sources` are refreshed with no configuration.
    """

    sources: Sequence[type["Source"]] = ()
    methods: Sequence["Method"] = ()
    default_sources: Mapping[str, "Source"] = field(default_factory=dict)

    def __add__(self, other: "Plugin") -> "Plugin":
        return Plugin(
            (*self.sources, *other.sources),
            (*self.methods, *other.methods),
            {**self.default_sources, **other.default_sources},
        )


class Installed(NamedTuple):
    """All that loaded, as one plug-in; and a sentence on each plug-in that did not."""

    loaded: Plugin
    failures: list[str]


@cache
def installed() -> Installed:
    """Premia's own come first, then the others by name. One that fails is left out whole."""
    points = sorted(entry_points(group=GROUP), key=lambda one: (one.module != _BUILT_IN, one.name))
    if not points or points[0].module != _BUILT_IN:
        raise PremiaError("Premia's own plug-in is not registered. Install Premia again.")
    loaded, failures = points[0].load(), []
    for point in points[1:]:
        try:
            loaded += _checked(point.load(), loaded)
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {' '.join(str(error).split())}".rstrip(".")
            package = point.dist.name if point.dist else point.module
            failures.append(
                f'The plug-in "{point.name}" did not load ({cause}). '
                f"Upgrade or uninstall the package {package}."
            )
            log.warning("%s", failures[-1])
    return Installed(loaded, failures)


def _checked(plugin: object, others: Plugin) -> Plugin:
    if not isinstance(plugin, Plugin):
        raise TypeError("its entry point names no premia.plugins.Plugin")
    taken = set(_names(others))
    for name in _names(plugin):
        if name in taken:
            raise ValueError(f"the {name} exists already")
        taken.add(name)
    defaults = (others + plugin).default_sources
    read = [need for source in plugin.default_sources.values() for need in source.needs()]
    for method in plugin.methods:
        method.check()
        read += [one for study in (*method.defaults, *method.sample) for one in study.references()]
    if unknown := {reference.partition("/")[0] for reference in read} - defaults.keys():
        raise ValueError(f"a default reads {min(unknown)}, which is no default source")
    return plugin


def _names(plugin: Plugin) -> Iterator[str]:
    yield from (f"kind of source {source.kind}" for source in plugin.sources)
    yield from (f"default source {name}" for name in plugin.default_sources)
    for method in plugin.methods:
        yield f"kind of study {method.topic}"
        yield from (f"table {table.name.lower()}" for table in method.study.tables)
        yield from (f"study {one.name}" for one in (*method.defaults, *method.sample) if one.name)
        if method.command:
            yield f"command {method.command.name}"
        if method.paper:
            yield f"paper {method.paper.name}"
