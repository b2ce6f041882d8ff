"""`premia rollback`."""

import argparse

from premia.core.progress import log
from premia.warehouse.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("release", type=int, metavar="N", help="the release to publish again")


def run(arguments: argparse.Namespace) -> int:
    from premia.config.loading import find_config, load_config
    from premia.pipeline.rollback import roll_back

    config = load_config(find_config(arguments.config))
    number, undelivered = roll_back(Home(arguments.home), config, arguments.release)
    for failure in undelivered:
        log.warning("%s", failure)
    print(
        f"Published release {number}, with the contents of release {arguments.release}.\n"
        "Refreshes leave it in place until you run `premia refresh --resume`."
    )
    return 3 if undelivered else 0
