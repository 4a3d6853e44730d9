"""The names by which a report knows its files."""

from typing import TypeVar

from verify.report import Reading, Report, Stated

_Reading = TypeVar("_Reading", bound=Reading)


def with_documents_named(report: Report) -> Report:
    """In a submission's report each reading names its file, the technical file's too."""
    if report.technical_file is None:
        return report

    def named(reading: _Reading) -> _Reading:
        others = {"others": tuple(map(named, reading.others))} if isinstance(reading, Stated) else {}
        return reading.model_copy(update={"document": reading.document or report.technical_file, **others})

    return report.model_copy(
        update={
            "stated": {name: named(value) for name, value in report.stated.items()},
            "findings": tuple(
                f.model_copy(update={"evidence": tuple(map(named, f.evidence))}) for f in report.findings
            ),
            "corrections": tuple(
                c.model_copy(update={"first_read": c.first_read and named(c.first_read)}) for c in report.corrections
            ),
            "primary_data": tuple(
                d.model_copy(update={"reading": d.reading and named(d.reading)}) for d in report.primary_data
            ),
        }
    )


def renamed(report: Report, file: str) -> Report:
    """The report on the same content under another name."""
    own = file.replace("\\", "/").rpartition("/")[2]
    is_single = report.technical_file is None and len({entry.file for entry in report.documents}) == 1
    documents = tuple(e.model_copy(update={"file": own}) for e in report.documents) if is_single else report.documents
    return report.model_copy(update={"file": file, "documents": documents})
