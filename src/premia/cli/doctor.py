"""`premia doctor`."""

import argparse

from premia.core.wording import counted

from .refresh import add_data_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_options(parser)
    parser.add_argument(
        "--send-alert", action="store_true", help="also send a test to each address for alerts"
    )


def run(arguments: argparse.Namespace) -> int:
    from premia.runtime.doctor import examine
    from premia.runtime.request import Request

    request = Request.of(arguments.home, arguments.config, arguments.mirror, arguments.sample)
    failed = 0
    for finding in examine(request, arguments.send_alert):
        verdict = "ok" if finding.passed else "FAILED"
        print(f"{verdict:6}  {finding.subject}: {finding.detail}", flush=True)
        failed += not finding.passed
    print(f"\n{counted(failed, 'check')} failed." if failed else "\nEvery check passed.")
    return 1 if failed else 0
