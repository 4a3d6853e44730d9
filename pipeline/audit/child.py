"""Child processes that exchange values with their parent and never outlive it."""

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import psutil

_Item = TypeVar("_Item")
_WAKE_SECONDS = 0.2


def next_from(items: "queue.SimpleQueue[_Item]", timeout: float = math.inf) -> _Item:
    """Waits in short spells, because on Windows Ctrl-C interrupts none. Raises `TimeoutError`."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            return items.get(timeout=max(0, min(_WAKE_SECONDS, deadline - time.monotonic())))
        except queue.Empty:
            if time.monotonic() >= deadline:
                raise TimeoutError from None


class ChildGoneError(Exception):
    """The child has ended. The message says how."""


class Child:
    """Runs `module`, which answers through a `Parent`, with its temporary files in `scratch`."""

    def __init__(self, module: str, scratch: Path, environment: Mapping[str, str] | None = None) -> None:
        settings = {
            **os.environ,
            **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch)),
            # With -P, the child imports just what its parent would, whatever folder it starts in.
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
            **(environment or {}),
        }
        watched, self._lifeline = os.pipe()
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(watched), str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("EEXI_DEBUG") else subprocess.DEVNULL,
                cwd=scratch,
                env=settings,
                pass_fds=[watched] if sys.platform == "linux" else [],
                # Ctrl-C is for the parent alone, which then ends its children in order.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        finally:
            os.close(watched)
        self._stopping = threading.Lock()
        self._stopped = False
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(stream))
        self._answers.put(ChildGoneError)

    def send(self, value: object) -> None:
        assert self._process.stdin
        # A child that has gone is reported by `receive`.
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(pickle.dumps(value))
            self._process.stdin.flush()

    def receive(self, timeout: float) -> Any:
        answer = next_from(self._answers, timeout)
        if answer is ChildGoneError:
            self._answers.put(answer)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(2)
            self.stop()
            code = self._process.returncode
            raise ChildGoneError(signal.strsignal(-code) if code < 0 else f"exit code {code}")
        return answer

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def memory_mb(self) -> float:
        """Resident memory of the child and of the programs that it runs."""
        total = 0
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 2**20

    def _family(self) -> list[psutil.Process]:
        try:
            process = psutil.Process(self._process.pid)
            return [process, *process.children(recursive=True)] if self.alive else []
        except psutil.Error:
            return []

    def stop(self) -> None:
        with self._stopping:
            if self._stopped:
                return
            self._stopped = True
            for process in self._family():
                with contextlib.suppress(psutil.Error):
                    process.kill()
            self._process.wait()
            os.close(self._lifeline)
            assert self._process.stdin
            with contextlib.suppress(OSError):
                self._process.stdin.close()


class Parent:
    """The child's end of a `Child`."""

    def __init__(self) -> None:
        _end_with_parent(lifeline=int(sys.argv[1]), parent=int(sys.argv[2]))
        self._requests = os.fdopen(os.dup(0), "rb")
        self._answers = os.fdopen(os.dup(1), "wb")
        # Whatever a library prints or reads must stay out of the conversation.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

    def send(self, value: object) -> None:
        self._answers.write(pickle.dumps(value))
        self._answers.flush()

    def receive(self) -> Any:
        try:
            return pickle.load(self._requests)
        except EOFError:
            os._exit(0)


def _end_with_parent(lifeline: int, parent: int) -> None:
    if sys.platform == "linux":
        import fcntl

        # The kernel kills our whole group when the pipe closes, even while native code hangs with the GIL held.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        if os.getppid() != parent:
            os._exit(0)
    else:

        def wait() -> None:
            with contextlib.suppress(psutil.Error):
                psutil.Process(parent).wait()
            os._exit(0)

        threading.Thread(target=wait, daemon=True).start()
