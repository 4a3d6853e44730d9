"""The values that pass between the parts of an audit."""

import contextlib
import errno
import ipaddress
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from pipeline.evidence.wording import VERDICT_NAMES
from pipeline.version import VERSION
from verify import RULES_VERSION
from verify.report import Correction, Finding, Report, Verdict

CHECKER = "pipeline.core:check_file"
TIMEOUT_SECONDS = 900.0
MEMORY_MB = 4096
PAGES_FOLDER = "reports"
WORST_FIRST: tuple[Verdict, ...] = ("fail", "review", "unreadable", "pass", "not_technical_file")


class AuditError(Exception):
    """The audit cannot go on. The message names the cause, in words for the user."""


@dataclass(frozen=True)
class Options:
    """What the user chose."""

    workers: int | None = None
    dask: str | None = None
    vocabulary: Path | None = None
    corrections: tuple[Path, ...] = ()
    password: str | None = field(default=None, repr=False)
    timeout: float = TIMEOUT_SECONDS
    memory_mb: int = MEMORY_MB
    submissions: bool = False
    forget_missing: bool = False
    checker: str = CHECKER
    """`module:function` of what the workers call in place of `check_file`."""

    def __post_init__(self) -> None:
        if not (self.timeout > 0 and self.memory_mb > 0 and (self.workers is None or self.workers > 0)):
            raise AuditError("The number of workers, the timeout and the memory limit must be above zero.")


@dataclass(frozen=True)
class Job:
    """One content to check."""

    identity: str
    """The content's hash and its kind, such as `9f86…0a08.pdf`. Empty outside an audit, where no page is due."""
    sha256: str
    name: str
    location: Path
    corrections: tuple[Correction, ...] = ()
    documents: tuple[Path, ...] = ()
    corrections_by_hash: Mapping[str, tuple[Correction, ...]] = field(default_factory=dict)
    """For a submission, whose technical file is known only once it has been read."""


@dataclass(frozen=True)
class Outcome:
    identity: str
    verdict: Verdict
    report: str
    """The report as JSON."""
    has_page: bool = False
    lasting: bool = True
    """False where the next run should check the file again, even if nothing changes."""


@dataclass
class Tally:
    verdicts: Counter[Verdict] = field(default_factory=Counter)
    checked: int = 0
    """Contents checked in this run; duplicates and unchanged files are not."""
    passed_over: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    unwritten: dict[Path, str] = field(default_factory=dict)
    """The outputs that could not be replaced, each with the cause."""

    @property
    def found(self) -> int:
        return self.verdicts.total()

    @property
    def passed_over_text(self) -> str:
        """Such as "3 (.docx 2, .dwg 1)"."""
        kinds = sorted(self.passed_over.items(), key=lambda item: (-item[1], item[0]))
        listed = ", ".join(f"{kind} {count:,}" for kind, count in kinds[:8]) + (", …" if len(kinds) > 8 else "")
        return f"{self.passed_over.total():,} ({listed})"

    @property
    def exit_code(self) -> int:
        if self.verdicts["fail"]:
            return 1
        return 3 if self.verdicts["review"] or self.verdicts["unreadable"] else 0


def verdict_counts(verdicts: Counter[Verdict]) -> str:
    counts = (f"{verdicts[each]:,} {VERDICT_NAMES[each].lower()}" for each in WORST_FIRST if verdicts[each])
    return ", ".join(counts) or "no files"


def is_loopback(url: str) -> bool:
    with contextlib.suppress(ValueError):
        host = urlsplit(url).hostname or ""
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    return False


def hash_in(identity: str) -> str:
    return identity.partition(".")[0]


def own_hashes(report: Report) -> list[str]:
    """Those that a corrections file may name: a ZIP archive's own, and that of the technical file."""
    inner = (entry.sha256 for entry in report.documents if entry.file == report.technical_file)
    return list(dict.fromkeys(filter(None, [report.sha256, *inner])))


def is_page_due(job: Job, verdict: Verdict) -> bool:
    return bool(job.identity) and verdict in ("fail", "review")


def page_of(identity: str) -> str:
    """Where the HTML report of a content lies, from OUT."""
    return f"{PAGES_FOLDER}/{identity}.html"


def unreadable(name: str, sha256: str | None, message: str) -> Report:
    finding = Finding(code="unreadable", severity="review", message=message)
    return Report(
        file=name,
        sha256=sha256,
        verdict="unreadable",
        findings=(finding,),
        product_version=VERSION,
        rules_version=RULES_VERSION,
    )


def outcome_of(job: Job, report: Report, *, lasting: bool = True) -> Outcome:
    # Python's JSON keeps an infinite value, where pydantic's would leave a null that cannot be read back.
    return Outcome(
        job.identity, report.verdict, json.dumps(report.model_dump(), separators=(",", ":")), lasting=lasting
    )


def given_up(job: Job, message: str, *, lasting: bool = True) -> Outcome:
    return outcome_of(job, unreadable(job.name, job.sha256 or None, message), lasting=lasting)


def changed(job: Job) -> Outcome:
    return given_up(job, "The file changed or went away during the audit. Run the audit again.", lasting=False)


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__


def out_of_room(error: BaseException | None) -> OSError | None:
    """The full disk behind an error, if there is one."""
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return error
        error = error.__cause__ or error.__context__
    return None
