"""From a source's sales to each area's pairs, by the scripts in `sql/sales`."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from premia.core.data_tables import TRAIT_PREFIX
from premia.core.database import Connection, identifier, literal, records
from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.core.progress import log
from premia.core.wording import counted, suggestion
from premia.sql import script

from .periods import Days, period_start
from .settings import IndexSettings
from .span import sound_span

_SALES_PER_SORT = 6_000_000
"""Areas are sorted a batch at a time, so that memory follows the batch and not the file."""
_LONG_STEP = 1_000_000
"""Progress is worth showing from this many sales."""
_DEEDS = {
    "sale_id": "CASE WHEN sale_id IS NOT NULL THEN hash(sale_id, date, price) END",
    "date_and_price": "hash(area, date, price)",
}


@dataclass
class Area:
    """One area's sales. `dropped` counts, by outcome, those that ended before pairing."""

    name: str
    n_sales: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    last_day: dt.date | None = None
    typical_price: float = 0.0


class Pairing:
    """A census of the sales, taken at once, and their pairs, made on demand."""

    def __init__(self, settings: IndexSettings, dataset: Dataset, connection: Connection) -> None:
        self._settings, self._connection = settings, connection
        table = dataset.table("sales")
        has_areas = connection.execute(f"FROM {table} WHERE area IS NOT NULL LIMIT 1").fetchall()
        self._mixes_areas = bool(has_areas) and not settings.by_area
        start, end = sound_span(settings, table, connection)
        self._screened = script(
            "sales/screened",
            sales=table,
            area="coalesce(area, 'unassigned')" if has_areas and settings.by_area else "'all'",
            start=f"DATE {literal(start)}",
            end=f"DATE {literal(end)}",
            filters=settings.filters,
        )
        census = records(connection, script("sales/census", screened=self._screened))
        sound = [row for row in census if row["refusal"] is None]
        if not sound:
            found = sorted({row["refusal"] for row in census})
            raise InputError(
                f"{settings.sales} has no usable sale ({', '.join(found)}). Check its columns, "
                "and the study's start and end."
            )
        self.areas = _areas(census)
        self.first_day: dt.date = min(row["first_day"] for row in sound)
        self.last_day: dt.date = max(row["last_day"] for row in sound)
        self.has_weights, self._has_deeds, self._has_types = (
            any(row[name] for row in sound) for name in ("n_weights", "n_deeds", "n_types")
        )
        self._carried = self._columns_to_carry(table)

    def days_with_sales(self) -> Days:
        query = f"SELECT DISTINCT date FROM ({self._screened}) WHERE refusal IS NULL ORDER BY 1"
        return np.asarray(self._connection.sql(query).fetchnumpy()["date"], "datetime64[D]")

    def pairs(self, days: Days, periods: Days) -> Iterator[tuple[Area, pa.Table]]:
        """Each area with its pairs, in an order that depends on nothing but the sales."""
        starts = period_start(days, self._settings.period)
        numbers = np.searchsorted(periods, starts).astype(np.int16)
        calendar = {
            "day": days,
            "period": pa.array(numbers, mask=~np.isin(starts, periods)),
            "day_of_period": (days - starts).astype(np.int16),
        }
        self._store("calendar", pa.table(calendar))
        is_bundle = self._find_bundles()
        total, done = sum(area.n_sales for area in self.areas), 0
        for batch in _batches(self.areas):
            if total >= _LONG_STEP:
                among = f"{counted(len(batch), 'area')}; {done:,} of {total:,} sales done"
                log.info("%s: pairing sales in %s", self._settings.sales, among)
            self._sort(batch, is_bundle)
            yield from zip(batch, _by_area(self._paired(batch, periods), len(batch)), strict=True)
            done += sum(area.n_sales for area in batch)

    def _store(self, name: str, rows: pa.Table) -> None:
        """As a table rather than a view, so that the planner knows how small it is."""
        self._connection.register("given", rows)
        self._connection.execute(f"CREATE OR REPLACE TEMP TABLE {name} AS FROM given")

    def _find_bundles(self) -> str:
        rule = self._settings.rules.bundles
        if rule == "keep" or (rule == "sale_id" and not self._has_deeds):
            return "false"
        self._connection.execute(
            script("sales/bundles", screened=self._screened, deed=_DEEDS[rule])
        )
        if not self._connection.execute("FROM bundles LIMIT 1").fetchall():
            return "false"
        return f"{_DEEDS[rule]} IN (SELECT deed FROM bundles)"

    def _sort(self, batch: list[Area], is_bundle: str) -> None:
        settings = self._settings
        share = 0.01 if settings.filters else 0.0
        areas = {
            "name": [area.name for area in batch],
            "number": np.arange(len(batch), dtype=np.int16),
            "lowest_price": [
                share * area.typical_price if settings.min_price is None else settings.min_price
                for area in batch
            ],
            "highest_price": [settings.max_price or np.inf] * len(batch),
        }
        self._store("areas", pa.table(areas))
        carried = self._carried | ({"area": "areas.number"} if len(batch) > 1 else {})
        self._connection.execute(
            script(
                "sales/ordered",
                screened=self._screened,
                is_bundle=is_bundle,
                carried="".join(f", {sql} AS {identifier(name)}" for name, sql in carried.items()),
                carried_names="".join(f", {identifier(name)}" for name in self._carried),
            )
        )

    def _paired(self, batch: list[Area], periods: Days) -> pa.Table:
        """The pairs among the sorted sales. Those that end here are counted in their areas."""
        settings, connection = self._settings, self._connection
        names = [identifier(name) for name in self._carried]
        parts = {
            "compared": script("sales/compared"),
            "area": "area" if len(batch) > 1 else "0::SMALLINT",
        }
        dropped = connection.execute(script("sales/dropped", **parts)).fetchall()
        for number, outcome, count in dropped:
            batch[number].dropped[outcome] = batch[number].dropped.get(outcome, 0) + count
        query = script(
            "sales/pairs",
            **parts,
            first_days=periods.astype(np.int64).tolist(),
            min_holding_days=settings.rules.min_holding_days,
            changed_type="coalesce(kind <> lag(kind) OVER (), false)"
            if "kind" in self._carried
            else "false",
            carried="".join(
                f", lag({name}) OVER () AS {name}" for name in names if name != '"kind"'
            ),
        )
        pairs = connection.sql(query).to_arrow_table()
        connection.execute("DROP TABLE temp.ordered")
        return pairs

    def _columns_to_carry(self, table: str) -> dict[str, str]:
        """What the study needs of a sale beyond its date and price, as SQL by name."""
        settings, carried = self._settings, {}
        if self.has_weights:
            carried["asset_weight"] = "sales.weight"
        if self._has_types and settings.filters:
            carried["kind"] = "CASE WHEN asset_type IS NOT NULL THEN hash(asset_type) END"
        held = {"area": "area", "asset_type": "asset_type"} | {
            column.removeprefix(TRAIT_PREFIX): column
            for column in self._connection.sql(f"FROM {table}").columns
            if column.startswith(TRAIT_PREFIX)
        }
        wanted = {f"trait_{number}": name for number, name in enumerate(settings.traits)}
        if settings.reweight_by:
            wanted["stratum"] = settings.reweight_by
        for alias, name in wanted.items():
            if name not in held:
                raise InputError(
                    f'{settings.sales} has no trait "{name}". {suggestion(name, held)} '
                    "A source reads only the columns listed in its `traits`."
                )
            carried[alias] = f"sales.{identifier(held[name])}"
            if alias == "stratum" or name in settings.groups:
                # A code such as 79 may have been read as a number.
                carried[alias] = rf"regexp_replace({carried[alias]}::VARCHAR, '^(\d+)\.0$', '\1')"
        markets = ["area"] * self._mixes_areas + [*settings.groups, settings.reweight_by]
        if columns := [f"sales.{identifier(held[name])}" for name in markets if name]:
            carried["submarket"] = f"hash({', '.join(dict.fromkeys(columns))})"
        return carried


def _areas(census: list[dict]) -> list[Area]:
    areas: dict[str, Area] = {}
    for row in census:
        area = areas.setdefault(row["index_area"], Area(row["index_area"]))
        area.n_sales += row["n_sales"]
        if row["refusal"]:
            area.dropped[row["refusal"]] = row["n_sales"]
        else:
            area.last_day, area.typical_price = row["last_day"], row["typical_price"]
    return list(areas.values())


def _batches(areas: list[Area]) -> Iterator[list[Area]]:
    batch, n_sales = [], 0
    for area in areas:
        if batch and (n_sales + area.n_sales > _SALES_PER_SORT or len(batch) == 2**15):
            yield batch
            batch, n_sales = [], 0
        batch.append(area)
        n_sales += area.n_sales
    yield batch


def _by_area(pairs: pa.Table, n_areas: int) -> Iterator[pa.Table]:
    numbers, pairs = pairs["area"].to_numpy(), pairs.drop_columns("area")
    if n_areas == 1:
        yield pairs
        return
    order, pairs = np.argsort(numbers, kind="stable"), pairs.combine_chunks()
    for rows in np.split(order, np.cumsum(np.bincount(numbers, minlength=n_areas))[:-1]):
        yield pairs.take(rows)
