"""What the commands print, and the panel that some of them open."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from post.phrases import Phrase, phrase
from post.views import ON_THE_WIRE, Event, clock_text
from post.words import BadInput
from tui.language import language, told, tr

if TYPE_CHECKING:
    from line.driver import Driver
    from line.net.transport.access import Access
    from line.plan.model import Plan


def say(text: Phrase | str = "") -> None:
    """What a command was asked for. Raises BadInput if it cannot be written."""
    try:
        _print(text, sys.stdout)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise BadInput(
            phrase(
                "the output cannot be written: {cause}. Send it elsewhere.",
                cause=str(error.strerror),
            )
        ) from None


def log(text: Phrase | str = "") -> None:
    """News of a running line or post, which a closed terminal or a full disk must not stop."""
    try:
        with suppress(BadInput):
            say(text)
    except BrokenPipeError:
        from line.net.processes.running import ignores_hangups

        # Under nohup, the `tee` that reads it may have gone with the terminal.
        if not ignores_hangups():
            raise


def warn(text: Phrase | str) -> None:
    with suppress(OSError):
        _print(text, sys.stderr)


def _print(said: Phrase | str, stream: TextIO) -> None:
    """A phrase is put in the reader's language. A string is printed as it is."""
    text = tr(said) if isinstance(said, Phrase) else said
    try:
        print(printable(text), file=stream, flush=True)
    except OSError:
        _discard(stream)
        raise


def _discard(stream: TextIO) -> None:
    """Empty its buffer, or Python would fail on it again as it exits."""
    number = stream.fileno()
    kept, nowhere = os.dup(number), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, number)
    stream.flush()
    os.dup2(kept, number)
    os.close(kept)
    os.close(nowhere)


def printable(text: str) -> str:
    """Text from a file or the network must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def print_event(event: Event) -> None:
    if event.kind not in ON_THE_WIRE:
        log(f"{clock_text(event.time)}  {told(event)}")


def verdict(passed: bool) -> str:
    """Of a drill or a lesson."""
    return tr(phrase("passed") if passed else phrase("FAILED"))


def need_terminal(mend: Phrase) -> None:
    from tui.cli.window import in_a_browser

    if not (in_a_browser() or (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())):
        raise BadInput(
            phrase("a panel needs a terminal, and there is none here. {mend}", mend=mend)
        )


async def show_panel(driver: "Driver", post: str, muted: bool, *, outlive: bool = False) -> None:
    """With no post, the whole line."""
    from tui.app import PanelApp
    from tui.cli.window import show

    await show(PanelApp(driver, post, muted=muted), outlive=outlive)


def joining(plan: "Plan", access: "Access") -> dict[str, str]:
    """The environment in which another blocktel finds this line. Arguments would show in ps."""
    own = {
        "BROKER": access.url(secret=True),
        "KEY": access.key,
        "CA_FILE": access.ca_file,
        "LINE": plan.name,
        "LANG": language(),
    }
    return {**os.environ, **{f"BLOCKTEL_{name}": value for name, value in own.items()}}


@contextmanager
def recorder(record: str | None) -> Iterator[Callable[["Driver"], AbstractContextManager[None]]]:
    """Checks the file first, so that a slip in its name costs nothing."""
    if record is None:
        yield lambda driver: nullcontext()
        return
    from line.record.recorder import recording
    from line.record.tape import Tape

    with closing(Tape(Path(record))) as tape:
        yield lambda driver: recording(driver, tape, warn)
