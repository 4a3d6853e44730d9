"""A stand-in for `check_file` that does what each file asks: give a verdict, hang, crash or eat memory."""

import ctypes
import hashlib
import json
import os
import re
import sys
import time
from pathlib import Path

from verify.report import Computed, Finding, Report, Stated

NAME = "tests.audit.checkers:obey"


def obey(path, *, documents=(), password=None, vocabulary=None, corrections=()):
    if not path.exists():
        return report(path.name, "unreadable")
    data = (min(path.glob("*.pdf")) if path.is_dir() else path).read_bytes()
    order = json.loads(data.removeprefix(b"%PDF-"))
    if "log" in order:
        with Path(order["log"]).open("a") as log:
            log.write(json.dumps({"id": order["id"], "pid": os.getpid(), "prefect": "prefect" in sys.modules}) + "\n")
    if "once" not in order or not Path(order["once"]).exists():
        if "once" in order:
            Path(order["once"]).touch()
        _misbehave(order.get("do"))
    while "wait_for" in order and not Path(order["wait_for"]).exists():
        time.sleep(0.02)
    time.sleep(order.get("seconds", 0))
    verdict = "unreadable" if order.get("password", password) != password else order.get("verdict", "pass")
    return report(
        path.name, verdict, order.get("stated", {}), order.get("computed", {}), order.get("findings", [])
    ).model_copy(update={"sha256": hashlib.sha256(data).hexdigest(), "corrections": tuple(corrections)})


def report(file, verdict, stated=(), computed=(), findings=()):
    return Report(
        file=file,
        index="EEXI",
        verdict=verdict,
        stated={name: Stated(**v) if isinstance(v, dict) else Stated(value=v) for name, v in dict(stated).items()},
        computed={name: Computed(value=value) for name, value in dict(computed).items()},
        findings=[Finding(severity=severity, code=code, message=message) for severity, code, message in findings],
    )


def _misbehave(how):
    if how == "hang":
        re.match(r"(a+)+$", "a" * 80 + "b")  # Native code that holds the GIL, like a loop in a PDF library.
    elif how == "crash":
        ctypes.string_at(0)
    elif how == "swell":
        hoard = [b"x" * 20_000_000 for _ in range(25)]
        time.sleep(60 * len(hoard))
    elif how == "raise":
        raise ZeroDivisionError("no such luck")
    elif how == "chatter":
        os.write(1, b"noise from a library\n")


def without_pages(path, **options):
    """Like `obey`, in a worker that crashes whenever it writes an HTML report."""
    from pipeline.evidence import html

    html.write_html = lambda *_, **__: ctypes.string_at(0)
    return obey(path, **options)


# Pydantic builds its validators on first use. Done here, that counts towards no file's time limit.
report("", "pass", {"dwt": 1}, {"attained": 1}, [("note", "", "")]).model_dump()
