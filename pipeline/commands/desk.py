"""`eexi desk`: the review desk in the browser."""

import contextlib
import signal
import threading
import webbrowser
from pathlib import Path

import click

from pipeline.terminal import plain

_PATH = click.Path(path_type=Path, readable=False)


@click.command("desk")
@click.argument("path", type=_PATH, required=False)
@click.option("--data", type=_PATH, metavar="DIR", help="Keep the reviews here, not in your data folder.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Listen here, not on any free port."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--vocabulary", type=_PATH, metavar="FILE", help="Add your own labels from a TOML file.")
def command(path: Path | None, data: Path | None, port: int, no_browser: bool, vocabulary: Path | None) -> int:
    """Review submissions in the browser, on this machine alone.

    PATH is a technical file, a submission's folder or ZIP, or an audit's OUT. Ctrl-C closes the desk.
    """
    import platformdirs

    from extractors.vocabulary import VocabularyError, load_vocabulary
    from pipeline.desk.audits import Audit
    from pipeline.desk.desk import Desk
    from pipeline.desk.model import DeskError
    from pipeline.desk.server import Server

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as stack:
        try:
            if vocabulary:
                load_vocabulary(vocabulary)
            audit = Audit.at(path) if path else None
            server = stack.enter_context(contextlib.closing(Server(port)))
            data = data or platformdirs.user_data_path("eexi-verify", appauthor=False)
            desk = stack.enter_context(contextlib.closing(Desk(data, vocabulary)))
            address = server.address
            if path:
                address += "audit" if audit else f"reviews/{desk.take_path(path).id}"
        except (DeskError, VocabularyError) as error:
            raise click.UsageError(plain(str(error))) from None
        click.echo(address)
        click.echo(plain(f"Reviews are kept in {desk.data}. Ctrl-C closes the desk."), err=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run(desk, audit)
    return 0
