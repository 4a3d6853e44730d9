"""The cells of the file's own tables, put back into grids so that a long table takes little room."""

from collections.abc import Iterable
from typing import NamedTuple

from pipeline.evidence.wording import Row, label, unit_of
from verify.report import Stated

_TITLES = {
    "crane": "Cranes",
    "sfc_test": "Main engine test",
    "sfc_ae_test": "Auxiliary engine test",
    "curve": "Speed and power",
    "option": "Power limits examined",
}


class Grid(NamedTuple):
    title: str
    columns: list[tuple[str, str]]
    """The label and the unit of each."""
    lines: dict[str, list[Row | None]]
    """By the number of the row, which `--set` takes after the point."""

    @property
    def readings(self) -> list[Stated]:
        return [cell.stated for line in self.lines.values() for cell in line if cell and cell.stated]


def grids_of(rows: Iterable[Row]) -> dict[str, Grid]:
    """By the start that the names of a table's quantities share."""
    tables: dict[str, dict[tuple[str, str], Row]] = {}
    for row in rows:
        if row.tabular:
            base, _, number = row.name.partition(".")
            table = next((start for start in _TITLES if base.startswith(start)), base)
            tables.setdefault(table, {})[base, number] = row
    return {table: _grid(_TITLES.get(table, label(table)), cells) for table, cells in tables.items()}


def _grid(title: str, cells: dict[tuple[str, str], Row]) -> Grid:
    bases = list(dict.fromkeys(base for base, _ in cells))
    numbers = sorted({number for _, number in cells}, key=lambda number: number.zfill(6))
    return Grid(
        title,
        [(label(base.removeprefix("option_")), unit_of(base)) for base in bases],
        {number: [cells.get((base, number)) for base in bases] for number in numbers},
    )
