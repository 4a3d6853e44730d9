"""A submission: a technical file and its supporting documents, in a folder, a ZIP archive, a portfolio or a list."""

from pipeline.submissions.files import open_files

__all__ = ["open_files"]
