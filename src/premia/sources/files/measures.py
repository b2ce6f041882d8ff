"""Whether numbers are prices, returns or something that is neither, such as an interest rate.

Values alone cannot tell a rate of 2.1% from a price of 2.1, so headings and titles have a say.
Whatever they put in doubt is refused, with the key that settles it.
"""

import re
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from premia.core.errors import InputError
from premia.core.series import PERIODS_PER_YEAR
from premia.sources.stage import Stage
from premia.sources.tabular import Table
from premia.sources.tabular.cells import quoted
from premia.sources.tabular.series import DatedColumn, Floats
from premia.sources.tabular.table import warn
from premia.sources.tabular.wide import adjusted_close

from .headings import CHANGE, PRICE_WORDS, Words, names_consumer_prices

Look = Literal["return", "price"]
Stated = Literal["return", "excess_return", "price", "cumulative_return", "annual_rate", "other"]
Spelling = Callable[[Stated], str]
"""How the file's kind of source is told a measure."""

_RATE = Words(
    r"(?<!high )yields?|ytm|interest|rates?(?! of return)|spreads?|\w*[il]bor|sonia|sofr|eonia",
    r"estr|saron|fed ?funds|d?gs\d+|d?tb\d\w*|tbl|tnx|irx|fvx|tyx|\w*zins\w*|umlauf\w*rendite\w*",
    r"iu[dmqa]\w{4,5}|ir(ltlt|3tib|stci)01\w+|taux",
    r"tass[oi]|tasas?|taxas?|tipos? de interes|\w*rente|\w*ranta|stopa|inflation|unemployment",
)
_PERHAPS_RATE = Words(
    r"%|percent|per cent|pct|p a|per annum|rendite|rendement|rendimento|(t ?)?bills?",
    r"(\w*[a-z])?\d+ ?(y|yrs?|years?|m|mo|months?|w|wk|weeks?)",
)
_NO_LEVEL = Words(
    r"yoy|y y|year (on|over) year|growth rate|bps|basis points|vorjahr\w* 100",
    r"(previous|preceding|prior|last|same) (month|year|period|quarter)( \w+){0,5} 100",
)
_SURELY_RATE = Words(
    r"(interest|policy|deposit|lending|repo|interbank|inflation) rates?( %)?$|leitzins|selic$"
)
_UNIT_IS_PERCENT = Words(r"^(units?|einheit|unite|enhet) (in )?(%|per ?cent|pro[cz]ent)")
_FILE_OF_YIELDS = Words(
    r"(bond|treasury) yields?|anleiherendite\w*|rendimiento del bono|rendement de l obligation",
    r"^(tnx|irx|fvx|tyx)|^\d+[ym]?[a-z]{2}y b",
)
"""A site that quotes yields as it does shares may say so only in the name of its download."""
_ASSET = Words(
    r"nav|fund|etf|exchange|fx|forex|wechselkurs|de change|de cambio|di cambio|futures?",
    r"((usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|sek|nok|dkk) ?(per |to )?){2}",
)
_LEVEL = Words(r"index|indice|indeks|levels?|close|closing")
_RETURN = Words(r"ret|returns?|tr|performance|rendite|rendement|rendimento|rentabilidade?|retorno")
_OVERLAPPING = Words(
    r"cum|cumul\w*|[yqm]td|yoy|trailing|rolling|annuali[sz]ed|since inception|drawdown"
)
_TO_DATE = {1: Words("ytd"), 4: Words("qtd"), 12: Words("mtd")}
"""Running totals, by how many times a year they start again."""
_INFLATION = Words(r"inflation|yoy|y y|year (on|over) year")
_EXCESS_INDEX = Words(r"excess returns?|er index")
_RUNNING = Words(r"cum|[ck]umul\w*|since inception")
_LOGS = Words(r"^(log|ln) \S+|\S+ logs?$|(log|ln)(p|price|index|close)")
_INCOME = Words(r"total ?ret\w*|tri?|divs?|dividend\w*")
_HIGHEST_RATE = 25
"""In percent a year. A level that is usually above this is taken for no interest rate."""
_FEW = 24


def settle_measure(columns: Sequence[DatedColumn], table: Table, spell: Spelling) -> Look:
    """Returns change sign; prices stay above zero and near the one before."""
    looks = {one.name: _look(one) for one in columns}
    prices, gains = ([n for n, look in looks.items() if look == m] for m in ("price", "return"))
    if prices and gains:
        refuse_rates([one for one in columns if one.name in prices], table, spell, others=gains)
        cure = "Choose the columns to read: " + " or ".join(
            table.options.spell("select", names)
            for names in ((prices, gains) if CHANGE.are_in(*gains) else (gains, prices))
        )
        if columns[0].group:
            cure = "Give each a file of its own"
        raise InputError(
            f"{table.name}: {prices[0]} looks like prices but {gains[0]} like returns. {cure}."
        )
    if prices or gains:
        return "price" if prices else "return"
    refuse_rates(columns, table, spell)
    said = _said(columns[0], table)
    if said and all(_said(one, table) == said for one in columns):
        return said
    choices = [spell("price"), spell("return")]
    if _roughness(columns[0].known) > 1:
        choices.reverse()
    raise InputError(
        f"{table.name}: it is ambiguous whether {columns[0].name} holds prices or returns. "
        f"Set {' or '.join(choices)}."
    )


