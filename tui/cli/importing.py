"""import."""

import os
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from line.wholefile import explained, try_writing, write_new
from post.phrases import Phrase, phrase, plural
from post.words import BadInput, quoted
from tui.cli.options import Lang
from tui.cli.terminal import say, warn
from tui.language import tr


class _ProgressLine:
    """On standard error: one line that changes on a terminal, and elsewhere one now and then."""

    def __init__(self) -> None:
        self._live = bool(sys.stderr and sys.stderr.isatty())
        self._next, self._shown = time.monotonic() + 0.5, False

    def __call__(self, doing: Phrase, share: float) -> None:
        if time.monotonic() < self._next:
            return
        self._next = time.monotonic() + (0.2 if self._live else 5.0)
        text = f"{tr(doing)}… {share:.0%}"
        if self._live:
            self._shown = True
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
        else:
            warn(text)

    def close(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def import_(
    file: Annotated[
        str, Argument(help="A GTFS feed (zip or folder), or a grid: CSV, .xls, .xlsx or .ods.")
    ],
    out: Annotated[
        str, Option(metavar="LINE.toml", help="The line file to write. It must not exist yet.")
    ] = "line.toml",
    route: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A feed's route, by name or id. Repeat it to join several."),
    ] = None,
    date: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="A feed's day.")] = None,
    sheet: Annotated[
        str | None,
        Option(
            metavar="NAME", help="A sheet's name or number. The default is the first with times."
        ),
    ] = None,
    track: Annotated[str, Option(metavar="double|single", help="The line's track.")] = "double",
    system: Annotated[str, Option(metavar="NAME", help="The line's block system.")] = "bmu-coded",
    trial: Annotated[
        bool | None,
        Option(
            "--trial/--no-trial",
            help="Have robots try the whole day, or none of it. By default they try a short day, "
            "and the start of a long one.",
        ),
    ] = None,
    lang: Lang = None,
) -> None:
    """Write a line file from a real timetable."""
    from line.importing.importer import import_timetable
    from line.importing.sources import Choice

    exists = BadInput(
        phrase("{file}: exists already, and was left alone. Name another file.", file=out)
    )
    if os.path.lexists(out):
        raise exists
    with explained(out):
        try_writing(Path(out))
    choice = Choice(route or (), date, sheet)
    with closing(_ProgressLine()) as progress:
        text, plan, notes = import_timetable(
            Path(file), choice, track, system, words=tr, progress=progress, trial=trial
        )
    with explained(out):
        try:
            write_new(Path(out), text.encode())
        except FileExistsError:
            raise exists from None
    say(
        phrase(
            "{name}: {km} km, with {posts}, {halts} and {trains}.",
            name=plan.name,
            km=f"{abs(plan.posts[-1].km - plan.posts[0].km):.3f}".rstrip("0").rstrip("."),
            posts=plural("{count} post", "{count} posts", len(plan.posts)),
            halts=plural("{count} halt", "{count} halts", len(plan.halts)),
            trains=plural("{count} train", "{count} trains", len(plan.trains)),
        )
    )
    for title, said in notes.titled():
        say(title)
        for each in said:
            say(f"  {tr(each)}")
    say(phrase("Wrote {file}. Edit it, then try: blocktel demo {file}", file=quoted(out)))
