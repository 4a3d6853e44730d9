"""`eexi extract`: every mention in a file, with why it was taken or passed over."""

from pathlib import Path
from typing import Any

import click

from extractors.extract import extract
from extractors.page import UnreadableError
from extractors.reading import read_document
from extractors.resolve.choice import reading_of
from extractors.vocabulary import VocabularyError, load_vocabulary
from pipeline.commands.check import UNCHECKED_PATH
from pipeline.exit_codes import BY_VERDICT
from pipeline.terminal import plain, print_json
from verify.report import SCHEMA_VERSION


@click.command("extract")
@click.argument("file", type=UNCHECKED_PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the mentions as JSON.")
@click.option("--password", help="Open a locked PDF.")
@click.option("--vocabulary", type=UNCHECKED_PATH, metavar="FILE", help="Add your own labels from a TOML file.")
def command(file: Path, as_json: bool, password: str | None, vocabulary: Path | None) -> int:
    """Show every value found in a file, and why it was taken or passed over.

    Exits 0, or 4 if FILE is unreadable.
    """
    try:
        words = load_vocabulary(vocabulary)
        document = read_document(file, password=password)
    except VocabularyError as error:
        raise click.BadParameter(plain(str(error)), param_hint="--vocabulary") from None
    except UnreadableError as error:
        click.echo(plain(str(error)), err=True)
        return BY_VERDICT["unreadable"]
    pages = {page.number: page for page in document.pages}
    listed: dict[object, dict[str, Any]] = {}
    for mention in extract(document, words).mentions:
        reading = reading_of(mention, pages)
        # A figure that was renamed, as a speed is for a curve, is listed once, under its last name.
        listed[id(mention.taken_as)] = reading.model_dump() | {
            "quantity": mention.name,
            "taken": bool(mention.taken_as),
            "why": mention.why,
            "outcome": "taken as " + ", ".join(dict.fromkeys(mention.taken_as))
            if mention.taken_as
            else f"passed over: {mention.passed_over}",
        }
    if as_json:
        print_json({"schema_version": SCHEMA_VERSION, "file": str(file), "mentions": list(listed.values())})
    else:
        _print_table(list(listed.values()))
    return 0


def _print_table(mentions: list[dict[str, Any]]) -> None:
    click.echo(f"{'Page':>4}  {'Quantity':<18}  {'Printed':<16}  Outcome")
    for entry in mentions:
        doubt = "" if entry["certain"] else "; uncertain"
        line = f"{entry['page']:>4}  {entry['quantity']:<18}  {entry['text'][:40]:<16}"
        line += f"  {entry['outcome']} ({entry['why']}{doubt})"
        click.echo(plain(line))
