"""A file becomes pages of positioned words, from its text layer or by OCR."""

from extractors.reading.document import read_document

__all__ = ["read_document"]
