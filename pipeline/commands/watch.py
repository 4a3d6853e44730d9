"""`eexi watch`: check each file that arrives in a folder."""

import contextlib
import time
from pathlib import Path
from typing import Any

import click

from pipeline.audit.commandline import shared_options, started, verdict_counts, warn
from pipeline.audit.names import shown
from pipeline.terminal import plain

_POLL_SECONDS = 0.5


@click.command("watch")
@click.argument("inbox", type=click.Path(path_type=Path, exists=True, file_okay=False))
@shared_options
@click.option(
    "--settle",
    type=click.FloatRange(0, min_open=True),
    default=3.0,
    show_default=True,
    metavar="SECONDS",
    help="How long a file must stay unchanged before it is checked.",
)
def command(inbox: Path, out: Path, settle: float, **chosen: Any) -> int:
    """Check each file that arrives in INBOX, until Ctrl-C.

    Keeps in DIR what `eexi audit INBOX` would leave there.
    """
    with contextlib.suppress(KeyboardInterrupt), started([inbox], out, chosen) as session:
        from pipeline.audit.flow import outlasting_the_server, watch_round
        from pipeline.audit.inbox import Inbox

        click.echo(f"Watching {plain(shown(inbox))}. Results: {plain(shown(out / 'index.html'))}. Ctrl-C stops.")
        files, warned = Inbox(session, settle), set[str]()
        while True:
            start = time.monotonic()
            arrived = files.look()
            looking = time.monotonic() - start
            if arrived is not None:
                tally = outlasting_the_server(lambda: watch_round(shown(inbox), shown(out), complete=files.complete))
                for path in arrived:
                    for name, verdict in session.store.verdicts_in(path):
                        click.echo(f"{verdict:<19}{plain(name)}")
                click.echo(f"In the inbox: {verdict_counts(tally)}")
                warn([warning for warning in tally.warnings if warning not in warned])
                warned.update(tally.warnings)
            # A large inbox is looked at less often, so that watching it takes a small share of one core.
            time.sleep(_POLL_SECONDS if arrived else max(_POLL_SECONDS, min(10 * looking, 30)))
    return 0
