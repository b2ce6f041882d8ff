"""When data counts as old."""

import datetime as dt
from collections.abc import Mapping

RECENT = "recent"
"""The name of the check that a source's data is not too old."""

_USUAL_DAYS = {"daily": 14, "weekly": 28, "quarterly": 270, "annual": 800}
# Months are dated by their first day, and French and Case-Shiller publish two months late.
_MONTHLY_DAYS = 135


def usual_age(frequency: str | None) -> int:
    """The days after which a publisher would normally have added a period."""
    return _USUAL_DAYS.get(frequency or "", _MONTHLY_DAYS)


def staleness(last_period: dt.date | None, max_age_days: int | None, today: dt.date) -> str:
    """What to say of data that is too old, or nothing."""
    if last_period is None or max_age_days is None or (today - last_period).days <= max_age_days:
        return ""
    return (
        f"its data ends at {last_period}, more than {max_age_days} days ago. "
        "Get a newer file, or raise its max_age_days."
    )


def in_brief(old: Mapping[str, str]) -> list[str]:
    """What `staleness` said of each source, or one line for all if they are many."""
    if len(old) <= 3:
        return [f"{source}: {remark}" for source, remark in old.items()]
    return [
        f"The data of {len(old)} sources is old (see last_period in meta.sources). "
        "Get newer files, or raise their max_age_days."
    ]
