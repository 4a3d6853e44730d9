"""`summary.csv` and `summary.xlsx`. A document's text stays text in both."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from pipeline.audit.ledger import Ledger
from pipeline.audit.names import PassedOver
from pipeline.evidence.wording import plain

Cell = str | int | float | None

SHEET_ROWS = 1_048_576
# A link stays in memory until the workbook closes, and Excel allows a sheet only so many.
_MOST_LINKS = 5_000
_CELL_LENGTH = 32_767
# Where the list separator is a semicolon, a spreadsheet starts a new cell after one, quotes or not.
_FORMULA_START = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")


class Column(NamedTuple):
    name: str
    width: int
    number_format: str = ""


_FILE, _VERDICT = Column("file", 44), Column("verdict", 17)
_SHIP = (Column("ship_name", 26), Column("imo_number", 14))
_MARGIN = Column("margin_percent", 17, "0.00")
_FILES = (
    _FILE,
    _VERDICT,
    *_SHIP,
    Column("ship_type", 20),
    Column("index", 8),
    Column("dwt", 11, "#,##0"),
    *(Column(name, 19, "0.000") for name in ("attained_stated", "attained_computed")),
    *(Column(name, 19, "0.000") for name in ("required_stated", "required_computed")),
    _MARGIN,
    *(Column(name, 10) for name in ("errors", "reviews", "notes")),
    Column("corrections", 13),
    Column("causes", 30),
    Column("main_finding", 70),
    Column("across_files", 20),
    Column("duplicate_of", 30),
    Column("report", 20),
    Column("sha256", 20),
)
_FINDINGS = (
    _FILE,
    _VERDICT,
    *_SHIP,
    Column("severity", 11),
    Column("code", 24),
    Column("quantity", 16),
    Column("pages", 9),
    Column("message", 90),
    Column("effect", 50),
    Column("settle", 30),
)
_SHIPS = (*_SHIP, Column("files", 8), Column("worst_verdict", 17), _MARGIN, Column("across_files", 20), _FILE)
_ACROSS = (Column("note", 8), Column("kind", 20), Column("subject", 60), _FILE, *_SHIP, Column("says", 60))
_PASSED_OVER = (Column("file", 80), Column("kind", 18), Column("reason", 44))


def _file_cells(ledger: Ledger) -> Iterator[Sequence[Cell]]:
    for row, noted in ledger.worst_first():
        yield (
            *(row.file, row.verdict, row.ship_name, row.imo_number, row.ship_type, row.index_name, row.dwt),
            *(row.attained_stated, row.attained, row.required_stated, row.required, row.margin),
            *(row.count_of("error"), row.count_of("review"), row.count_of("note"), row.corrections),
            " ".join(row.causes),
            row.remarks[0].message if row.remarks else "",
            *(noted, row.duplicate_of, row.page, row.sha256),
        )


def _finding_cells(ledger: Ledger) -> Iterator[Sequence[Cell]]:
    for row, _ in ledger.worst_first():
        for remark in row.remarks:
            yield row.file, row.verdict, row.ship_name, row.imo_number, *remark


def _ship_cells(ledger: Ledger) -> Iterator[Sequence[Cell]]:
    for rows in ledger.ships():
        worst = rows[0]
        noted = max(map(ledger.kinds_noted, rows), key=len)
        yield worst.ship_name, worst.imo_number, len(rows), worst.verdict, worst.margin, noted, worst.file


def _across_cells(ledger: Ledger) -> Iterator[Sequence[Cell]]:
    for number, note in enumerate(ledger.notes(), 1):
        for entry, said in note.lines:
            yield number, note.kind, note.subject, entry.file, entry.ship_name, entry.imo_number, said


def write_csv(ledger: Ledger, path: Path) -> None:
    # Without the byte-order mark, Excel garbles every name that is not ASCII.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(column.name for column in _FILES)
        for cells in _file_cells(ledger):
            writer.writerow(_FORMULA_START.sub(r"\1'", plain(c)) if isinstance(c, str) else c for c in cells)


def write_workbook(ledger: Ledger, passed_over: Iterable[PassedOver], path: Path) -> None:
    book = xlsxwriter.Workbook(str(path), {"constant_memory": True, "tmpdir": str(path.parent), "use_zip64": True})
    _write_table(book, "Files", _FILES, _file_cells(ledger))
    _write_table(book, "Findings", _FINDINGS, _finding_cells(ledger))
    _write_table(book, "Ships", _SHIPS, _ship_cells(ledger))
    _write_table(book, "Across files", _ACROSS, _across_cells(ledger))
    _write_table(book, "Passed over", _PASSED_OVER, ((*each, each.reason) for each in passed_over))
    book.close()


def _write_table(book: Any, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> None:
    numbers = [book.add_format({"num_format": column.number_format or "0"}) for column in columns]
    # Keeps a cell text even after someone edits it.
    quoted = book.add_format({"quote_prefix": True})
    sheet, line, part, links = _new_sheet(book, title, columns), 0, 1, 0
    for cells in rows:
        if line + 1 == SHEET_ROWS:
            sheet.autofilter(0, 0, line, len(columns) - 1)
            part += 1
            sheet, line = _new_sheet(book, f"{title} {part}", columns), 0
        line += 1
        for position, (column, cell) in enumerate(zip(columns, cells, strict=True)):
            if isinstance(cell, int | float):
                sheet.write_number(line, position, cell, numbers[position])
            elif cell and column.name == "report" and links < _MOST_LINKS:
                links += 1
                sheet.write_url(line, position, f"external:{cell}", string=cell)
            elif cell:
                text = _sheet_text(cell)
                sheet.write_string(line, position, text, quoted if _FORMULA_START.match(text) else None)
    sheet.autofilter(0, 0, line, len(columns) - 1)


def _sheet_text(text: str) -> str:
    text = plain(text)[: _CELL_LENGTH - 1]
    # XlsxWriter takes text of this shape for markup of its own, and writes it unescaped.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _new_sheet(book: Any, title: str, columns: Sequence[Column]) -> Any:
    sheet = book.add_worksheet(title)
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF1F4"})
    for position, column in enumerate(columns):
        sheet.set_column(position, position, column.width)
        sheet.write_string(0, position, column.name, heading)
    sheet.freeze_panes(1, 1)
    return sheet
