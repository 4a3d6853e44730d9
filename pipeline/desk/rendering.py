"""The desk's templates. Everything put into one is escaped, and its control characters are spelt out."""

import functools

import jinja2
from markupsafe import Markup

from pipeline.desk import decisions, phrases
from pipeline.desk.model import MAX_DOCUMENTS, MAX_UPLOAD_BYTES
from pipeline.evidence import wording, workings
from pipeline.evidence.html import escaping_environment, symbols
from verify.codes import title_of
from verify.documents.papers import KIND_NAMES
from verify.quantities import INDEX_UNIT


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def _with_subscripts(text: str) -> Markup:
    if text == INDEX_UNIT:
        return symbols(text)
    runs = phrases.runs_of(wording.plain(text))
    return Markup().join(Markup("<sub>{}</sub>").format(part) if is_low else part for part, is_low in runs)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = escaping_environment("pipeline.desk")
    environment.filters.update(symbols=_with_subscripts, local_time=phrases.local_time)
    environment.globals.update(
        wording=wording,
        workings=workings,
        phrases=phrases,
        decisions=decisions,
        kind_names=KIND_NAMES,
        title_of=title_of,
        max_bytes=MAX_UPLOAD_BYTES,
        max_documents=MAX_DOCUMENTS,
    )
    return environment
