"""The `eexi` command: finds the subcommand and maps every outcome to its exit code."""

import codecs
import contextlib
import errno
import gc
import importlib
import io
import os
import sys
import traceback
from typing import Any, NoReturn

import click

from pipeline.exit_codes import DEFECT, INTERRUPTED, Ending
from pipeline.version import VERSION

COMMANDS = ("check", "extract", "calc", "diff", "audit", "watch", "desk")
# What a shell reports for a program that SIGPIPE ended.
PIPE_CLOSED = 141
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_PLAIN_SPELLINGS = {
    **dict.fromkeys("−‐‑–—─", "-"),
    **dict.fromkeys("×·⋅", "*"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "→": "->", "±": "+/-", "÷": "/", "…": "..."},
    **{"Σ": "sum", "√": "sqrt", "₂": "2", "²": "^2", "³": "^3"},
}


class LazyGroup(click.Group):
    """Imports only the command that runs, so that `check` never pays for Prefect."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"pipeline.commands.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # Click would exit 1, so a passing file piped into `head` would read as `fail`.
            _discard_output()
            return PIPE_CLOSED
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            _discard_output()
            raise click.ClickException(f"The output cannot be written: {error.strerror}.") from None


def _discard_output() -> None:
    """Python flushes standard output as it exits, and a failure there would replace our exit code with 120."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="eexi-verify")
def eexi() -> None:
    """Read EEXI and EEDI technical files, recompute them, and flag each discrepancy."""


def _spelt_plainly(error: UnicodeError) -> tuple[str, int]:
    """For a stream whose encoding lacks a sign, as cp1252 does where output is redirected on Windows."""
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(_PLAIN_SPELLINGS.get(sign, ascii(sign)[1:-1]) for sign in signs), error.end


def _explain(error: Exception) -> int:
    from extractors.reading.limits import is_out_of_memory

    if is_out_of_memory(error):
        click.echo("Error: Out of memory. Close other programs, or allow this one more, and try again.", err=True)
        return click.UsageError.exit_code
    click.echo(f"eexi: a defect of ours: {error!r}. EEXI_DEBUG=1 shows where.", err=True)
    return DEFECT


def _leave_at_once(code: int) -> NoReturn:
    """An audit has tidied up by now, and Prefect's exit handlers would wait minutes for a server that is away."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(code)


def main() -> None:
    # A check is over in half a second, a tenth of which would go on looking for plug-ins and for garbage in imports.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    codecs.register_error("eexi-spelling", _spelt_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="eexi-spelling")
    ending = Ending()
    try:
        code = eexi.main(prog_name="eexi", standalone_mode=False, obj=ending)
    except click.ClickException as error:
        error.show()
        # Click's own code for these is 1, which would read as `fail`.
        code = click.UsageError.exit_code
    except (click.Abort, KeyboardInterrupt):
        code = INTERRUPTED
    except Exception as error:
        if os.environ.get("EEXI_DEBUG"):
            traceback.print_exc()
        code = _explain(error)
    if ending.skips_exit_handlers:
        _leave_at_once(code or 0)
    gc.freeze()
    sys.exit(code or 0)
