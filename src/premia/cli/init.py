"""`premia init`."""

import argparse
from pathlib import Path

from premia.config.template import template
from premia.core.errors import PremiaError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--print", action="store_true", help="show the file instead of writing it")


def run(arguments: argparse.Namespace) -> None:
    text = template()
    if arguments.print:
        print(text, end="")
        return
    target: Path = arguments.config or Path("premia.toml")
    if target.exists():
        raise PremiaError(f"{target} exists, and was left as it is. See `premia init --print`.")
    target.write_text(text, encoding="utf-8")
    print(f"Wrote {target}. Uncomment what you need, then run `premia refresh`.")
