"""The file's own workings as a reviewer follows them: from each index down to the primary data."""

from collections.abc import Iterator
from typing import NamedTuple

from pipeline.evidence.wording import is_tabular, label, number_text, pages_text
from verify.report import Link, Reading, Report

_OF_THE_REQUIREMENT = ("required", "reference_line", "reduction_factor")


class Step(NamedTuple):
    link: Link
    depth: int
    """How many workings lie between it and its index."""

    @property
    def label(self) -> str:
        return label(self.link.quantity) if self.link.quantity else "Intermediate result"

    @property
    def uses(self) -> list[str]:
        """A test result is left out: it is there only because the SFC taken from it has the same value."""
        return [label(name) for name in self.link.uses if not is_tabular(name)]

    @property
    def place(self) -> Reading:
        return Reading(value=self.link.value, page=self.link.page, bbox=self.link.bbox)


def steps_of(report: Report) -> list[Step]:
    """Each working once, under the first that uses its result. One that none is seen to use stands under its index."""
    required = [link for link in report.chain if link.quantity in _OF_THE_REQUIREMENT]
    attained = [link for link in report.chain if link.quantity not in _OF_THE_REQUIREMENT]
    return [*_from_the_index_down("attained", attained), *_from_the_index_down("required", required)]


def _from_the_index_down(index: str, links: list[Link]) -> Iterator[Step]:
    left = sorted(links, key=lambda link: link.quantity != index)
    under_index = int(bool(left) and left[0].quantity == index)

    def descend(link: Link, depth: int) -> Iterator[Step]:
        yield Step(link, depth)
        used = [each for name in link.uses if name != index for each in left if each.quantity == name]
        # All are claimed at once, so that P_ME stands under the index and not under the V_ref that also uses it.
        left[:] = [each for each in left if each not in used]
        for each in used:
            yield from descend(each, depth + 1)

    while left:
        link = left.pop(0)
        yield from descend(link, 0 if link.quantity == index else under_index)


def outcome(link: Link) -> str:
    if link.closes:
        return "closes"
    return f"{'prints no result' if link.closes is None else 'does not close'}: gives {number_text(link.value)}"


def summary(report: Report) -> str:
    """Such as "The file's own workings, as read: 7 close, 1 does not close (page 6)"."""
    closed, open_, bare = ([link for link in report.chain if link.closes is state] for state in (True, False, None))
    parts = [
        closed and f"{len(closed)} {'closes' if len(closed) == 1 else 'close'}",
        open_ and f"{len(open_)} {'does' if len(open_) == 1 else 'do'} not close{_where(open_)}",
        bare and f"{len(bare)} without a printed result",
    ]
    listed = ", ".join(part for part in parts if part)
    return f"The file's own workings, as read: {listed}." if listed else ""


def _where(links: list[Link]) -> str:
    pages = pages_text(link.page for link in links)
    return f" ({pages})" if pages else ""
