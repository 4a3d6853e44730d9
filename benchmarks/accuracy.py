"""Scores the check against the truth of a generated folder: `python -m benchmarks.accuracy FOLDER`."""

import json
import math
from collections import defaultdict
from pathlib import Path

import click

from pipeline import check_file

# A stated value is a copy of the print, give or take a unit conversion. A computed one may rest on a speed-power
# table, whose points the generator joins with straight lines and the product with a curve.
TOLERANCES = {"stated": 1e-4, "computed": 2.5e-3}
COLUMNS = ("Right verdict", "False pass", "False alarm", "Needless review", "Right cause", "Stated", "Computed")


def agrees(found, expected, tolerance):
    if isinstance(expected, int | float) and isinstance(found, float):
        return math.isclose(found, expected, rel_tol=tolerance)
    return found == expected


def names_the_cause(report, truth):
    """Exactly one finding of the right severity, and on the right quantity."""
    severity, names = ("error", truth["flag"]) if truth["verdict"] == "fail" else ("review", truth.get("doubt", []))
    blamed = [(finding.quantity or "").partition(".")[0] for finding in report.findings if finding.severity == severity]
    return len(blamed) == 1 and blamed[0] in names


def verdict_marks(report, truth):
    """The columns that apply to this file, each with whether it happened."""
    expected, found = truth["verdict"], report.verdict
    marks = {"Right verdict": found == expected}
    if expected != "pass":
        marks["False pass"] = found == "pass"
    if expected != "fail":
        marks["False alarm"] = found == "fail"
    if expected != "review":
        marks["Needless review"] = found == "review"
    if truth.get("flag") or truth.get("doubt"):
        marks["Right cause"] = names_the_cause(report, truth)
    return marks


def fields(report, truth):
    """Yields (kind, name, outcome, found) for each figure of the truth, where null means that it must be absent."""
    for kind, tolerance in TOLERANCES.items():
        for name, expected in truth.get(kind, {}).items():
            entry = getattr(report, kind).get(name)
            found = entry and entry.value
            if agrees(found, expected, tolerance):
                outcome = "Right"
            elif entry is None:
                outcome = "Missing"
            else:
                outcome = "Wrong" if getattr(entry, "certain", True) else "Wrong, marked uncertain"
            yield kind, name, outcome, found


def misses(report, truth):
    marks = verdict_marks(report, truth)
    if not (marks["Right verdict"] and marks.get("Right cause", True)):
        yield f"{report.verdict}, expected {truth['verdict']} ({truth.get('fault') or 'no fault'})"
        yield from (f"{each.severity}: {each.message}" for each in report.findings if each.severity != "note")
    for kind, name, outcome, found in fields(report, truth):
        if outcome != "Right":
            yield f"{kind} {name} is {found}, expected {truth[kind][name]}"


def share(tally):
    return f"{sum(tally):,}/{len(tally):,}" if tally else "-"


def table(header, rows):
    lines = (header, ["---", *["--:"] * (len(header) - 1)], *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def group_row(title, results):
    tallies = defaultdict(list)
    for report, truth in results:
        for column, happened in verdict_marks(report, truth).items():
            tallies[column].append(happened)
        for kind, _, outcome, _ in fields(report, truth):
            tallies[kind.capitalize()].append(outcome == "Right")
    return [title, *(share(tallies[column]) for column in COLUMNS)]


def group_table(results):
    groups = defaultdict(list)
    for report, truth in results:
        groups[truth["group"]].append((report, truth))
    return table(("Group", *COLUMNS), [*(group_row(*group) for group in groups.items()), group_row("**All**", results)])


def field_table(results):
    outcomes, failures = defaultdict(list), ("Missing", "Wrong, marked uncertain", "Wrong")
    for report, truth in results:
        for kind, name, outcome, _ in fields(report, truth):
            outcomes[f"{kind} `{name}`"].append(outcome)
    rows = [
        [field, share([outcome == "Right" for outcome in seen]), *map(seen.count, failures)]
        for field, seen in sorted(outcomes.items())
    ]
    return table(("Field", "Right", *failures), rows)


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--group", "groups", multiple=True, help="Score only this group. May be repeated.")
@click.option("-v", "--verbose", is_flag=True, help="List each miss on standard error.")
def main(folder, groups, verbose):
    """Check each file that FOLDER/truth.json lists, and print the scores as Markdown tables."""
    try:
        truths = json.loads((folder / "truth.json").read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise click.UsageError(f"{folder} has no usable truth.json: {error}") from None
    if unknown := set(groups) - {truth["group"] for truth in truths.values()}:
        raise click.BadParameter(f"truth.json has no group {min(unknown)!r}.", param_hint="--group")
    results = []
    for name, truth in truths.items():
        if groups and truth["group"] not in groups:
            continue
        report = check_file(folder / name)
        results.append((report, truth))
        for miss in misses(report, truth) if verbose else ():
            click.echo(f"{name}: {miss}", err=True)
    click.echo(f"{group_table(results)}\n\n{field_table(results)}")


if __name__ == "__main__":
    main()
