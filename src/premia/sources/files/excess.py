"""Whether returns are total, or have had the risk-free return taken off.

A column's own heading decides first, then the file's titles, then the columns beside it. Where
these leave it open, the column is staged as a total return and listed in a fact, and a study that
would subtract a bill from it, or compound it, asks.
"""

import json
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from premia.core.dataset import Dataset
from premia.sources.advice import spelled
from premia.sources.publishers.french.series import is_factor
from premia.sources.stage import Stage
from premia.sources.tabular import Table
from premia.sources.tabular.series import DatedColumn
from premia.sources.tabular.table import warn
from premia.sources.tabular.wide import number_columns

from .headings import NAMED_FACTORS, OTHER_FACTORS, RISK_FREE, Words

UNSETTLED = "total_or_excess"
"""The fact that lists, as JSON, the series that could be either."""

Verdict = Literal["total", "excess", "either"]

_BILL = (
    r"(the )?((one|1|three|3) month |us |u s )*"
    r"(rf|r f|risk ?free|riskless|(t ?|treasury )?bills?|cash)"
)
_EXCESS = Words(
    r"\w*excess\w*|(ex|xs|x|e) ?ret(urns?)?|xs|(mkt|rm|market) ?rf|\S+ rf$|(risk|equity) premium",
    rf"(minus|less|over|above|net of) {_BILL}|uber(schuss)?rendite\w*|excedentaires?|exces[os]+",
    r"(ret|mkt|vw|ew) exc|ret ?rf|exc ret(urns?)?",
    r"self financing|zero (cost|investment)|(hi|high) (minus )?(lo|low)$",
)
_NOT_OF_RETURNS = Words(
    r"(not|no|non|than) (in |an? |the )?excess|in excess of (us |usd |eur |gbp )?\d\w*"
)
_TOTAL = Words(r"(total|raw) ret(urns?)?(?! (in excess|minus|less|over|above|net of))|tr")
_PERHAPS = Words(
    r"long ?short(?! (equity|credit|fund))|l s|ls|hedge portfolios?|\S+ minus \S+",
    r"(active|abnormal|relative|residual) ret(urns?)?",
)
_TWO_RANKS = Words(r"^[dpq]?\d\d? [dpq]?\d\d?$")
_TOP_LESS_BOTTOM = Words(r"^[dpq]?(5|10) [dpq]?1$")
_PERHAPS_IN_TITLE = Words(r"long ?short(?! (equity|credit|fund))|factor returns|factors|premia")
_MARKET = Words(r"(r ?)?(mkt|market|rm)\w*")
_BARE_MARKET = Words(r"^(r )?(mkt|market|rm)$")
_Q_FACTORS = Words(r"^(r )?(me|ia|i a|roe|eg)$")
_HOLDING = Words(r"\w*fund\w*|portfolio\w*|stocks?|equity|bonds?|etf|index|industry|cash|gold")
_ALSO_ORDINARY = Words("^(cma|mom)$")
"""French's factors that are also a ticker, or anyone's word for momentum."""
_JKP_COLUMNS = ("location", "name", "freq", "weighting")
"""Of Jensen, Kelly and Pedersen's files, in which every return is an excess one."""


def excess_columns(read: Sequence[DatedColumn], table: Table, stage: Stage) -> list[str]:
    """The names of the series that the file shows to be excess returns."""
    is_long = any(one.group for one in read)
    bill = table.find(*RISK_FREE)
    headings = [table.names[at] for at in number_columns(table) if at != bill]
    neighbours = _Neighbours([one.name for one in read] if is_long else headings, table, stage)
    titled = said_by_titles(table) or _said_by_rows(table)
    verdicts = {
        one.name: _said(one.heading) or _said(one.group) or neighbours.verdict(one, titled)
        for one in read
    }
    if either := [name for name, verdict in verdicts.items() if verdict == "either"]:
        stage.state(UNSETTLED, json.dumps(either, ensure_ascii=False))
    if found := [name for name, verdict in verdicts.items() if verdict == "excess"]:
        excess, total = (table.options.spell("measure", one) for one in ("excess_return", "return"))
        cure = f"Confirm {excess}" if len(found) == len(read) else "Confirm "
        if len(found) < len(read):
            cure += table.options.spell("excess", found)
        problem = (
            f"going by the file's titles and headings, excess returns were read from "
            f"{_some(found)}. {cure}; or, if all are total returns, set {total}."
        )
        warn(stage, "measure_is_stated", "measure", problem)
    return found


def how_to_settle(dataset: Dataset, unsettled: Sequence[str]) -> str:
    """The error for a study that must know what the unsettled series are."""
    assets = [one for one in dataset.series if one.role != "risk_free"]
    sure = [one.name for one in assets if one.measure == "excess_return"]
    excess = spelled("measure", "excess_return")
    if len(sure) + len(unsettled) < len(assets):
        excess = spelled("excess", [*sure, *unsettled])
    total = spelled("excess", sure) if sure else spelled("measure", "return")
    return (
        f"{dataset.file or dataset.name}: it is ambiguous whether {_some(unsettled)} "
        f"{'hold' if len(unsettled) > 1 else 'holds'} excess returns, as long-short factors do, or "
        f"total returns. If excess, set {excess}; if total, {total}."
    )


