"""`premia schedule`."""

import argparse

from .refresh import add_data_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cron", metavar="SPEC", help='when to refresh (default: "30 6 * * *")')
    parser.add_argument("--timezone", metavar="ZONE", help="the time zone of --cron (default: UTC)")
    parser.add_argument("--port", type=int, help="of the Prefect server started (default: 4200)")
    add_data_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from premia.config.operation import Schedule
    from premia.core.settings import settings_from
    from premia.runtime.request import Request
    from premia.runtime.schedule import serve

    request = Request.of(arguments.home, arguments.config, arguments.mirror, arguments.sample)
    chosen = {
        key: value if getattr(arguments, key) is None else getattr(arguments, key)
        for key, value in request.config.schedule
    }
    serve(request, settings_from(Schedule, chosen, "premia schedule"))
