"""The desk's own words for a finding: what it is about, where it stands, and no talk of the command line."""

import datetime
import re
import shlex
from collections.abc import Iterable, Mapping

from pipeline.corrections import ACCEPT
from pipeline.evidence import wording
from verify.codes import CODES, title_of
from verify.report import Finding, Report

# Only the symbols of the rules: an underscore in a file's name must stay as it is.
_SYMBOL = re.compile(r"\b([VPCfm]|MCR|SFC|COP|DWT|EEDI)_([A-Za-z]+(?:,[A-Za-z]+)*)(?![\w-]*\.[A-Za-z]|\w)")
_OPTION = re.compile(r",? with `?--(?:set|password|with)\b[^`.]*`?")
_ADVICE = {"several-technical-files": "Drop in the one that counts, with its supporting documents, and remove this."}


def subject_of(finding: Finding) -> str:
    about = wording.label(finding.quantity) if finding.quantity and finding.quantity != "compliance" else ""
    title = title_of(finding.code)
    return title if title.startswith(about) else f"{about}: {title}"


def runs_of(text: str) -> list[tuple[str, bool]]:
    """The text in parts, each with whether it is a subscript."""
    return [(part, place % 3 == 2) for place, part in enumerate(_SYMBOL.split(text)) if part]


def asks_for_a_password(finding: Finding) -> bool:
    return finding.code in ("unreadable", "document-unreadable") and "password" in finding.message


def without_options(text: str) -> str:
    return _OPTION.sub("", text.replace(" Give it with --password.", ""))


def advice_on(finding: Finding) -> str:
    if finding.severity == "note" or finding.code not in CODES:
        return ""
    advice = _ADVICE.get(finding.code) or without_options(CODES[finding.code].action)
    return f"{advice} An error cannot be accepted: it goes in the letter." if finding.severity == "error" else advice


def pages_in(pages: Mapping[str | None, Iterable[int | None]]) -> str:
    """Such as "pages 2, 3; nox.pdf, page 5"."""
    parts = (", ".join(filter(None, [document, wording.pages_text(numbers)])) for document, numbers in pages.items())
    return "; ".join(filter(None, parts))


def where(finding: Finding, report: Report) -> str:
    pages: dict[str | None, list[int | None]] = {None: []}
    for reading in wording.evidence_of(finding, report):
        pages.setdefault(None if reading.document == report.technical_file else reading.document, []).append(
            reading.page
        )
    if len(pages) == 1:
        return wording.pages_text(finding.pages or pages[None])
    own = pages.pop(None)
    return pages_in({"technical file" if own else None: own, **pages})


def asked_for(finding: Finding) -> dict[str, str]:
    """The values that would settle the finding, each with the text that confirms it as read, if there is one."""
    try:
        settings = [word.partition("=") for word in shlex.split(finding.settle)]
    except ValueError:
        return {}
    return {name: "" if text == "VALUE" else text for name, equals, text in settings if equals and name != ACCEPT}


def local_time(moment: str) -> str:
    local = datetime.datetime.fromisoformat(moment).astimezone()
    return f"{local.day} {local:%b %Y, %H:%M}"