def names_a_rate(heading: str) -> bool:
    return (
        _RATE.are_in(heading) or _PERHAPS_RATE.are_in(heading) or Words("cash|rf").are_in(heading)
    )


def refuse_rates(
    columns: Sequence[DatedColumn], table: Table, spell: Spelling, others: Sequence[str] = ()
) -> None:
    """Refuse to take for prices what may be rates, gains or logs. `others` are further series."""
    for column in columns:
        if not column.known.size:
            continue
        # What 1 or 100 has grown to is a price; what has been gained, from 0, is not.
        starts_on_base = np.isclose(column.known[0], (1, 100, 1_000, 10_000), rtol=0.25).any()
        if _RUNNING.are_in(column.heading) and not starts_on_base:
            raise InputError(
                f"{table.name}: {quoted(column.label)} may hold the return since some start. If "
                f"so, set {spell('cumulative_return')}; if it is a level, {spell('price')}."
            )
        if _LOGS.are_in(column.heading) and np.median(column.known) < _HIGHEST_RATE:
            raise InputError(
                f"{table.name}: {quoted(column.label)} may hold the logs of prices, which are "
                f"cumulative log returns. If so, set {spell('cumulative_return')}; if it holds the "
                f"prices themselves, {spell('price')}."
            )
        if _EXCESS_INDEX.are_in(column.label):
            raise InputError(
                f"{table.name}: {quoted(column.label)} seems to be an index of excess returns, "
                "which leaves out what cash earned. Give the total return index; or, to take it "
                f"as one, set {spell('price')}."
            )
    signs = {one.name: sign for one in columns if (sign := _sign_of_rate(one, table))}
    if not signs:
        return
    first = next(one for one in columns if one.name in signs)
    rest = [*(one.name for one in columns if one.name not in signs), *others]
    cure = f"If it is a yearly rate, set {spell('annual_rate')}"
    if _INFLATION.are_in(first.label):
        cure = "Give the index itself, and not its rate of change"
    if rest and not first.group and table.options.takes("select"):
        cure = f"Leave it out with {table.options.spell('select', rest)}"
    raise InputError(
        f"{table.name}: {quoted(first.label)} seems to be a rate, such as an interest rate, and "
        f"not a price, going by {signs[first.name]}. A rate's changes are not returns. {cure}; "
        f"or, if it is a price after all, set {spell('price')}."
    )


def refuse_headed_rates(columns: Sequence[DatedColumn], table: Table, spell: Spelling) -> None:
    """Refuse to take for returns what is headed as a rate or a running total, and moves so."""
    for column in columns:
        is_rate = _RATE.are_in(column.label) and not _RETURN.are_in(column.label)
        # Beside assets, a steady column that is called a rate is what cash earned.
        is_cash = len(columns) > 1 and not Words("yields?|ytm").are_in(column.label)
        is_headed = _OVERLAPPING.are_in(column.label) or (is_rate and not is_cash)
        runs_on = any(
            words.are_in(column.label) and PERIODS_PER_YEAR[column.frequency] > starts
            for starts, words in _TO_DATE.items()
        )
        # A total that often starts again is rougher than a level. MTD is also a ticker.
        most = 1.5 if runs_on else 0.8
        if is_headed and column.known.size >= _FEW / 2 and _roughness(column.known) < most:
            raise _no_returns(column, columns, table, spell)


def refuse_lasting(
    columns: Sequence[DatedColumn], returns: Sequence[Floats], table: Table, spell: Spelling
) -> None:
    """The same by values alone: only cash earns much the same each period, and it earns little."""
    for column, decimals in zip(columns, returns, strict=True):
        if column.known.size >= _FEW and _roughness(column.known) < 0.4:
            yearly = np.nanmedian(np.abs(decimals)) * PERIODS_PER_YEAR[column.frequency]
            if yearly > (0.4 if _RETURN.are_in(column.label) else 0.2):
                raise _no_returns(column, columns, table, spell)


def warn_of_income_left_out(table: Table, price: int, stage: Stage) -> None:
    if price == adjusted_close(table) or _INCOME.are_in(table.names[price]):
        return
    if other := next(filter(_INCOME.are_in, table.names), None):
        read, spell = table.names[price], table.options.spell
        problem = (
            f"{quoted(read)} was read and {quoted(other)} was not, so returns may leave out "
            f"dividends. If that is an index with them reinvested, set {spell('select', [other])}; "
            f"or confirm {spell('select', [read])}."
        )
        warn(stage, "income_is_included", "columns", problem)


