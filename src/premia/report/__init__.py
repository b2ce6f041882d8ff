"""The morning report, made from the published file alone."""

from premia.warehouse import durable, integrity
from premia.warehouse.home import Home


def write_report(home: Home) -> None:
    """Write `home.report` in one step. The caller holds the home's lock."""
    # Imported here so that a night with nothing to publish does not pay for Jinja.
    from .page import render

    durable.write_text(home.report, render(home))
    integrity.seal(home.report)
