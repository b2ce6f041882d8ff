"""`premia report`."""

import argparse
import webbrowser
from pathlib import Path

from premia.core.errors import UsageError
from premia.core.progress import log
from premia.warehouse import durable, read_only
from premia.warehouse.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--path", action="store_true", help="only print where the report is")
    instead.add_argument(
        "--output", type=Path, metavar="FILE", help="save a copy as FILE.html, and open nothing"
    )


def run(arguments: argparse.Namespace) -> int:
    home = Home(arguments.home)
    read_only.require_home(home)
    if arguments.output:
        _save(home, arguments.output)
        return 0
    if not home.report.exists():
        _write(home)
    print(home.report, flush=True)
    if not arguments.path and not webbrowser.open(home.report.as_uri()):
        log.info("No browser was found here. Open that file, or save a copy with --output.")
    return 0


def _write(home: Home) -> None:
    from premia.report import write_report
    from premia.warehouse.lock import holding

    # Without the lock, this release's report could land beside a newer release.
    with holding(home, "report"):
        write_report(home)


def _save(home: Home, target: Path) -> None:
    """Needs no right to write in the home, and no pause in its refreshes."""
    if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
        raise UsageError(f"{target}: --output must be a file whose name ends in .html.")
    if not target.parent.is_dir():
        raise UsageError(f"{target.parent}: there is no such folder. Make it, or change --output.")
    try:
        page = home.report.read_text(encoding="utf-8")
    except FileNotFoundError:
        from premia.report.page import render

        page = render(home)
    durable.write_text(target, page)
    log.info("Wrote %s", target)
