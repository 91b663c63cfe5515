"""What the commands print, and the panel that some of them open."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from post.views import ON_THE_WIRE, Event
from post.words import BadInput
from tui.language import language, tr

if TYPE_CHECKING:
    from line.driver import Driver
    from line.net.access import Access
    from line.plan.model import Plan


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """Text from a file or the network must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def print_event(event: Event) -> None:
    if event.kind not in ON_THE_WIRE:
        say(str(replace(event, text=tr(event.text))))


def need_terminal(mend: str) -> None:
    in_a_browser = "web_driver" in os.environ.get("TEXTUAL_DRIVER", "")
    if not (in_a_browser or (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())):
        raise BadInput(f"a panel needs a terminal, and there is none here. {mend}")


async def show_panel(driver: "Driver", post: str, muted: bool) -> None:
    """With no post, the whole line."""
    from tui.app import PanelApp

    await PanelApp(driver, post, muted=muted).run_async()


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
    """Opens the file first, so that a slip in its name costs nothing."""
    if record is None:
        yield lambda driver: nullcontext()
        return
    from line.record.recorder import opened, recording

    with opened(Path(record)) as file:
        yield lambda driver: recording(driver, file, warn)
