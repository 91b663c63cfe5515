"""blocktel platforms."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from line import bundled
from post.phrases import either, phrase
from post.words import BadInput, pick
from tui.cli import options
from tui.cli.prove import NOT_PROVED
from tui.cli.terminal import printable, say, warn
from tui.language import tr

if TYPE_CHECKING:
    from rich.text import Text

    from line.plan.model import Plan
    from tui.platforms.study import Study


def platforms(
    file: Annotated[
        str,
        Argument(
            help="A network file, or the name of a bundled one.",
            autocompletion=options.offering(bundled.LINES),
        ),
    ],
    station: Annotated[
        str | None, Argument(help="A station. It may be left out if there is only one.")
    ] = None,
    fit: Annotated[
        str | None,
        Option(metavar="TRAIN", help='Name the tracks for one more, such as "from S at 08:20".'),
    ] = None,
    assign: Annotated[
        bool, Option("--assign", help="Give every train a track, or name those that cannot fit.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print everything as JSON.")] = False,
    out: Annotated[
        str | None, Option(metavar="FILE.html", help="Write everything as one page to print.")
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Draw a station's platform graph, with its conflicts."""
    from line.plan.reader import load_plan
    from line.wholefile import explained, write_whole
    from tui.platforms.data import as_data
    from tui.platforms.page import page

    plan = load_plan(file)
    name = _station(plan, station)
    if out is not None:
        _check_page(Path(out), bundled.LINES.find(file))
    study = _study(plan, name, fit, assign)
    if out is not None:
        with explained(Path(out)):
            write_whole(Path(out), page(study).encode())
    if as_json:
        say(json.dumps(as_data(study), indent=2))
    else:
        _print(_rows(study, with_graph=out is None))
    if out is not None:
        (warn if as_json else say)(phrase("Wrote {file}.", file=out))
    raise Exit(_status(study))


def _station(plan: "Plan", word: str | None) -> str:
    names = {name: s.name for s in plan.stations for name in (s.name, *s.cabin_names)}
    if not names:
        said = phrase(
            "{line} has no station with a track plan. Give a network, such as terminus-day.",
            line=plan.name,
        )
        raise BadInput(said)
    if word is None and plan.stations[1:]:
        each = either(each.name for each in plan.stations)
        raise BadInput(phrase("a graph is of one station. Name {stations}.", stations=each))
    return plan.stations[0].name if word is None else names[pick(word, names, phrase("station"))]


def _check_page(page: Path, source: Path) -> None:
    from line.wholefile import explained, try_writing

    if page.suffix.lower() not in (".html", ".htm"):
        raise BadInput(phrase("{file}: --out writes a web page. End it in .html.", file=str(page)))
    with explained(page):
        if page.exists() and page.samefile(source):
            said = phrase("{file}: is the file being read. Name another to write.", file=str(page))
            raise BadInput(said)
        try_writing(page)


def _study(plan: "Plan", station: str, fit: str | None, assigning: bool) -> "Study":
    from line.platforms.assignment import assign
    from line.platforms.booked import Day, booked_graph
    from line.platforms.fit import answers_for, read_wish
    from tui.platforms.study import Study

    day = Day(plan, station)
    wish = None if fit is None else read_wish(day, fit)
    found = assign(day.choices) if assigning else None
    workings = found.workings if found and found.workings else day.as_booked()
    answers = answers_for(day, workings, wish) if wish else None
    new = [each.working for each in answers or () if each.working and each.fits][:1]
    return Study(day, workings, booked_graph(day.station, [*workings, *new]), found, answers)


def _status(study: "Study") -> int:
    if study.answers is not None:
        return 0 if study.fits else 1
    if study.assignment and not study.assignment.decided:
        return NOT_PROVED
    return 1 if study.graph.conflicts else 0


def _rows(study: "Study", with_graph: bool) -> "Iterator[Text]":
    from rich.text import Text

    from tui.canvas import width_of
    from tui.cli.locking_layout import hanging, prose
    from tui.platforms import text

    title = tr(phrase("Platforms of {station}", station=study.graph.station))
    yield from prose(f"{title} · {' · '.join(map(tr, study.summary()))}", text.WIDTH, "", "bold")
    if with_graph and (starts := _strips(study)):
        yield from text.legend(study.graph)
        yield from text.drawn(study.graph, starts)
    for section in study.sections():
        yield Text()
        yield from prose(tr(section.title), text.WIDTH, "", "bold")
        indent = min(16, 4 + max((width_of(head) for head, _ in section.items), default=0))
        for head, said in section.items:
            rows = list(prose(tr(said), text.WIDTH - indent, ""))
            yield from hanging(Text(f"  {head}"), indent, rows)


def _strips(study: "Study") -> list[int]:
    """For a new train, only the time that it is there."""
    from tui.platforms.rows import HOUR_S, TICK_S, strips

    tried = [each.working for each in study.answers or () if each.working]
    if not tried:
        return strips(study.graph, HOUR_S)
    first = int(min(each.start for each in tried) // TICK_S - 2) * TICK_S
    return list(range(first, int(max(each.end for each in tried)), HOUR_S))[:24]


def _print(rows: "Iterator[Text]") -> None:
    from rich.console import Console

    console = Console() if sys.stdout.isatty() else None
    for row in rows:
        row.rstrip()
        row.plain = printable(row.plain)
        if console:
            console.print(row, soft_wrap=True)
        else:
            say(row.plain)
