"""A first look at a source's sales: their areas, their dates, and what can be refused on sight."""

import datetime as dt
from dataclasses import dataclass, field

from premia.core.data_tables import NOT_SELECTED
from premia.core.database import Connection, literal, records
from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.core.progress import log
from premia.core.wording import counted
from premia.sql import script

from .dates import GRAIN_DAYS, SaleDays
from .periods import Period, longer_of
from .scripts import SQL
from .settings import IndexSettings

_GRAIN_NAMES = {"annual": "year", "quarterly": "quarter", "monthly": "month"}


@dataclass
class Area:
    """One area's sales. `dropped` counts, by outcome, those that ended before pairing, and
    `superseded` those that gave way to a dearer sale of the same asset and period.

    `kept_bundles` counts by day the sales in bundles that no filter was allowed to drop.
    """

    name: str
    n_sales: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    superseded: dict[str, int] = field(default_factory=dict)
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    typical_price: float = 0.0
    value: float = 0.0
    kept_bundles: dict[dt.date, int] = field(default_factory=dict)


class Census:
    """`screened` is SQL for the sales, each with its `index_area` and any `refusal`.

    `period` is the study's, or the dates' own if that is longer. `sound_span` leaves out stray
    dates, which only a study without filters still holds.
    """

    def __init__(self, settings: IndexSettings, dataset: Dataset, connection: Connection) -> None:
        self._settings, self.table = settings, dataset.table("sales")
        self.has_assets, self._has_areas = (
            bool(connection.execute(f"FROM {self.table} WHERE {name} NOT NULL LIMIT 1").fetchall())
            for name in ("asset", "area")
        )
        self.mixes_areas = self._has_areas and not settings.by_area
        self.screened = self._screened(settings.start or dt.date.min, settings.end or dt.date.max)
        is_priced = _above_tokens(self.screened, connection)
        self.days = SaleDays.of(self.screened, is_priced, connection)
        if not self.days.days.size:
            found = connection.sql(f"SELECT DISTINCT refusal FROM ({self.screened}) ORDER BY 1")
            raise InputError(
                f"{settings.sales} has no usable sale "
                f"({', '.join(one for (one,) in found.fetchall())}). Check its columns and any "
                "`where`, and the study's start and end."
            )
        self.grain: Period = self.days.grain()
        self.period: Period = self._period()
        self.sound_span = self.days.sound_span(self.period)
        if settings.filters:
            self._leave_out_strays()
        rows = records(
            connection, script(SQL / "census", screened=self.screened, is_priced=is_priced)
        )
        sound = [row for row in rows if row["refusal"] is None]
        self.areas = _areas(rows)
        self.first_day: dt.date = self.days.days[0].item()
        self.last_day: dt.date = self.days.days[-1].item()
        self.has_weights, self.has_deeds, self.has_types = (
            any(row[name] for row in sound) for name in ("n_weights", "n_deeds", "n_types")
        )

    def days_apart(self, held: int) -> int:
        """How far apart two dates must be for an asset surely to have been held so many days.

        Doubt of under a tenth of that, as of a month in a year, is let pass.
        """
        grain = GRAIN_DAYS[self.grain]
        return held + grain - 2 if 0 < held < 10 * grain and grain > 1 else held

    def _screened(self, start: dt.date, end: dt.date) -> str:
        settings = self._settings
        is_split = self._has_areas and settings.by_area
        return script(
            SQL / "screened",
            sales=self.table,
            area="coalesce(area, 'unassigned')" if is_split else "'all'",
            not_selected=literal(NOT_SELECTED),
            has_assets=self.has_assets,
            position="" if self.has_assets else "rowid AS position,",
            start=f"DATE {literal(start)}",
            end=f"DATE {literal(end)}",
            filters=settings.filters,
        )

    def _period(self) -> Period:
        wanted = self._settings.period
        if wanted == "trading_days" or longer_of(wanted, self.grain) == wanted:
            return wanted
        log.warning(
            "%s: its dates give only the %s, so the index is %s.",
            *(self._settings.sales, _GRAIN_NAMES[self.grain], self.grain),
        )
        return self.grain

    def _leave_out_strays(self) -> None:
        sound, settings = self.days.between(*self.sound_span), self._settings
        if strays := sorted({*self.days.days.tolist()} - {*sound.days.tolist()}):
            log.warning(
                "%s: left out %s of %s%s, apart from all others, as mistyped or placeholder dates.",
                settings.sales,
                counted(int(self.days.n_sales.sum() - sound.n_sales.sum()), "sale"),
                ", ".join(map(str, strays[:5])),
                " and more" if len(strays) > 5 else "",
            )
            self.days, self.screened = sound, self._screened(*self.sound_span)


def _above_tokens(screened: str, connection: Connection) -> str:
    """SQL for whether a sale's price is more than a token, and so says what is typical."""
    tokens = dict(connection.sql(script(SQL / "token_prices", screened=screened)).fetchall())
    years = range(min(tokens, default=0), max(tokens, default=0) + 1)
    by_year = [tokens.get(year, 0.0) for year in years]
    return f"price > ({by_year}::DOUBLE[])[year(date) - {years.start - 1}]"


def _areas(census: list[dict]) -> list[Area]:
    areas: dict[str, Area] = {}
    for row in census:
        area = areas.setdefault(row["index_area"], Area(row["index_area"]))
        area.n_sales += row["n_sales"]
        if row["refusal"]:
            area.dropped[row["refusal"]] = row["n_sales"]
        else:
            area.first_day, area.last_day = row["first_day"], row["last_day"]
            area.typical_price = row["typical_price"]
            area.value = (row["n_priced"] or row["n_sales"]) * row["typical_price"]
    return list(areas.values())
