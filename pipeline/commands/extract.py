"""`eexi extract`: every mention in a file, with why it was taken or passed over."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from extractors.extract import extract
from extractors.find.facts import Fact, Span
from extractors.layout.second_reader import ruled_rows
from extractors.page import UnreadableError
from extractors.reading import read_document
from extractors.resolve import Extraction
from extractors.resolve.standing import Ruling, Standing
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
    """Show every figure found in a file, with its role and scenario, and why it was taken or passed over.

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
    extraction = extract(document, words, partial(ruled_rows, file, password=password))
    mentions = [_mention(rulings, extraction) for rulings in _by_place(extraction)]
    if as_json:
        print_json({"schema_version": SCHEMA_VERSION, "file": str(file), "mentions": mentions})
    else:
        _print_table(mentions)
    return 0


def _by_place(extraction: Extraction) -> list[list[tuple[Fact, Ruling]]]:
    """A figure is listed once, however many names it was given, and in the order of the pages."""
    places: dict[tuple[Span, bool], list[tuple[Fact, Ruling]]] = {}
    for fact, ruling in extraction.rulings:
        places.setdefault((fact.span, isinstance(fact.value, float)), []).append((fact, ruling))
    return sorted(places.values(), key=lambda rulings: (rulings[0][0].span.page, rulings[0][0].place.block.number))


def _mention(rulings: list[tuple[Fact, Ruling]], extraction: Extraction) -> dict[str, Any]:
    fact, ruling = min(rulings, key=lambda each: list(Standing).index(each[1].standing))
    used = [each.name for each, own in rulings if own.standing == Standing.USED]
    uses = used or [f"another mention of {each.name}" for each, own in rulings if own.standing != Standing.NONE]
    return extraction.citer.reading(fact).model_dump() | {
        "quantity": fact.name,
        "taken": bool(uses),
        "why": fact.why,
        "outcome": "taken as " + ", ".join(dict.fromkeys(uses)) if uses else f"passed over: {ruling.reason}",
        "role": fact.place.role.value,
        "scenario": str(fact.scenario),
        "standing": ruling.standing.value,
        "reason": ruling.reason,
    }


def _print_table(mentions: list[dict[str, Any]]) -> None:
    click.echo(f"{'Page':>4}  {'Quantity':<18}  {'Printed':<16}  {'Role':<15}  {'Scenario':<17}  Outcome")
    for entry in mentions:
        reason = f": {entry['reason']}" if entry["taken"] else ""
        doubt = "" if entry["certain"] else "; uncertain"
        line = f"{entry['page']:>4}  {entry['quantity']:<18}  {entry['text'][:40]:<16}  {entry['role']:<15}"
        click.echo(plain(f"{line}  {entry['scenario']:<17}  {entry['outcome']}{reason} ({entry['why']}{doubt})"))
