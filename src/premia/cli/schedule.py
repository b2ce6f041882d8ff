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
    from premia.runtime.schedule import alerting_if_stopped, serve

    request = Request.of(arguments.home, arguments.config, arguments.mirror, arguments.sample)
    options = {key: getattr(arguments, key) for key in ("cron", "timezone", "port")}
    given = {key: value for key, value in options.items() if value is not None}
    with alerting_if_stopped(request):
        chosen = dict(request.config.schedule) | given
        serve(request, settings_from(Schedule, chosen, "premia schedule"))