def said_by_titles(table: Table) -> Verdict | None:
    titles = [_NOT_OF_RETURNS.removed_from(one) for one in table.titles]
    if _EXCESS.are_in(*titles):
        return "either" if _TOTAL.are_in(*titles) else "excess"
    if _TOTAL.are_in(*titles):
        return "total"
    return "either" if _PERHAPS_IN_TITLE.are_in(*titles) else None


def _said_by_rows(table: Table) -> Verdict | None:
    if table.has(*_JKP_COLUMNS):
        return "excess"
    notes = [one for one in table.constants() if not _ALSO_ORDINARY.are_in(one)]
    return "either" if any(is_factor(one) or _said(one) == "excess" for one in notes) else None


def _said(heading: str) -> Verdict | None:
    # "Fund - RF" takes the bill off, and "Fund + RF" adds it.
    if re.search(r"(\+|plus)[\s_]*rf", heading, re.IGNORECASE):
        return "total"
    heading = _NOT_OF_RETURNS.removed_from(heading)
    return "excess" if _EXCESS.are_in(heading) else "total" if _TOTAL.are_in(heading) else None


class _Neighbours:
    """What the names of all the file's series, chosen or not, suggest of one among them."""

    def __init__(self, names: Sequence[str], table: Table, stage: Stage) -> None:
        self._names, self._table, self._stage = names, table, stage
        premiums = (name for name in names if _MARKET.are_in(name) and _said(name) == "excess")
        self._market = next(premiums, None)
        # ME and IA are states too, so it takes the publisher's R_, a market or a majority.
        q_factors = list(filter(_Q_FACTORS.are_in, names))
        has_company = any(map(_MARKET.are_in, names)) or 2 * len(q_factors) >= len(names)
        self._has_q_factors = any(name.upper().startswith("R_") for name in q_factors) or (
            len(q_factors) >= 2 and has_company
        )
        self._may_be_q = "R_MKT" in names or (
            len(q_factors) == 1 and any(map(_BARE_MARKET.are_in, names))
        )
        # Among 1-1 to 5-5, the name 5-1 is a cell of a double sort and no spread.
        ranked = list(filter(_TWO_RANKS.are_in, names))
        self._spreads = ranked if all(map(_TOP_LESS_BOTTOM.are_in, ranked)) else []
        self._has_factors = bool(self._market or self._has_q_factors or _are_factors(names))

    def verdict(self, column: DatedColumn, titled: Verdict | None) -> Verdict:
        name = column.group or self._table.names[column.position]
        if is_factor(name):
            is_clear = self._has_factors or len(self._names) == 1 or not _ALSO_ORDINARY.are_in(name)
            return "excess" if is_clear else titled or self._lone_factor(name)
        if (OTHER_FACTORS if self._has_factors else NAMED_FACTORS).are_in(name) or (
            self._has_q_factors and not self._market and _BARE_MARKET.are_in(name)
        ):
            return "excess"
        if titled in ("total", "excess"):
            return titled
        may_be_q = self._may_be_q and (_BARE_MARKET.are_in(name) or _Q_FACTORS.are_in(name))
        if may_be_q or _PERHAPS.are_in(name) or name in self._spreads:
            return "either"
        if self._has_factors:
            return "total" if _HOLDING.are_in(name) or self._follows_market(column) else "either"
        return titled or "total"

    def _lone_factor(self, name: str) -> Verdict:
        if not all(re.fullmatch(r"[A-Z.]{1,6}", one) for one in self._names):
            return "either"
        problem = (
            f"{name} was read as a ticker's total return. If it is French's factor, it is an "
            f"excess return: set {self._table.options.spell('excess', [name])}; if not, confirm "
            f"{self._table.options.spell('measure', 'return')}."
        )
        warn(self._stage, "factor_is_stated", "measure", problem)
        return "total"

    def _follows_market(self, column: DatedColumn) -> bool:
        """A holding rises and falls with the market; a long-short factor hardly does."""
        if self._market is None or column.group:
            return False
        own, market = (
            _roughly(self._table.sample(at))
            for at in (column.position, self._table.named(self._market))
        )
        with np.errstate(all="ignore"):
            return own.corr(market, min_periods=6) > 0.4


def _are_factors(names: Sequence[str]) -> bool:
    """It takes two sure names, or one and a majority that could be factors' too."""
    sure = [name for name in names if is_factor(name) or NAMED_FACTORS.are_in(name)]
    known = {*sure, *filter(OTHER_FACTORS.are_in, names)}
    return len(sure) >= 2 or (len(sure) == 1 and len(known) > max(1, len(names) / 2))


def _roughly(cells: list[str]) -> pd.Series:
    digits = pd.Series(cells).str.replace(",", ".").str.replace("−", "-").str.strip("% ")
    numbers = pd.Series(pd.to_numeric(digits, errors="coerce"))
    return numbers.where(numbers > -99)


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (" and more" if len(names) > 5 else "")
