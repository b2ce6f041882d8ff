"""Going through a table's rows one by one, for files that DuckDB cannot take as they are."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice

import pyarrow as pa

from .cells import is_remark
from .delimited import repaired
from .grid import Grid, Row
from .layout import Layout

_BATCH_CELLS = 1_000_000
_LONGEST_FOOTER = 100


class Body:
    """The rows of data. Once they have been read, the attributes tell what else was met.

    `remarks` are the footnotes, totals and repeated headers that were left out. `guessed` is the
    first cell whose bytes were not UTF-8.
    """

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._grid, self._layout = grid, layout
        self._names = layout.names
        self._ends_filled = layout.kinds[-1] in ("date", "number") and all(
            cells[-1].strip() for _, cells in layout.sample if len(cells) == layout.width
        )
        self.remarks: list[Row] = []
        self.guessed: str | None = None

    def rows(self) -> Iterator[Row]:
        first, header = self._layout.sample[0][0], self._layout.header
        key = self._layout.date_column or 0
        held: list[Row] = []
        with closing(self._grid.rows()) as rows:
            for row in rows:
                line, cells = row
                if line < first:
                    continue
                if cells == header:
                    self.remarks.append(row)
                    continue
                # Only the last rows can be a footer, so only they need a close look.
                if (
                    len(cells) > key
                    and cells[key][:1].isdigit()
                    and len(cells[key]) != len("1981-2020")
                    and len(cells) == self._layout.width
                ):
                    if held:
                        yield from held
                        held.clear()
                    yield row
                elif any(cell.strip() for cell in cells):
                    held.append(row)
                    if len(held) > _LONGEST_FOOTER:
                        yield held.pop(0)
        end = len(held)
        while end and is_remark(held[end - 1][1]):
            end -= 1
        self.remarks += held[end:]
        yield from held[:end]

    def batches(self, columns: Sequence[int]) -> Iterator[pa.Table]:
        rows = self.rows()
        # Rows that live only briefly cost the garbage collector little.
        pieces = (self.arrow(few, columns) for few in iter(lambda: list(islice(rows, 500)), []))
        while batch := list(islice(pieces, _BATCH_CELLS // (500 * len(columns)) + 1)):
            yield pa.concat_tables(batch).combine_chunks()

    def arrow(self, rows: Sequence[Row], columns: Sequence[int]) -> pa.Table:
        """Columns `line`, `misfit` (a row's length, if it is wrong) and c0, c1 and so on."""
        width = self._layout.width
        whole = [cells if len(cells) >= width else cells + [""] * width for _, cells in rows]
        misfits = [None if len(cells) == width else self._misfit(cells) for _, cells in rows]
        return pa.table(
            {
                "line": pa.array([line for line, _ in rows], pa.int64()),
                "misfit": pa.array(misfits, pa.int32()),
            }
            | {f"c{at}": self._array([cells[at] for cells in whole]) for at in columns}
        )

    def _misfit(self, cells: list[str]) -> int | None:
        """A row may lack or add only blanks, and only where they cannot hide a shifted cell."""
        width = self._layout.width
        if len(cells) < width:
            fits = not any(self._names[len(cells) :])
        else:
            fits = self._ends_filled and not any(cell.strip() for cell in cells[width:])
        return None if fits else len(cells)

    def _array(self, cells: list[str]) -> pa.Array:
        try:
            return pa.array(cells, pa.string())
        except UnicodeError:
            mended = [repaired(cell) for cell in cells]
            self.guessed = self.guessed or next(
                new for old, new in zip(cells, mended, strict=True) if old != new
            )
            return pa.array(mended, pa.string())
