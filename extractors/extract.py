"""From a read document to what it states."""

from extractors.find import find_mentions
from extractors.find.flattened import rebuild_tables
from extractors.layout import lay_out
from extractors.page import Document
from extractors.resolve import Extraction, resolve
from extractors.vocabulary import Vocabulary


def extract(document: Document, vocabulary: Vocabulary) -> Extraction:
    rows = lay_out(document)
    if document.text is not None:
        rows = rebuild_tables(rows, vocabulary)
    return resolve(find_mentions(rows, vocabulary), document, vocabulary)
