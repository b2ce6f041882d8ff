"""How the report writes numbers and dates."""

import datetime as dt

PERIOD_NAMES = {
    "daily": "trading day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "annual": "year",
}
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def fixed(value: float, places: int) -> str:
    if abs(value) >= 1e7:
        return f"{value:.2e}".replace("-", "−")
    return f"{value:z,.{places}f}".replace("-", "−")


def percent(value: float, places: int = 1) -> str:
    return fixed(100 * value, places) + "%"


def significant(value: float, digits: int = 3) -> str:
    if abs(value) >= 10 ** (digits - 1):
        return fixed(value, 0)
    return f"{value:z#.{digits}g}".rstrip(".").replace("-", "−")


def chance(value: float) -> str:
    """A probability that is never rounded to a certainty."""
    return "under 1%" if value < 0.01 else "over 99%" if value > 0.99 else percent(value, 0)


def p_value(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def period(day: dt.date | None, frequency: str | None = "monthly") -> str:
    """The period that a date stands for, in English whatever the machine's locale."""
    if day is None:
        return "none"
    if frequency == "annual":
        return str(day.year)
    if frequency == "quarterly":
        return f"Q{(day.month + 2) // 3} {day.year}"
    month = f"{_MONTHS[day.month - 1]} {day.year}"
    return month if frequency == "monthly" else f"{day.day} {month}"


def words(code: str) -> str:
    return code.replace("_", " ")


def since(title: str, start: dt.date | None) -> str:
    return f"{title}, since {start.year}" if start else title
