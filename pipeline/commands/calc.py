"""`eexi calc`: the index of a ship from typed particulars."""

from pathlib import Path

import click

from pipeline.calc.display import report_lines
from pipeline.calc.result import calculate_file
from pipeline.exit_codes import BY_VERDICT
from pipeline.terminal import plain, print_json


@click.command("calc")
@click.argument("file", metavar="SHIP.toml", type=click.Path(path_type=Path, readable=False))
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(file: Path, as_json: bool) -> int:
    """Calculate a ship's EEXI or EEDI from a ship file.

    Exits 0 if the ship complies, 1 if it exceeds its required index, 3 if something needed is missing, and 4 if
    the file cannot be used.
    """
    report = calculate_file(file)
    if as_json:
        print_json(report.model_dump())
    elif report.outcome == "refused":
        click.echo(plain(f"Error: {file}: {report.findings[0].message}"), err=True)
    else:
        click.echo("\n".join(report_lines(report)))
    return BY_VERDICT[report.verdict]
