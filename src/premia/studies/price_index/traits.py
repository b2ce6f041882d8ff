"""What a study needs of a sale beyond its date and price, as SQL."""

from premia.core.data_tables import TRAIT_PREFIX
from premia.core.database import Connection, identifier
from premia.core.errors import InputError
from premia.core.wording import suggestion

from .census import Census
from .settings import Characteristic, IndexSettings

NUMBER, CATEGORY = "number_", "category_"
"""How the names begin of the characteristics that an index from all sales reads."""


class Traits:
    """The columns to carry through the sort, by name: `of_pairs`, and `of_sales`."""

    def __init__(
        self, settings: IndexSettings, census: Census, connection: Connection, *, for_gmm: bool
    ) -> None:
        self._source, relation = settings.sales, connection.sql(f"FROM {census.table}")
        self._is_number = {
            name: str(kind) != "VARCHAR"
            for name, kind in zip(relation.columns, relation.types, strict=True)
        }
        self._held = {"area": "area", "asset_type": "asset_type"} | {
            column.removeprefix(TRAIT_PREFIX): column
            for column in relation.columns
            if column.startswith(TRAIT_PREFIX)
        }
        shared = {"asset_weight": "sales.weight"} if census.has_weights else {}
        if settings.reweight_by:
            shared["stratum"] = self._label(settings.reweight_by)
        self.of_pairs, self.of_sales = dict(shared), dict(shared)
        for at, one in enumerate(map(Characteristic.named, settings.characteristics)):
            if one.form == "log" or self._is_quantity(one):
                self.of_sales[f"{NUMBER}{at}"] = self._value(one)
            else:
                self.of_sales[f"{CATEGORY}{at}"] = f"hash({self._column(one.column)})"
        if settings.revalue:
            self.of_sales |= {"name": "sales.asset", "date": "sales.date"}
        if census.has_types and settings.filters:
            self.of_pairs["kind"] = "CASE WHEN asset_type IS NOT NULL THEN hash(asset_type) END"
        for at, name in enumerate(settings.traits if for_gmm else ()):
            is_group = name in settings.groups
            value = self._label(name) if is_group else self._value(Characteristic.named(name))
            self.of_pairs[f"trait_{at}"] = value
        markets = ["area"] if census.mixes_areas else []
        markets += filter(None, [*settings.groups, settings.reweight_by])
        if columns := dict.fromkeys(map(self._column, markets)):
            self.of_pairs["submarket"] = f"hash({', '.join(columns)})"

    def _column(self, name: str) -> str:
        if name not in self._held:
            raise InputError(
                f'{self._source} has no trait "{name}". {suggestion(name, self._held)} '
                "A source reads only the columns listed in its `traits`."
            )
        return f"sales.{identifier(self._held[name])}"

    def _label(self, name: str) -> str:
        """A code such as 79 may have been read as a number."""
        return rf"regexp_replace({self._column(name)}::VARCHAR, '^(\d+)\.0$', '\1')"

    def _is_quantity(self, one: Characteristic) -> bool:
        return one.form != "category" and self._is_number.get(self._held.get(one.column, ""), False)

    def _value(self, one: Characteristic) -> str:
        column = self._column(one.column)
        if one.form == "category":
            return self._label(one.column)
        if one.form == "log" and not self._is_quantity(one):
            raise InputError(
                f'{self._source}: "{one.column}" holds text, which has no log. Name it without.'
            )
        return f"CASE WHEN {column} > 0 THEN ln({column}) END" if one.form == "log" else column
