"""The report of `eexi calc` as text."""

from collections.abc import Iterator

import click

from pipeline.calc.result import CalcReport
from pipeline.terminal import finding_lines, heading, plain, table_lines, wrapped
from verify.quantities import label_of
from verify.wording import type_label

_COLOURS = {"complies": "green", "exceeds": "red", "incomplete": "yellow"}


def report_lines(report: CalcReport) -> Iterator[str]:
    yield f"{click.style(report.outcome.upper(), fg=_COLOURS.get(report.outcome), bold=True)}  {plain(report.file)}"
    yield from wrapped(_summary(report))
    if report.findings:
        yield heading("Findings")
        for number, finding in enumerate(report.findings, 1):
            yield from finding_lines(finding, number)
    yield from _working(report)
    if report.options:
        yield heading("Power limit options")
        header = ("MCR_lim (kW)", "Of MCR", "P_ME (kW)", "V_ref (kn)", f"Attained {report.index}", "Complies")
        rows = [
            (
                f"{row.mcr_lim:,.0f}",
                f"{row.share_of_mcr:.1%}",
                f"{row.p_me:,.0f}",
                f"{row.v_ref:.2f}",
                f"{row.attained:#.4g}",
                {True: "yes", False: "no", None: "-"}[row.complies],
            )
            for row in report.options
        ]
        yield from table_lines(header, rows, right=range(5))
    if report.trial_runs:
        yield heading("Index per sea-trial run (not the statutory index)")
        runs = [
            (
                str(number),
                f"{run.power:,.0f}",
                f"{run.sfc:.1f}",
                f"{run.cf:.3f}",
                f"{run.speed:.3f}",
                f"{run.index:#.4g}",
            )
            for number, run in enumerate(report.trial_runs, 1)
        ]
        yield from table_lines(("Run", "P (kW)", "SFC (g/kWh)", "C_F", "V (kn)", "Index"), runs, right=range(6))
        yield from wrapped(report.trial_runs_note, "  ")
    if report.required_by_phase:
        yield heading("Required EEDI by phase")
        phases = [(phase, f"{value:#.4g}" if value else "none") for phase, value in report.required_by_phase.items()]
        yield from table_lines(("Phase", "Required"), phases, right=(0, 1))


def _summary(report: CalcReport) -> str:
    stated, computed = report.stated, report.computed
    names = [str(stated["ship_name"].value)] if "ship_name" in stated else []
    names += [type_label(str(stated["ship_type"].value))] if "ship_type" in stated else []
    figures = [f"{name} {computed[name].value:#.4g}" for name in ("attained", "required") if name in computed]
    ship = f" of {', '.join(names)}" if names else ""
    return f"{report.index}{ship}: {', '.join(figures) or 'not computed'}."


def _working(report: CalcReport) -> Iterator[str]:
    if report.computed:
        yield heading("Working")
    for name, step in report.computed.items():
        if name.startswith("f_") and step.value == 1 and not any(character.isdigit() for character in step.working[1:]):
            continue
        value = f"{step.value:,.6g} {step.unit}".rstrip()
        yield f"  {label_of(name)} = {click.style(value, bold=True)}"
        yield from wrapped(f"{step.working}  ({step.rule})", " " * 6)
    if "attained" in report.computed:
        yield "  Every other correction factor is 1."
