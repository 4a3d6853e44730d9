"""Exit codes. A command returns its code; wrong usage (2) is Click's."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verify.report import Verdict

BY_VERDICT: dict["Verdict", int] = {"pass": 0, "fail": 1, "review": 3, "not_technical_file": 4, "unreadable": 4}
DEFECT = 70
INTERRUPTED = 130


class Ending:
    """How the process is to end. A command finds it in Click's context."""

    skips_exit_handlers = False
