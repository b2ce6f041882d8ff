"""`premia verify`."""

import argparse

from premia.core.output import add_format, print_rows
from premia.core.progress import log
from premia.warehouse.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("release", type=int, metavar="N", help="the release to rebuild")
    add_format(parser)


def run(arguments: argparse.Namespace) -> int:
    from premia.config.loading import find_config, load_config
    from premia.pipeline.verify import verify

    limits = load_config(find_config(arguments.config)).run.limits
    findings = [vars(one) for one in verify(Home(arguments.home), arguments.release, limits)]
    print_rows(list(findings[0]), [list(one.values()) for one in findings], arguments.format)
    is_sound = all(one["is_identical"] for one in findings)
    verdict = "is reproduced" if is_sound else "is NOT reproduced"
    log.info("Release %s %s from the archive.", arguments.release, verdict)
    return int(not is_sound)
