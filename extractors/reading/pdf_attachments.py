"""The PDFs inside a PDF: the members of a portfolio, and files attached to the document or to a page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pymupdf import mupdf

from extractors.page import UnreadableError
from extractors.reading import limits
from extractors.reading.pdf import PDF_ERRORS, open_pdf

_HEAD_BYTES = 1024


class AttachmentLimitError(UnreadableError):
    """The PDF is sound, and its attachments are past a limit."""


class Attachment(NamedTuple):
    name: str
    content: bytes


def attached_pdfs(path: Path, password: str | None) -> list[Attachment]:
    """Raises `AttachmentLimitError` past a limit. An entry that is too damaged to unpack is left out."""
    found: dict[bytes, Attachment] = {}
    with open_pdf(path, password) as pdf:
        for entry in _entries(pdf.document):
            try:
                if attachment := _unpack(entry, unpacked=sum(map(len, found))):
                    found.setdefault(attachment.content, attachment)
                    limits.check_attachments(len(found))
            except PDF_ERRORS:
                continue
            except UnreadableError as error:
                raise AttachmentLimitError(str(error)) from None
    return list(found.values())


def _entries(document: Any) -> Iterator[Any]:
    pdf = mupdf.pdf_specifics(document.this)
    try:
        tree = mupdf.pdf_load_name_tree(pdf, mupdf.pdf_new_name("EmbeddedFiles"))
        yield from (mupdf.pdf_dict_get_val(tree, n) for n in range(mupdf.pdf_dict_len(tree)))
        for number in range(document.page_count):
            annotations = mupdf.pdf_dict_gets(mupdf.pdf_lookup_page_obj(pdf, number), "Annots")
            for n in range(mupdf.pdf_array_len(annotations)):
                yield mupdf.pdf_dict_gets(mupdf.pdf_array_get(annotations, n), "FS")
    except PDF_ERRORS:
        return


def _unpack(entry: Any, unpacked: int) -> Attachment | None:
    stored = (mupdf.pdf_dict_getp(entry, key) for key in ("EF/F", "EF/UF"))
    stream = next(filter(mupdf.pdf_is_stream, stored), None)
    if stream is None:
        return None
    # Measured first, since a few bytes can unpack to any size.
    size = mupdf.fz_skip(mupdf.pdf_open_stream(stream), limits.MAX_ATTACHED_BYTES + 1)
    limits.check_attached_bytes(unpacked + size)
    content = mupdf.fz_buffer_extract_copy(mupdf.pdf_load_stream(stream))
    names = (mupdf.pdf_to_text_string(mupdf.pdf_dict_gets(entry, key)) for key in ("UF", "F"))
    name = "".join(filter(str.isprintable, next(filter(None, names), "")))[:120] or "without a name"
    return Attachment(name, content) if b"%PDF-" in content[:_HEAD_BYTES] else None
