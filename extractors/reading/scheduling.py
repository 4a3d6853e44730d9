"""Pages are taken in order, and those that need OCR are read side by side."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from extractors.page import Page
from extractors.reading.appendices import Outline, Skim
from extractors.reading.limits import Deadline

PageJob = Callable[[Skim | None], Page]
"""The OCR of one page. It holds its pixels already, and may run in any thread."""
Progress = Callable[[int, int], None]

_MOST_JOBS = 3
"""Each page in work takes memory of its own, and the process is to stay under 1 GB."""


class _Started(NamedTuple):
    job: PageJob
    skim: Skim | None
    result: Future[Page]


def read_pages(work: Iterable[Page | PageJob], count: int, progress: Progress | None, jobs: int) -> tuple[Page, ...]:
    jobs = min(max(1, jobs), _MOST_JOBS)
    deadline, outline = Deadline(), Outline()
    pages: list[Page] = []
    waiting: deque[Page | _Started] = deque()

    def finish_next() -> None:
        item = waiting.popleft()
        if isinstance(item, _Started):
            # The job began before the pages ahead of it were known. The result must not depend on that.
            skim = outline.skim_after(pages)
            page = item.result.result()
            is_same = skim == item.skim or (skim is None and page.status != "skimmed")
            item = page if is_same else item.job(skim)
        pages.append(item)
        deadline.check(len(pages))
        if progress:
            progress(len(pages), count)

    with ThreadPoolExecutor(jobs) as pool:
        for item in work:
            if isinstance(item, Page):
                waiting.append(item)
            elif jobs == 1:
                waiting.append(item(outline.skim_after(pages)))
            else:
                skim = outline.skim_after(pages)
                waiting.append(_Started(item, skim, pool.submit(item, skim)))
            while waiting and (isinstance(waiting[0], Page) or len(waiting) > jobs):
                finish_next()
        while waiting:
            finish_next()
    return tuple(pages)
