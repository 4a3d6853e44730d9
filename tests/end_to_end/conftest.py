import sys
from typing import NamedTuple

import pytest

from pipeline.cli import main

pytest.register_assert_rewrite("tests.end_to_end.support")


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def eexi(monkeypatch, capsys):
    """The `eexi` command from its entry point, without the cost of a new process."""
    monkeypatch.delenv("EEXI_DEBUG", raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["eexi", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code, *capsys.readouterr())

    return run
