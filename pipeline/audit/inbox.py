"""Follows a folder, and keeps the store's list in step with the files in it that have stopped growing."""

import os
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from pipeline.audit import intake
from pipeline.audit.intake import Source
from pipeline.audit.session import Session


class Inbox:
    """It polls, because network shares send no notice of a change."""

    def __init__(self, session: Session, settle: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._session, self._settle, self._clock = session, settle, clock
        self._unchanged_since: dict[Source, float] = {}
        self._listed: dict[Source, Counter[str]] = {}
        """With what was passed over inside each."""
        self._started = False

    @property
    def complete(self) -> bool:
        """No file is waiting to settle."""
        return len(self._listed) == len(self._unchanged_since)

    def look(self) -> list[Path] | None:
        """The files that have settled since the last look, or None if the outputs need no change."""
        session, passed_over = self._session, Counter[str]()
        # A share that has dropped is not an inbox that was emptied.
        if not all(map(os.path.isdir, session.paths)):
            return None
        sources = list(intake.sources(session.paths, session.out, passed_over))
        now = self._clock()
        earlier = self._unchanged_since
        self._unchanged_since = {source: earlier.get(source, now) for source in sources}
        settled = [
            source
            for source in sources
            if source not in self._listed and source in earlier and now - earlier[source] >= self._settle
        ]
        gone = [source for source in self._listed if source not in self._unchanged_since]
        if not (settled or gone or (not self._started and not sources)):
            return None
        with session.store.transaction():
            if not self._started:
                session.store.unlist_all()
            for source in gone:
                session.store.unlist(source.path)
                del self._listed[source]
            for source in settled:
                session.enlist(source, self._listed.setdefault(source, Counter()))
        self._started = True
        session.passed_over = sum(filter(None, self._listed.values()), passed_over)
        return sorted(source.path for source in settled)
