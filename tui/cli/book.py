"""blocktel book."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from line.driver import NoAnswer
from post.phrases import phrase
from post.signaller.books import Entry, book_name
from post.views import clock_text
from post.words import BadInput
from tui.book_tables import tables_of
from tui.cli import options
from tui.cli.columns import padded, width_of
from tui.cli.terminal import say, warn

if TYPE_CHECKING:
    from line.net.transport.access import Access

FORMAT = 1
_FIELDS = ("book", "line", "call_number", "what", "train", "answer", "answer_number", "text")


def book(
    name: options.PostName,
    as_csv: Annotated[bool, Option("--csv", help="Print CSV, for a spreadsheet.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print JSON, for a program.")] = False,
    lang: options.Lang = None,
    state_dir: options.StateDir = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Print a post's block books and register, from the running post or from its store."""
    from line.net.processes.running import run
    from line.net.storage.store import stored_books
    from line.net.transport.access import read_access
    from line.plan.booked import DAY_S
    from tui.cli.spreadsheet import print_csv

    if as_csv and as_json:
        raise BadInput(phrase("--csv and --json are two formats. Choose one."))
    try:
        entries = run(_ask(read_access(broker, key, ca_file), line, name))
    except NoAnswer:
        stored = stored_books(Path(state_dir) if state_dir else None, line, name)
        if stored is None:
            raise
        warn(phrase("{post} is not running. These are the books in its store.", post=name))
        entries = stored
    # Only a cabin has books for several lines, so a post's columns are as they always were.
    names = (*_FIELDS, "on") if any(entry.on for entry in entries) else _FIELDS
    records = [
        {"day": int(e.time // DAY_S) + 1, "time": clock_text(e.time), **_fields(e, names)}
        for e in entries
    ]
    if as_json:
        say(json.dumps({"format": FORMAT, "entries": records}, indent=2))
    elif as_csv:
        filled = (["" if cell is None else cell for cell in each.values()] for each in records)
        print_csv([("day", "time", *names), *filled])
    else:
        _print(name, entries)


async def _ask(access: "Access", line: str | None, name: str) -> list[Entry]:
    from line.net.live import watch_line
    from line.net.transport.discovery import ASKING_S, find_plan

    plan = await find_plan(access, line, ASKING_S)
    known = plan.names[plan.index(name)]
    async with watch_line(plan, access, [known]) as live:
        return await live.books(known)


def _fields(entry: Entry, names: tuple[str, ...]) -> dict[str, object]:
    return {
        **{name: getattr(entry, name) or None for name in names},
        "book": book_name(entry.book),
    }


def _print(name: str, entries: list[Entry]) -> None:
    if not entries:
        say(phrase("The books of {post} are empty.", post=name))
    for place, (title, headings, rows) in enumerate(tables_of(entries)):
        table = [headings, *rows]
        widths = [max(map(width_of, column)) for column in zip(*table, strict=True)]
        say("\n" * bool(place) + title)
        for row in table:
            say("  " + "  ".join(map(padded, row, widths)).rstrip())
