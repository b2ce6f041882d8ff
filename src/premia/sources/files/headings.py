"""What a plain file's headings say that its values cannot."""

import re
from collections.abc import Sequence

from premia.sources.publishers.french.series import is_factor
from premia.sources.stage import Stage
from premia.sources.tabular import Table
from premia.sources.tabular.cells import quoted
from premia.sources.tabular.series import DatedColumn
from premia.sources.tabular.table import warn
from premia.sources.tabular.wide import adjusted_close

_SAYS_EXCESS = re.compile(r"excess|(?<![a-z])ex_?ret|\w\s*(-|minus|less)[\s_]*rf$", re.IGNORECASE)
_SAYS_INCOME = re.compile(r"total.?ret|(?<![a-z])(tri?|divs?)(?![a-z])|dividend", re.IGNORECASE)


def excess_by_heading(read: Sequence[DatedColumn], table: Table, stage: Stage) -> list[str]:
    """The series that are headed as excess returns, or as French's factors."""
    factors = [one.name for one in read if is_factor(one.name) or is_factor(one.heading)]
    # Alone among other names, CMA or SMB is more likely a ticker.
    if len(factors) < min(2, len(read)):
        if factors and not _SAYS_EXCESS.search(factors[0]):
            problem = (
                f"{factors[0]} was read as a total return. If it is French's factor, it is an "
                "excess return: name it in a study's already_excess, or confirm "
                f"{table.options.spell('measure', 'return')}."
            )
            warn(stage, "factor_is_stated", "measure", problem)
        factors = []
    said = [one.name for one in read if any(map(_SAYS_EXCESS.search, (one.heading, one.name)))]
    if found := list(dict.fromkeys(factors + said)):
        excess, total = (table.options.spell("measure", one) for one in ("excess_return", "return"))
        problem = (
            f"going by the headings, excess returns were read from {', '.join(found[:5])}"
            f"{' and more' * (len(found) > 5)}. Set {excess} or {total} for the whole file."
        )
        warn(stage, "measure_is_stated", "measure", problem)
    return found


def warn_of_income_left_out(table: Table, price: int, stage: Stage) -> None:
    if price == adjusted_close(table) or _SAYS_INCOME.search(table.names[price]):
        return
    if other := next(filter(_SAYS_INCOME.search, table.names), None):
        read, spell = table.names[price], table.options.spell
        problem = (
            f"{quoted(read)} was read and {quoted(other)} was not, so returns may leave out "
            f"dividends. If that is an index with them reinvested, set {spell('select', [other])}; "
            f"or confirm {spell('select', [read])}."
        )
        warn(stage, "income_is_included", "columns", problem)
