"""What `eexi audit` and `eexi watch` share: their options, their start and stop, and their summary."""

import contextlib
import gc
import signal
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from pipeline.audit.model import CHECKER, MEMORY_MB, TIMEOUT_SECONDS, AuditError, Options
from pipeline.evidence.wording import plain
from pipeline.exit_codes import Ending

if TYPE_CHECKING:
    from pipeline.audit.recorder import Recorder
    from pipeline.audit.session import Session

_Function = TypeVar("_Function", bound=Callable[..., Any])

# These load while the server starts; more would delay it, and a rerun may have no work for them.
_WARMED_EARLY = 2

PATH = click.Path(path_type=Path, readable=False)
_OPTIONS = (
    click.option(
        "--out",
        type=click.Path(path_type=Path, file_okay=False),
        required=True,
        metavar="DIR",
        help="The folder for the results. A later run on it skips what has not changed.",
    ),
    click.option("--submissions", is_flag=True, help="Take each folder or ZIP directly inside as one submission."),
    click.option(
        "--forget-missing", is_flag=True, help="Drop the results of a folder that is now empty or cannot be listed."
    ),
    click.option("--workers", type=click.IntRange(1), metavar="N", help="Files checked at once.  [default: all cores]"),
    click.option("--dask", metavar="ADDRESS", help="Check on the Dask cluster whose scheduler is at ADDRESS."),
    click.option(
        "--corrections",
        type=click.Path(path_type=Path, exists=True),
        multiple=True,
        help="A corrections file or a folder of them, matched to files by hash. May be repeated.",
    ),
    click.option("--vocabulary", type=PATH, metavar="FILE", help="Add your own labels from a TOML file."),
    click.option("--password", envvar="EEXI_PASSWORD", show_envvar=True, help="Open locked PDFs and ZIP archives."),
    click.option(
        "--timeout",
        type=click.FloatRange(0, min_open=True),
        default=TIMEOUT_SECONDS,
        show_default=True,
        metavar="SECONDS",
        help="Give up on a file after this long.",
    ),
    click.option(
        "--memory-limit",
        "memory_mb",
        type=click.IntRange(1),
        default=MEMORY_MB,
        show_default=True,
        metavar="MB",
        help="Give up on a file that takes more memory.",
    ),
    click.option("--checker", default=CHECKER, hidden=True),
)


def shared_options(function: _Function) -> _Function:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


@contextlib.contextmanager
def started(paths: Sequence[Path], out: Path, chosen: dict[str, Any]) -> Iterator[tuple["Session", "Recorder"]]:
    """Holds OUT and has a Prefect server ready. Only inside may the flows be imported."""
    from pipeline.audit.server import prefect_server
    from pipeline.audit.session import open_session

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(50_000, 10, 10)  # Prefect's many objects all stay, so looking for garbage only slows its import.
    try:
        with open_session(paths, out, Options(**chosen)) as session:
            if not session.options.dask:
                session.pool.warm(min(session.workers, _WARMED_EARLY))
            with prefect_server(session.scratch) as recorder:
                gc.freeze()
                click.get_current_context().ensure_object(Ending).skips_exit_handlers = True
                yield session, recorder
    except AuditError as error:
        raise click.ClickException(plain(str(error))) from None


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {plain(warning)}", err=True)
