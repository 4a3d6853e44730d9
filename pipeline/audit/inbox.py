"""Follows a folder, and keeps the store's list in step with the files in it that have stopped growing."""

import os
import time
from collections.abc import Callable
from pathlib import Path

from pipeline.audit.absence import AbsentError, closed_folders
from pipeline.audit.intake import Source
from pipeline.audit.names import shown
from pipeline.audit.session import Session


class Inbox:
    """It polls, because network shares send no notice of a change."""

    def __init__(self, session: Session, settle: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._session, self._settle, self._clock = session, settle, clock
        self._unchanged_since: dict[Source, float] = {}
        self._listed: set[Source] = set()
        self._started = False
        self.outage = ""
        """Why the last look saw nothing that can be trusted, if it did not."""

    @property
    def complete(self) -> bool:
        """No file is waiting to settle."""
        return len(self._listed) == len(self._unchanged_since)

    def start_again(self) -> None:
        """After an outage in the middle of a round, which may have cut any file's hashing or check short."""
        self._listed, self._started = set(), False

    def look(self) -> list[Path] | None:
        """The files that have settled since the last look, or None if the outputs need no change."""
        session = self._session
        sources = self._sources()
        if sources is None:
            return None
        now = self._clock()
        earlier = self._unchanged_since
        self._unchanged_since = {source: earlier.get(source, now) for source in sources}
        settled = [
            source
            for source in sources
            if source not in self._listed and source in earlier and now - earlier[source] >= self._settle
        ]
        gone = self._listed - self._unchanged_since.keys()
        if not (settled or gone or (not self._started and not sources)):
            return None
        with session.store.transaction():
            if not self._started:
                session.store.unlist_all()
            for source in gone:
                session.store.unlist(source.path)
            for source in settled:
                session.enlist(source)
            session.store.note_mount_points(session.walk.mount_points)
        self._listed = (self._listed - gone).union(settled)
        self._started = True
        return sorted(source.path for source in settled)

    def _sources(self) -> list[Source] | None:
        session = self._session
        if missing := [path for path in session.paths if not os.path.isdir(path)]:  # noqa: PTH112
            self.outage = f"{shown(missing[0])} does not exist, or cannot be reached. All results are kept."
            return None
        sources = list(session.walk.sources(session.paths))
        try:
            session.refuse_if_absent(closed_folders(sources))
        except AbsentError as error:
            self.outage = str(error)
            return None
        outage, self.outage = self.outage, ""
        # The share may have come back in the middle of this look.
        return None if outage else sources
