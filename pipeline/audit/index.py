"""`index.html`: the whole archive on one self-contained page."""

import datetime
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import jinja2

from pipeline.audit.across import Note
from pipeline.audit.ledger import Ledger
from pipeline.audit.model import WORST_FIRST, Tally
from pipeline.audit.names import PassedOver
from pipeline.audit.rows import Row
from pipeline.evidence.wording import VERDICT_NAMES, plain
from pipeline.version import VERSION
from verify import RULES_VERSION
from verify.codes import title_of

ROWS_AT_ONCE = 200
_MOST_NOTES = 50
_BIN_PERCENT = 2
_BINS_EACH_SIDE = 16


@dataclass
class Overview:
    """The counts behind the chart and the table of causes."""

    margins: Counter[int] = field(default_factory=Counter)
    causes: Counter[str] = field(default_factory=Counter)
    notes: int = 0

    def add(self, row: Row) -> None:
        self.causes.update(row.causes)
        if row.margin is not None:
            self.margins[max(-_BINS_EACH_SIDE, min(_BINS_EACH_SIDE - 1, math.floor(row.margin / _BIN_PERCENT)))] += 1


class _Bar(NamedTuple):
    low: int
    files: int
    span: str


def _bars(margins: Counter[int]) -> list[_Bar]:
    """The two outer bars take all that lies beyond."""
    bars = []
    for number in range(-_BINS_EACH_SIDE, _BINS_EACH_SIDE):
        low, high = number * _BIN_PERCENT, (number + 1) * _BIN_PERCENT
        outer = {-_BINS_EACH_SIDE: f"below {high}%", _BINS_EACH_SIDE - 1: f"{low}% or more"}
        bars.append(_Bar(low, margins[number], outer.get(number, f"{low}% to {high}%")))
    return bars


def _as_text(value: object) -> object:
    return plain(value) if type(value) is str else value


def write_index(
    ledger: Ledger, overview: Overview, tally: Tally, paths: Sequence[str], passed_over: Iterable[PassedOver], out: Path
) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pipeline.audit"),
        autoescape=True,
        finalize=_as_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": "{:.3f}".format, "thousands": "{:,.0f}".format, "cause": title_of}
    rows = enumerate(ledger.worst_first())
    page = environment.get_template("index.html").generate(
        paths=paths,
        tally=tally,
        passed_over=passed_over,
        verdicts={verdict: VERDICT_NAMES[verdict] for verdict in WORST_FIRST},
        bars=_bars(overview.margins),
        causes=sorted(overview.causes.items(), key=lambda item: (-item[1], item[0])),
        note_count=overview.notes,
        notes=_first_notes(ledger),
        first_rows=itertools.islice(rows, ROWS_AT_ONCE),
        later_rows=rows,
        rows_at_once=ROWS_AT_ONCE,
        written=datetime.datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        version=VERSION,
        rules_version=RULES_VERSION,
    )
    with out.open("w", encoding="utf-8") as stream:
        stream.writelines(page)


def _first_notes(ledger: Ledger) -> list[Note]:
    """Some of each kind; the workbook has them all."""
    kinds = itertools.groupby(ledger.notes(), lambda note: note.kind)
    return [note for _, notes in kinds for note in itertools.islice(notes, _MOST_NOTES)]
