"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import contextlib
import datetime
import sys
import time
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

_LOG_SECONDS = 60


@contextlib.contextmanager
def progress(title: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yields the function that counts one file."""
    if not sys.stderr.isatty():
        yield _logger(title, total)
        return
    time_left = [TimeRemainingColumn(), TextColumn("left")] if total else []
    with Progress(
        TextColumn(title),
        BarColumn(),
        MofNCompleteColumn(),
        *time_left,
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        # Scans take a hundred times as long as other files, so a short memory would make the estimate jump.
        speed_estimate_period=600,
    ) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def _logger(title: str, total: int | None) -> Callable[[], None]:
    start = last = time.monotonic()
    done = 0

    def advance() -> None:
        nonlocal done, last
        done += 1
        now = time.monotonic()
        if now - last >= _LOG_SECONDS:
            last = now
            line = f"{title}: {done:,}"
            if total:
                line += f" of {total:,}, {datetime.timedelta(seconds=round((now - start) * (total / done - 1)))} left"
            with contextlib.suppress(OSError):
                print(line, file=sys.stderr)

    return advance
