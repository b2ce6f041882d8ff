"""Attaching commands to the parser."""

import argparse
import importlib
from collections.abc import Mapping, Sequence
from pathlib import Path


def add_commands(
    parser: argparse.ArgumentParser, commands: Mapping[str, tuple[str, str]], words: Sequence[str]
) -> None:
    """List the commands, and import only the one that `words` begin with.

    A command is a module with `add_arguments(parser)` and `run(arguments)`, or with
    `COMMANDS` of its own.
    """
    choices = parser.add_subparsers(metavar="COMMAND")
    for name, (module_name, summary) in commands.items():
        own = choices.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if words[:1] != [name]:
            continue
        module = importlib.import_module(module_name)
        own.set_defaults(parser=own)
        if hasattr(module, "COMMANDS"):
            add_commands(own, module.COMMANDS, words[1:])
            continue
        module.add_arguments(own)
        own.add_argument(
            "--home", type=Path, metavar="DIR", help="default: $PREMIA_HOME, or ./premia-data"
        )
        own.add_argument("--config", type=Path, metavar="FILE", help="default: ./premia.toml")
        own.set_defaults(run=module.run)
