"""What a file says, in the form that the rules work on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from verify.report import Computed, Finding, Index, Stated, Verdict


@dataclass(frozen=True)
class Submission:
    index: Index
    stated: Mapping[str, Stated]
    """By name; `verify.quantities` lists the names and explains suffixes such as `mcr_me.2`."""
    remarks: tuple[Finding, ...] = ()
    """Findings about the reading itself, such as a page that could not be read."""
    accepted: frozenset[str] = frozenset()
    """The `review` findings that a reviewer has accepted, each as `CODE` or `CODE:QUANTITY`."""


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    computed: Mapping[str, Computed] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
