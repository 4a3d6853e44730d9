"""A report cut down to its row in the summaries."""

import math
from typing import NamedTuple

from pipeline.audit.model import WORST_FIRST
from pipeline.evidence.wording import value_text
from verify.report import Report, Severity, Verdict

_SEVERITIES: tuple[Severity, ...] = ("error", "review", "note")


class Remark(NamedTuple):
    """A finding, without its evidence."""

    severity: Severity
    code: str
    quantity: str
    pages: str
    message: str
    effect: str
    settle: str


class Row(NamedTuple):
    file: str
    verdict: Verdict
    ship_name: str
    imo_number: str
    ship_type: str
    index_name: str
    dwt: float | None
    attained_stated: float | None
    attained: float | None
    required_stated: float | None
    required: float | None
    remarks: tuple[Remark, ...]
    """Worst first."""
    corrections: int
    duplicate_of: str
    page: str
    sha256: str

    @property
    def margin(self) -> float | None:
        """Per cent by which our attained index lies below our required one; negative where the ship exceeds it."""
        if self.attained is None or not self.required or self.required < 0:
            return None
        return _number((1 - self.attained / self.required) * 100)

    def count_of(self, severity: Severity) -> int:
        return sum(remark.severity == severity for remark in self.remarks)

    @property
    def causes(self) -> list[str]:
        """The codes behind the verdict."""
        if self.verdict in ("pass", "not_technical_file"):
            return []
        return list(dict.fromkeys(remark.code for remark in self.remarks if remark.severity != "note"))

    @property
    def rank(self) -> tuple[int, float, int]:
        """Sorts worst first: by verdict, then by margin, then by number of errors."""
        return (
            WORST_FIRST.index(self.verdict),
            math.inf if self.margin is None else self.margin,
            -self.count_of("error"),
        )


def _number(value: object) -> float | None:
    return value if isinstance(value, float) and math.isfinite(value) else None


def row_of(report: Report, *, duplicate_of: str, page: str) -> Row:
    def text(name: str) -> str:
        return value_text(name, report.stated[name].value) if name in report.stated else ""

    def stated(name: str) -> float | None:
        return _number(report.stated[name].value) if name in report.stated else None

    def computed(name: str) -> float | None:
        return _number(report.computed[name].value) if name in report.computed else None

    remarks = (
        Remark(
            each.severity,
            each.code,
            each.quantity or "",
            ", ".join(map(str, each.pages)),
            each.message,
            each.effect,
            each.settle,
        )
        for each in sorted(report.findings, key=lambda finding: _SEVERITIES.index(finding.severity))
    )
    return Row(
        file=report.file,
        verdict=report.verdict,
        ship_name=text("ship_name"),
        imo_number=text("imo_number"),
        ship_type=text("ship_type"),
        index_name=report.index or "",
        dwt=stated("dwt"),
        attained_stated=stated("attained"),
        attained=computed("attained"),
        required_stated=stated("required"),
        required=computed("required"),
        remarks=tuple(remarks),
        corrections=len(report.corrections),
        duplicate_of=duplicate_of,
        page=page,
        sha256=report.sha256 or "",
    )
