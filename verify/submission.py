"""What a file says, in the form that the rules work on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from verify.report import Computed, Finding, Index, Reading, Stated, Verdict


@dataclass(frozen=True)
class Submission:
    index: Index
    stated: Mapping[str, Stated]
    """By name; `verify.quantities` lists the names and explains suffixes such as `mcr_me.2`."""
    remarks: tuple[Finding, ...] = ()
    """Findings about the reading itself, such as a page that could not be read."""
    accepted: frozenset[str] = frozenset()
    """The `review` findings that a reviewer has accepted, each as `CODE` or `CODE:QUANTITY`."""
    guessed: frozenset[str] = frozenset()
    """Quantities that no plain label names. They may pass a file whose sums then agree, but may not accuse it."""
    origins: Mapping[str, str] = field(default_factory=dict)
    """What the file's own pages show that it did wrong to get a value, such as "is read off the ballast series"."""
    particulars: Mapping[str, Reading] = field(default_factory=dict)
    """Primary data as the ship's own tables give them, where the calculation uses other values."""


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    computed: Mapping[str, Computed] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
