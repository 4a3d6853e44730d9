"""From a ship file to the report of `eexi calc`."""

import hashlib
from pathlib import Path
from typing import Literal

from pipeline.calc.keys import key_of
from pipeline.calc.ship_file import read_ship_file
from pipeline.calc.values import ShipFileError
from pipeline.version import VERSION
from verify import RULES_VERSION
from verify.calculator import OptionRow, TrialRow, calculate
from verify.report import Finding, Report, Verdict

Outcome = Literal["complies", "exceeds", "incomplete", "refused"]
_OUTCOMES: dict[Verdict, Outcome] = {"pass": "complies", "fail": "exceeds", "review": "incomplete"}
NOT_STATUTORY = "P × SFC × C_F ÷ (DWT × V) has no auxiliary term and no fixed load. It is not the statutory index."


class CalcReport(Report):
    outcome: Outcome = "refused"
    options: tuple[OptionRow, ...] = ()
    trial_runs: tuple[TrialRow, ...] = ()
    trial_runs_note: str = ""
    required_by_phase: dict[str, float | None] = {}  # noqa: RUF012 (pydantic copies it)


def calculate_file(path: Path) -> CalcReport:
    """A ship file that cannot be used gives the verdict `unreadable`, with the cause as its one finding."""
    report = CalcReport(file=str(path), verdict="unreadable", product_version=VERSION, rules_version=RULES_VERSION)
    try:
        ship = read_ship_file(path)
        sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    except (ShipFileError, OSError) as error:
        return report.model_copy(
            update={"findings": (Finding(code="unreadable", severity="review", message=str(error)),)}
        )
    judgement, options, runs, by_phase = calculate(ship.inputs, ship.limits, ship.runs)
    return report.model_copy(
        update={
            "sha256": sha256,
            "index": ship.inputs.ship.index,
            "verdict": judgement.verdict,
            "outcome": _OUTCOMES[judgement.verdict],
            "stated": ship.inputs.stated,
            "computed": dict(judgement.computed),
            "findings": tuple(_for_a_ship_file(each, "mpp" in ship.inputs.stated) for each in judgement.findings),
            "options": options,
            "trial_runs": runs,
            "trial_runs_note": NOT_STATUTORY if runs else "",
            "required_by_phase": by_phase,
        }
    )


def _for_a_ship_file(finding: Finding, electric: bool) -> Finding:
    """A ship file is mended by editing it, not with `--set`."""
    changes: dict[str, object] = {"settle": ""}
    if finding.code == "missing-value" and finding.quantity:
        changes["message"] = f"The calculation needs {key_of(finding.quantity, electric=electric)}."
    return finding.model_copy(update=changes)
