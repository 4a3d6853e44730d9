"""A report as text for a terminal or a pipe."""

import json
import shutil
import textwrap
from collections.abc import Iterator, Sequence

import click

from pipeline.evidence import documents, wording, workings
from pipeline.evidence.wording import Row, plain
from verify.quantities import INDEX_UNIT
from verify.report import Finding, Report, Verdict

__all__ = ["finding_lines", "heading", "plain", "print_json", "print_report", "table_lines", "verdict_line", "wrapped"]

_COLOURS = {"pass": "green", "fail": "red", "error": "red", "review": "yellow"}
_WIDEST = 110


def print_report(report: Report) -> None:
    click.echo("\n".join(_report_lines(report)))


def print_json(data: object) -> None:
    """ASCII only, so that no terminal or file name can garble it."""
    # JSON has no word for infinity; the round trip turns one into null.
    click.echo(json.dumps(json.loads(json.dumps(data), parse_constant=lambda _: None), indent=2))


def _width() -> int:
    columns = shutil.get_terminal_size((_WIDEST, 24)).columns
    return max(30, min(columns, _WIDEST))


def _cells(text: str) -> int:
    return wording.cells(click.unstyle(text))


def _styled(text: str, kind: str | None) -> str:
    return click.style(text, fg=_COLOURS.get(kind or ""), bold=True) if kind else text


def verdict_line(verdict: Verdict, file: str) -> str:
    return f"{_styled(wording.VERDICT_NAMES[verdict].upper(), verdict)}  {plain(file)}"


def heading(text: str) -> str:
    return "\n" + click.style(text, bold=True)


def wrapped(text: str, indent: str = "", first: str | None = None) -> list[str]:
    return textwrap.wrap(
        plain(text),
        _width(),
        initial_indent=indent if first is None else first,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )


def finding_lines(finding: Finding, number: int) -> Iterator[str]:
    about = [finding.quantity and wording.label(finding.quantity), wording.pages_text(finding.pages)]
    title = plain(" ".join(filter(None, [", ".join(filter(None, about)), f"[{finding.code}]"])))
    yield f"{number:>3}. {_styled(finding.severity.upper(), finding.severity)}  {title}"
    yield from wrapped(finding.message, " " * 5)
    if finding.effect and finding.effect not in finding.message:
        yield from wrapped(finding.effect, " " * 5)
    if finding.settle and finding.severity == "review":
        # Never wrapped, so that it can be copied whole.
        yield f"     To settle: {plain(finding.settle)}"


def table_lines(header: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> Iterator[str]:
    """Aligned columns, or a line of named values per row where the terminal is too narrow. Cells must be `plain`."""
    widths = [max(map(_cells, column)) for column in zip(header, *rows, strict=True)]
    if sum(widths) + 2 * len(widths) > _width():
        for row in rows:
            cells = zip(header[1:], map(click.unstyle, row[1:]), strict=True)
            values = "; ".join(f"{title.lower()} {cell}" for title, cell in cells if cell)
            yield from wrapped(f"{click.unstyle(row[0])}: {values}", " " * 4, first="  ")
        return
    for row in [header, ["-" * width for width in widths], *rows]:
        padded = []
        for column, cell in enumerate(row):
            space = " " * (widths[column] - _cells(cell))
            padded.append(space + cell if column in right else cell + space)
        yield ("  " + "  ".join(padded)).rstrip()


def _report_lines(report: Report) -> Iterator[str]:
    yield verdict_line(report.verdict, report.file)
    if report.stated or report.computed:
        kind = f"{report.index} technical file" if report.index else "Technical file"
        ship = wording.ship_text(report)
        yield from wrapped(f"{kind}{f' of {ship}' if ship else ''}: {wording.tally(report)}.")
        yield from wrapped(wording.margin_text(report))
        yield from wrapped(workings.summary(report))
    if report.findings:
        yield heading("Findings")
        for number, finding in enumerate(report.findings, 1):
            yield from finding_lines(finding, number)
    if report.corrections:
        yield heading("Corrections")
        for correction in report.corrections:
            yield from wrapped(wording.correction_text(correction, report), " " * 4, first="  - ")
    yield from _comparison_lines(wording.comparison(report))
    yield from _document_lines(report)


def _document_lines(report: Report) -> Iterator[str]:
    rows = documents.datum_rows(report)
    if len(report.documents) > 1:
        yield heading("Documents")
        entries = [[*map(plain, documents.entry_row(entry))] for entry in report.documents]
        yield from table_lines(("Kind", "File", "Pages"), entries)
    if len(report.documents) > 1 and rows:
        yield heading("Primary data")
        yield from table_lines(("Quantity", "Stated", "Result", "Document"), [[*map(plain, row)] for row in rows])
    elif rows:
        yield ""
        yield from wrapped(f"Taken on trust, with no supporting document: {', '.join(row.label for row in rows)}.")


def _comparison_lines(rows: list[Row]) -> Iterator[str]:
    tabular = [row for row in rows if row.is_quiet_cell]
    shown = [row for row in rows if not row.is_quiet_cell]
    if derived := [row for row in shown if row.computed]:
        yield heading("Stated beside recomputed")
        header: tuple[str, ...] = ("Quantity", "Stated", "Recomputed", "Unit", "Page", "Result")
        yield from table_lines(header, [_derived_row(row) for row in derived], right=(1, 2, 4))
    if particulars := [row for row in shown if not row.computed]:
        yield heading("Taken as stated")
        header = ("Quantity", "Stated", "Page", "Remark" if any(row.result for row in particulars) else "")
        yield from table_lines(header, [_particular_row(row) for row in particulars], right=(2,))
    if tabular:
        yield ""
        yield from wrapped(f"Not listed: {wording.counted(len(tabular), 'table value')}, which --json and --html give.")


def _derived_row(row: Row) -> list[str]:
    unit = "g/(t nm)" if row.unit == INDEX_UNIT else row.unit
    cells = [plain(cell) for cell in (row.label, row.stated_text or "-", row.computed_text, unit)]
    return [*cells, _page(row), _styled(row.result, row.severity)]


def _particular_row(row: Row) -> list[str]:
    value = f"{row.stated_text} {row.unit}".rstrip()
    return [plain(row.label), plain(value), _page(row), _styled(row.result, row.severity)]


def _page(row: Row) -> str:
    return str(row.stated.page) if row.stated and row.stated.page else ""
