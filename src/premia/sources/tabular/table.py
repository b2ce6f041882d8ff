"""A table that has been found in a file: its columns, and loading the wanted ones."""

from collections.abc import Mapping, Sequence

import pandas as pd

from premia.core.errors import InputError
from premia.core.expectations import Expectation
from premia.core.wording import counted, suggestion
from premia.sources.stage import Stage

from .cells import is_value, quoted, simplified
from .delimited import repaired
from .fields import Field, Number, Text, columns_of
from .grid import Grid, Row
from .layout import find_layout
from .loading import Loaded, Loader
from .options import ReaderOptions

_SPREADSHEET_ROWS = (2**16, 2**20)


class Table:
    """Only the first rows have been read until `load` is called.

    `name` is the file's, for messages. `names` are the header's cells, or "1", "2" and so on if
    `has_header` is false. `kinds` tells what each column mostly holds: "date", "number", "text"
    or "blank". `date_column` is the first that looks like dates, if any does. `has_tickers`
    tells of a second header that names each column's security. `titles` are the sheet's name and
    the remarks above the header, which `load` extends by the footnotes.
    """

    def __init__(self, grid: Grid, options: ReaderOptions) -> None:
        self._grid, self._layout, self.options = grid, find_layout(grid, options), options
        self.name = grid.name
        self.names = self._layout.names
        self.has_header = self._layout.header is not None
        self.kinds = self._layout.kinds
        self.date_column = self._layout.date_column
        remarks = self._layout.above + self._layout.under
        self.has_tickers = any(simplified(cells[0]) == "ticker" for _, cells in remarks)
        self.titles = list(filter(None, [grid.title, *map(_as_text, self._layout.above)]))
        self._exactly = _positions(self.names)
        self._roughly = _positions([simplified(name) for name in self.names])
        self._roles: dict[str, str] = {}

    def sample(self, column: int) -> list[str]:
        """The column's text in the first rows of data, a thousand or so."""
        rows = self._layout.sample
        return [repaired(cells[column]).strip() for _, cells in rows if column < len(cells)]

    def constants(self) -> list[str]:
        """The texts that a column repeats in every row, such as the series' name or unit."""
        texts = (set(self.sample(at)) for at, kind in enumerate(self.kinds) if kind == "text")
        return [cells.pop() for cells in texts if len(cells) == 1]

    def captions(self, column: int) -> list[str]:
        """What is written between the column's name and its data, such as a unit or a ticker."""
        tickers = [row for row in self._layout.above if simplified(row[1][0]) == "ticker"]
        under = (cells[column] for _, cells in tickers + self._layout.under if column < len(cells))
        return [repaired(cell).strip() for cell in under if cell.strip()]

    def has(self, *names: str) -> bool:
        """Whether the header has all of these, whatever their case, spacing and punctuation."""
        return all(simplified(name) in self._roughly for name in names)

    def find(self, role: str, *aliases: str) -> int | None:
        """The column that the user's `columns` gives for the role, or else the first so named."""
        known = [simplified(name) for name in (role, *aliases)]
        self._roles |= dict.fromkeys(known, role)
        for key, name in self.options.columns.items():
            if simplified(key) in known:
                return self.named(name)
        taken = {simplified(name) for name in self.options.columns.values()}
        usable = (name for name in (role, *aliases) if simplified(name) not in taken)
        return next((self.named(name) for name in usable if self.has(name)), None)

    def require(self, role: str, *aliases: str) -> int:
        """The same, or an error that says how to name the column."""
        column = self.find(role, *aliases)
        if column is None:
            raise self.lacks(role)
        return column

    def lacks(self, role: str, likely: Sequence[int] = ()) -> InputError:
        """`likely` are columns that could play the role, of which the cure names the first."""
        names = [name for name in self.names if name]
        held = f"Its columns are {', '.join(names[:30])}{', ...' * (len(names) > 30)}"
        blank = "NAME" if self.has_header else "NUMBER"
        example = next((self.names[at] for at in likely if self.names[at]), blank)
        cure = (", as in " if likely else " with ") + self.options.spell("columns", {role: example})
        return InputError(
            f'{self.name}: there is no column "{role}". '
            f"{held if self.has_header else 'The file has no header'}. Say which it is{cure}."
        )

    def named(self, name: str) -> int:
        """The one column of this name."""
        found = self._exactly.get(name.strip()) or self._roughly.get(simplified(name))
        if not found:
            advice = suggestion(name, filter(None, self.names))
            raise InputError(f'{self.name}: there is no column "{name}". {advice}')
        if len(found) > 1:
            raise InputError(
                f"{self.name}: columns {found[0] + 1} and {found[1] + 1} could both be "
                f"{quoted(name)}. Rename or delete one."
            )
        return found[0]

    def place(self, line: int) -> str:
        """The file and line, as an error begins."""
        return f"{self.name}, {self._grid.row_word} {line}"

    def load(
        self,
        stage: Stage,
        target: str,
        fields: Mapping[str, Field],
        *,
        numbered: bool = False,
        exists: bool = False,
    ) -> Loaded:
        """Make the temporary table `target`, with a column per field and rows in the file's order.

        Look for every role first: a key of the user's `columns` that nobody asked about is taken
        for a mistake. `numbered` adds a column `line`, and gives up DuckDB's speed for it. Rows
        left out are counted in the stage's facts and warnings. If `target` `exists`, empty and
        with the fields among its columns, it is filled instead, which spares a large file a copy.
        """
        for key in self.options.columns:
            if simplified(key) not in self._roles:
                advice = suggestion(key, dict.fromkeys(self._roles.values()))
                raise InputError(f'{self.name}: "{key}" in columns means nothing here. {advice}')
        loader = Loader(
            stage.connection, self._grid, self._layout, self.options, target, fields, exists=exists
        )
        loaded = loader.load(numbered=numbered)
        footnotes = (row for row in loader.body.remarks if not any(map(is_value, row[1])))
        self.titles += [_as_text(row) for row in footnotes if row[1] != self._layout.header]
        stage.notes += self._notes(fields, loaded)
        self._report_rows(stage, loaded, loader.body.remarks)
        if guessed := loader.body.guessed or self._guessed_name(fields):
            cure = self.options.spell("encoding", "cp1251")
            problem = (
                f"the text is not UTF-8, and was read as Windows-1252. If {quoted(guessed)} looks "
                f"wrong, name the encoding, as in {cure}."
            )
            warn(stage, "encoding_is_known", "encoding", problem)
        return loaded

    def _report_rows(self, stage: Stage, loaded: Loaded, remarks: list[Row]) -> None:
        if self.options.skip_bad_rows:
            earlier = int(stage.dataset().facts.get("bad_rows_skipped", 0))
            stage.state("bad_rows_skipped", earlier + loaded.skipped)
        if loaded.skipped:
            first = loaded.first_fault.removeprefix(f"{self.name}, ")
            skipped = f"left out {counted(loaded.skipped, 'bad row')}. The first is at {first}."
            warn(stage, "no_bad_rows", "skip_bad_rows", skipped)
        if remarks:
            stage.notes.append(f"Left out as footnotes, totals or headers: {self._lines(remarks)}.")
        if totals := [row for row in remarks if any(map(is_value, row[1]))]:
            problem = f"left out {counted(len(totals), 'row')} with no date: {self._lines(totals)}."
            warn(stage, "no_total_rows", "footer", problem)
        if cut := self._grid.cut_value():
            problem = (
                f"it ends in {quoted(cut)}, with fewer decimals than the rows above and no line "
                "end, so it was probably cut short. Download or export it again."
            )
            warn(stage, "last_value_is_whole", "last line", problem)
        if self._layout.sample[0][0] + loaded.rows + loaded.skipped - 1 in _SPREADSHEET_ROWS:
            problem = (
                "it ends on a spreadsheet's last row, so it was probably cut. Export it again."
            )
            warn(stage, "not_cut_by_a_spreadsheet", "length", problem)

    def _guessed_name(self, fields: Mapping[str, Field]) -> str | None:
        header = self._layout.header or []
        used = (header[one.column] for one in fields.values() if one.column < len(header))
        return next((repaired(name) for name in used if repaired(name) != name), None)

    def _notes(self, fields: Mapping[str, Field], loaded: Loaded) -> list[str]:
        notes = [f"Read {counted(loaded.rows, 'row')} from {self._grid.description}."]
        if remarks := self._layout.above + self._layout.under:
            notes.append(f"Left out as titles or units: {self._lines(remarks)}.")
        read = []
        for name, one in fields.items():
            kind = (
                "text" if isinstance(one, Text) else "number" if isinstance(one, Number) else "date"
            )
            own = " + ".join(self.names[at] or f"column {at + 1}" for at in columns_of(one))
            read.append(f"{own} ({', '.join([kind, *loaded.spellings.get(name, ())])})")
        notes.append(f"Columns read: {_some(read)}.")
        used = {at for one in fields.values() for at in columns_of(one)}
        if unused := [name for at, name in enumerate(self.names) if name and at not in used]:
            notes.append(f"Columns not read: {_some(unused)}.")
        return notes

    def _lines(self, rows: list[Row]) -> str:
        word = self._grid.row_word
        return _some([f"{word} {row[0]} {quoted(_as_text(row))}" for row in rows], 3)


def warn(stage: Stage, name: str, place: str, problem: str) -> None:
    """Record a warning that is already known to apply."""
    template = problem.replace("{", "{{").replace("}", "}}")
    stage.expect(Expectation(name, pd.Series([1.0], [place]), template, high=0, severity="warning"))


def _as_text(row: Row) -> str:
    return " ".join(repaired(" ".join(row[1])).split())


def _positions(names: list[str]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        if name:
            positions.setdefault(name, []).append(at)
    return positions


def _some(items: list[str], most: int = 12) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
