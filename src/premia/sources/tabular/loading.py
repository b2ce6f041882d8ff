"""Bringing a table's rows into DuckDB as typed columns, by the quickest route that is safe.

1. One pass: spellings are settled from the first rows, and DuckDB stops at any value that differs.
2. DuckDB reads the text, and spellings are settled from whole columns.
3. Python reads the text, which copes with footers and mixed line ends and knows each row's line.

Only the last reports a fault, so a file's errors do not depend on its size.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import duckdb
import pyarrow as pa

from premia.core.database import Connection, identifier, literal
from premia.core.errors import InputError
from premia.core.progress import log
from premia.sql import script

from .body import Body
from .cells import MISSING_WORDS, quoted
from .conversion import Conversion
from .date_spellings import TIME_OF_DAY
from .dates import DateColumn, direct_sql
from .fields import Date, Field, Number, Text, columns_of
from .grid import Grid
from .layout import Layout
from .numbers import mark_shown, settle_numbers
from .options import ReaderOptions

FEWEST_ROWS_TO_SCAN = 1_000
_MANY_FIELDS = 100


@dataclass
class Loaded:
    """What a load found. `percent` names the fields whose signs have made decimals of them."""

    rows: int = 0
    skipped: int = 0
    first_fault: str = ""
    percent: set[str] = field(default_factory=set)
    spellings: dict[str, list[str]] = field(default_factory=dict)
    route: int = 1
    """Which of the three routes did it."""


class Loader:
    """One load of `fields` into `target`: a new temporary table, or an empty one that `exists`."""

    def __init__(
        self,
        connection: Connection,
        grid: Grid,
        layout: Layout,
        options: ReaderOptions,
        target: str,
        fields: Mapping[str, Field],
        *,
        exists: bool,
    ) -> None:
        self._connection, self._grid, self._layout = connection, grid, layout
        self._options, self._names = options, layout.names
        self._final, self._exists = identifier(target), exists
        # The careful routes need columns of their own beside the fields.
        self._target = "reader_rows" if exists else self._final
        self._fields = [
            Conversion(number, name, one, options.missing)
            for number, (name, one) in enumerate(fields.items())
        ]
        self._columns = sorted({column for one in fields.values() for column in columns_of(one)})
        self._texts = ", ".join(f"{one.source} AS {one.text}" for one in self._fields)
        self._loaded = Loaded()
        self.body = Body(grid, layout)

    def load(self, *, numbered: bool) -> Loaded:
        self._connection.execute(script("tabular/macros"))
        if len(self._fields) > _MANY_FIELDS:
            # DuckDB's search for repeated expressions takes the square of their number.
            self._connection.execute("SET disabled_optimizers = 'common_subexpressions'")
        try:
            if numbered or not self._load_scan():
                self._loaded.route = 3
                self._read_rows()
                self._convert()
                self._judge()
                self._tidy(numbered=numbered)
        finally:
            self._connection.execute("DROP TABLE IF EXISTS temp.reader_texts")
            self._connection.execute("RESET disabled_optimizers")
        if self._exists and self._loaded.route > 1:
            self._connection.execute(
                f"INSERT INTO {self._final} BY NAME FROM reader_rows; DROP TABLE reader_rows"
            )
        self._loaded.rows = self._connection.sql(f"FROM {self._final}").shape[0]
        return self._loaded

    def _load_scan(self) -> bool:
        sample, width = self._layout.sample, self._layout.width
        if len(sample) < FEWEST_ROWS_TO_SCAN and len(sample) * width < 100 * FEWEST_ROWS_TO_SCAN:
            return False
        with _unless_unlike_sample():
            scan = self._grid.scan(sample[0][0], width)
            if scan is None or not self._starts_as_sampled(scan):
                return False
            with _unless_unlike_sample(), suppress(InputError):
                if self._load_in_one_pass(scan):
                    return True
            self._loaded.route = 2
            self._connection.execute(
                f"CREATE OR REPLACE TEMP TABLE reader_texts AS SELECT {self._texts} FROM ({scan})"
            )
            self._convert("(SELECT rowid AS line, NULL::INTEGER AS misfit, * FROM reader_texts)")
            if self._count("true") and not self._count("reader_fault IS NOT NULL"):
                self._tidy(numbered=False)
                return True
        log.info("%s has irregular rows; reading it line by line", self._grid.name)
        return False

    def _starts_as_sampled(self, scan: str) -> bool:
        """Whether DuckDB, which counts titles in its own way, begins at the first row of data."""
        line, cells = self._layout.sample[0]
        if line <= 2:
            return True
        found = self._connection.execute(f"FROM ({scan}) LIMIT 1").fetchone() or ()
        return [(cell or "").strip() for cell in found] == [cell.strip() for cell in cells]

    def _load_in_one_pass(self, scan: str) -> bool:
        if not any(one.field.required for one in self._fields):
            return False  # Nothing would stop at a blank row.
        self._start_texts()
        self._append(Body(self._grid, self._layout).arrow(self._layout.sample, self._columns))
        values = self._plain_values("reader_texts")
        for one in self._of(Date):
            found = self._connection.execute(f"SELECT DISTINCT {one.text} FROM reader_texts")
            texts = [text for (text,) in found.fetchall() if text.lower() not in MISSING_WORDS]
            if (value := direct_sql(texts, one.text, self._options)) is None:
                return False
            values[one.value] = value
        stop = "error('not as sampled')"
        into = "INSERT INTO {} BY NAME" if self._exists else "CREATE OR REPLACE TEMP TABLE {} AS"
        self._connection.execute(
            script(
                "tabular/load_in_one_pass",
                into=into.format(self._final),
                results=self._results(stop),
                values=_listed(values),
                texts=self._texts,
                scan=scan,
            )
        )
        return True

    def _start_texts(self) -> None:
        texts = ", ".join(f"{one.text} VARCHAR" for one in self._fields)
        self._connection.execute(
            f"CREATE OR REPLACE TEMP TABLE reader_texts (line BIGINT, misfit INTEGER, {texts})"
        )

    def _append(self, batch: pa.Table) -> None:
        self._connection.register("reader_batch", batch)
        self._connection.execute(
            f"INSERT INTO reader_texts SELECT line, misfit, {self._texts} FROM reader_batch"
        )
        self._connection.unregister("reader_batch")

    def _read_rows(self) -> None:
        self._start_texts()
        for batch in self.body.batches(self._columns):
            self._append(batch)

    def _plain_values(self, texts: str) -> dict[str, str]:
        """The SQL for each text and number, given the spellings in `texts`."""
        numbers = self._of(Number)
        spellings = settle_numbers(
            self._connection,
            texts,
            {one.text: self._place(one) for one in numbers},
            self._options,
            favoured=self._favoured_mark(),
        )
        self._loaded.percent = {one.name for one in numbers if spellings[one.text].unit == "%"}
        self._loaded.spellings = {one.name: spellings[one.text].notes for one in numbers}
        return {one.value: f"tidy_text({one.text})" for one in self._of(Text)} | {
            one.value: spellings[one.text].sql(one.text) for one in numbers
        }

    def _favoured_mark(self) -> str | None:
        """What columns that are not read show, such as a change of 0,61% beside 126.475."""
        layout = self._layout
        numeric = {at for at, kind in enumerate(layout.kinds) if kind == "number"}
        unread = numeric - {*self._columns, layout.date_column}
        rows = (cells for _, cells in layout.sample[:100] if len(cells) == layout.width)
        shown = mark_shown(cells[at] for cells in rows for at in unread)
        return shown or ("point" if self._grid.favours_point else None)

    def _convert(self, texts: str = "reader_texts") -> None:
        """Make the target from whole columns, with each row's line and first bad field."""
        values, joins = self._plain_values(texts), []
        for one in self._of(Date):
            day = f"regexp_replace({one.text}, {literal(TIME_OF_DAY)}, '')"
            counts = self._connection.execute(
                f"SELECT {day}, count(*) FROM {texts} WHERE {one.text} <> '' GROUP BY 1 ORDER BY 1"
            )
            column = DateColumn(dict(counts.fetchall()), self._place(one), self._options)
            self._loaded.spellings[one.name] = column.notes
            meanings = {
                "written": pa.array(list(column.dates), pa.string()),
                "meant": pa.array(list(column.dates.values()), pa.date32()),
            }
            view = f"reader_dates_{one.number}"
            self._connection.register(view, pa.table(meanings))
            joins.append(f"LEFT JOIN {view} ON {view}.written = {day}")
            values[one.value] = f"{view}.meant"
        self._connection.execute(
            script(
                "tabular/load_carefully",
                target=self._target,
                results=self._results("NULL"),
                faults=" ".join(f"WHEN {one.is_bad} THEN {one.number}" for one in self._fields),
                values=_listed(values),
                texts=texts,
                joins=" ".join(joins),
                cells=", ".join(one.text for one in self._fields),
            )
        )
        for one in self._of(Date):
            self._connection.unregister(f"reader_dates_{one.number}")

    def _judge(self) -> None:
        bad, total = self._count("reader_fault IS NOT NULL"), self._count("true")
        if not total:
            raise InputError(f"{self._grid.name}: the columns to read are empty. Check the file.")
        if not bad:
            return
        fault = self._first_fault()
        if 2 * bad > total > 2 or (bad == total and self._options.skip_bad_rows):
            raise InputError(
                f"{fault}, and {bad:,} of the {total:,} rows are as bad. Fix the file; or, if "
                "that is the wrong column, name the right one with the key columns or the flag "
                f"{self._options.flag_prefix}columns."
            )
        if not self._options.skip_bad_rows:
            more = f" ({bad - 1:,} more rows are bad)" if bad > 2 else ""
            cure = self._options.spell("skip_bad_rows", True)
            raise InputError(f"{fault}{more}. Fix the row, or set {cure}.")
        self._loaded.skipped, self._loaded.first_fault = bad, fault
        self._connection.execute(f"DELETE FROM {self._target} WHERE reader_fault IS NOT NULL")

    def _first_fault(self) -> str:
        [(line, number)] = self._connection.execute(
            f"SELECT min(line), arg_min(reader_fault, line) FROM {self._target} "
            "WHERE reader_fault IS NOT NULL"
        ).fetchall()
        one = self._fields[max(number, 0)]
        [(misfit, text)] = self._connection.execute(
            f"SELECT misfit, {one.text} FROM reader_texts WHERE line = ?", [line]
        ).fetchall()
        place = f"{self._grid.name}, {self._grid.row_word} {line}"
        if misfit is not None:
            return (
                f"{place}: the row has {misfit} field{'s' * (misfit != 1)}, not "
                f"{self._layout.width}; a separator is missing, or one in a value lacks quotes"
            )
        label = self._label(one)
        if not text.strip():
            return f"{place}: {label} is blank"
        if isinstance(one.field, Text) and "e+" in text.lower():
            return f"{place}: {label} {quoted(text)} has lost its digits to a spreadsheet"
        like = ", ".join(self._loaded.spellings.get(one.name, ()))
        hint = f" like the column's others ({like})" if like else ""
        return f"{place}: {label} {quoted(text)} is not {one.noun}{hint}"

    def _tidy(self, *, numbered: bool) -> None:
        for column in ["reader_fault"] + ["line"] * (not numbered):
            self._connection.execute(f"ALTER TABLE {self._target} DROP COLUMN {column}")

    def _results(self, otherwise: str) -> str:
        return _listed({identifier(one.name): one.result(otherwise) for one in self._fields})

    def _of(self, kind: type[Field]) -> list[Conversion]:
        return [one for one in self._fields if isinstance(one.field, kind)]

    def _count(self, condition: str) -> int:
        query = f"SELECT count(*) FROM {self._target} WHERE {condition}"
        return self._connection.execute(query).fetchall()[0][0]

    def _label(self, one: Conversion) -> str:
        name = self._names[one.field.column]
        return name if name and self._layout.header else f"column {one.field.column + 1}"

    def _place(self, one: Conversion) -> str:
        return f"{self._grid.name}, {self._label(one)}"


@contextmanager
def _unless_unlike_sample() -> Iterator[None]:
    """Give up a quick route at a fault in the file, which the last route will name."""
    try:
        yield
    except (duckdb.OutOfMemoryException, duckdb.InterruptException):
        raise
    except (duckdb.Error, UnicodeError):
        pass


def _listed(expressions: Mapping[str, str]) -> str:
    return ", ".join(f"{sql} AS {name}" for name, sql in expressions.items())
