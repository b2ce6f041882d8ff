"""`premia prune`."""

import argparse

from premia.core.errors import UsageError
from premia.core.wording import counted
from premia.warehouse.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--keep", type=int, required=True, metavar="N", help="how many of the newest releases stay"
    )


def run(arguments: argparse.Namespace) -> None:
    from premia.config.loading import find_config, load_config
    from premia.pipeline.prune import prune

    if arguments.keep < 1:
        raise UsageError("--keep must be at least 1: the current release always stays.")
    config = load_config(find_config(arguments.config))
    forgotten, freed = prune(Home(arguments.home), config, arguments.keep)
    print(f"Forgot {counted(forgotten, 'release')} and {freed / 1e6:,.1f} MB of raw files.")
