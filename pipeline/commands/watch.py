"""`eexi watch`: check each file that arrives in a folder."""

import contextlib
import time
from functools import partial
from pathlib import Path
from typing import Any

import click

from pipeline.audit.absence import AbsentError
from pipeline.audit.commandline import shared_options, started, warn
from pipeline.audit.model import Tally, verdict_counts
from pipeline.audit.names import shown
from pipeline.audit.store import Store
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
    with contextlib.suppress(KeyboardInterrupt), started([inbox], out, chosen) as (session, recorder):
        from pipeline.audit.flow import check_and_report, watch_round
        from pipeline.audit.inbox import Inbox
        from pipeline.audit.outputs import put_in_place

        click.echo(f"Watching {plain(shown(inbox))}. Results: {plain(shown(out / 'index.html'))}. Ctrl-C stops.")
        files, tally, warned = Inbox(session, settle), Tally(), list[str]()
        flow = partial(watch_round, shown(inbox), shown(out))
        while True:
            start = time.monotonic()
            arrived = files.look()
            looking = time.monotonic() - start
            if arrived is None:
                tally.unwritten = put_in_place(session, tally.unwritten)
            else:
                try:
                    tally = recorder.run(flow, partial(check_and_report, session, complete=files.complete))
                except AbsentError:
                    files.start_again()
                    continue
                _print_arrivals(session.store, arrived)
                click.echo(f"In the inbox: {verdict_counts(tally.verdicts)}")
            troubles = [*tally.warnings, *(f"{cause} Trying again." for cause in tally.unwritten.values())]
            troubles += [f"{files.outage} Waiting."] if files.outage else []
            warn([trouble for trouble in troubles if trouble not in warned])
            warned = troubles
            # A large inbox is looked at less often, so that watching it takes a small share of one core.
            time.sleep(_POLL_SECONDS if arrived else max(_POLL_SECONDS, min(10 * looking, 30)))
    return 0


def _print_arrivals(store: Store, arrived: list[Path]) -> None:
    for path in arrived:
        for name, verdict in store.verdicts_in(path):
            click.echo(f"{verdict:<19}{plain(name)}")
        for each in store.passed_over(path):
            click.echo(f"{'passed_over':<19}{plain(each.name)}")