def _no_returns(
    column: DatedColumn, columns: Sequence[DatedColumn], table: Table, spell: Spelling
) -> InputError:
    rest = [one.name for one in columns if one is not column and _roughness(one.known) >= 0.8]
    cure = f"If it is the return since some start, set {spell('cumulative_return')}"
    if _RATE.are_in(column.label):
        cure = f"If it is a yearly rate, set {spell('annual_rate')}"
    elif _OVERLAPPING.are_in(column.label) and not _RUNNING.are_in(column.label):
        cure = "Give each period's return, or the level"
    if rest and not column.group:
        cure = f"Leave it out with {table.options.spell('select', rest)}"
    return InputError(
        f"{table.name}: {quoted(column.label)} stays so near its last value that it seems to be a "
        "rate, a running total or a change over several periods, and not each period's own return. "
        f"{cure}; or, if it is each period's return after all, set {spell('return')}."
    )


def _roughness(values: Floats) -> float:
    """The steps' variance over the values': 2 for returns, and near 0 for a level that wanders."""
    if values.size < 3 or not np.ptp(values):
        return np.inf
    return float(np.mean(np.diff(values) ** 2) / values.var())


def _look(column: DatedColumn) -> Look | None:
    values = column.known
    if column.had_percent_signs or ((values < 0).any() and (values < 0).mean() > 0.05):
        return "return"
    values = values[values > 0]
    if values.size < 8:
        return None
    logs, middle = np.log(values), np.median(values)
    roughness = _roughness(logs)
    # Steady returns in percent, or 100 plus the return, are as large but forget their last value.
    is_level = values.size < _FEW or not 1.4 < roughness < np.inf
    if (roughness < 0.8 and middle > 0.25) or (middle > 2 and logs.std() < 0.3 and is_level):
        return "price"
    return None


def _said(column: DatedColumn, table: Table) -> Look | None:
    """What the heading, or else the titles, call a column whose values do not show it."""
    for texts in ([column.label], table.titles):
        is_level = any(words.are_in(*texts) for words in (PRICE_WORDS, _LEVEL))
        is_level |= any(map(names_consumer_prices, texts))
        is_return = _RETURN.are_in(*texts)
        if is_level or is_return:
            is_clear = is_level != is_return and not CHANGE.are_in(*texts)
            return None if not is_clear else "price" if is_level else "return"
    return None


def _sign_of_rate(column: DatedColumn, table: Table) -> str | None:
    label, values = column.label, column.known
    if _NO_LEVEL.are_in(label) or (_SURELY_RATE.are_in(label) and not _ASSET.are_in(label)):
        return "its heading"
    if _ASSET.are_in(label):
        return None
    titles = [one for one in table.titles if not _ASSET.are_in(one)]
    if title := next(filter(Words("100").are_in, filter(_NO_LEVEL.are_in, titles)), None):
        return f"the title {quoted(title)}"
    if not values.size or np.median(np.abs(values)) > _HIGHEST_RATE:
        return None
    is_changed = CHANGE.are_in(label)
    if (_RATE.are_in(label) or _PERHAPS_RATE.are_in(label) or is_changed) and (
        is_changed or not PRICE_WORDS.are_in(label)
    ):
        return "its heading"
    if title := next((t for t in titles if _RATE.are_in(t) and not PRICE_WORDS.are_in(t)), None):
        return f"the title {quoted(title)}"
    if title := next(filter(_UNIT_IS_PERCENT.are_in, titles), None):
        return f"the title {quoted(title)}"
    if _FILE_OF_YIELDS.are_in(table.name) and not _ASSET.are_in(table.name):
        return "the file's name"
    if _said(column, table) is None and (note := _rate_named_in_rows(table)):
        return f"{quoted(note)} in its rows"
    is_stepped = np.allclose(values * 20, (values * 20).round()) and values.size >= _FEW
    if is_stepped and 0.7 < np.mean(np.diff(values) == 0) < 1 and _said(column, table) is None:
        return "its rare, round steps"
    return None


def _rate_named_in_rows(table: Table) -> str | None:
    """Central banks head a column "value", and repeat the series' name or unit in every row."""
    # On its own, 1mo is the step between rows.
    notes = [one for one in table.constants() if not re.fullmatch(r"\d+\w+", one)]
    if _ASSET.are_in(*notes) or PRICE_WORDS.are_in(*notes):
        return None
    signs = (_RATE,) if _LEVEL.are_in(*notes) else (_RATE, _PERHAPS_RATE)
    return next((one for one in notes if any(words.are_in(one) for words in signs)), None)
