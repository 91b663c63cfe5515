"""blocktel locking."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from line import bundled
from post.phrases import both, phrase, plural
from post.words import BadInput, pick
from tui.cli import options
from tui.cli.prove import NOT_PROVED
from tui.cli.terminal import say, warn
from tui.language import tr

if TYPE_CHECKING:
    from line.locking.documents import Documents
    from line.plan.model import Plan
    from post.station.locks import Locking
    from post.station.station import Station

PARTS = ("plan", "programme", "incompatibilities", "diagram", "british", "order", "findings")
_OF_TRACKS = ("plan", "incompatibilities", "order")
_MOST_DRILLS = 20


def _offered(incomplete: str) -> list[str]:
    return [n for s in (bundled.LINES, bundled.FRAMES) for n in options.offering(s)(incomplete)]


def locking(
    file: Annotated[
        str,
        Argument(
            help="A network file, a .locking file, or the name of a bundled one.",
            autocompletion=_offered,
        ),
    ],
    station: Annotated[
        str | None, Argument(help="One station or cabin. The default is all.")
    ] = None,
    british: Annotated[
        bool, Option("--british", help="Give the locks as released by, locks, locks both ways.")
    ] = False,
    only: Annotated[
        str | None, Option(metavar="PART", help=f"Print one of: {', '.join(PARTS)}.")
    ] = None,
    as_csv: Annotated[
        bool, Option("--csv", help="Print one part as CSV. The default is the diagram.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print everything as JSON.")] = False,
    as_table: Annotated[
        bool, Option("--table", help="Print the locks as a table to edit by hand.")
    ] = False,
    out: Annotated[
        str | None, Option(metavar="FILE.html", help="Write everything as one page to print.")
    ] = None,
    drills: Annotated[
        str | None,
        Option(metavar="DIR", help="Write drills there that set incompatible routes together."),
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Derive a station's locking from its tracks, or check a table written by hand."""
    from line.locking.documents import documents_of
    from tui.cli import locking_data, locking_text
    from tui.cli.spreadsheet import print_csv

    _check_options({"--csv": as_csv, "--json": as_json, "--table": as_table}, only, out)
    part = pick(only, PARTS, phrase("document")) if only is not None else None
    path, plan, subjects = _load(file, station)
    if plan is None and part in _OF_TRACKS:
        raise BadInput(phrase("a .locking file has no tracks or routes. Choose another --only."))
    if as_csv and part == "plan":
        raise BadInput(phrase("the plan is a drawing, not a table. Choose another --only."))
    if as_table and plan:
        _check_table(subjects)
    if out is not None:
        _check_page(Path(out), path)

    documents = [documents_of(each, path.stem) for each in subjects]
    for_programs = as_csv or as_json or as_table
    if as_json:
        say(json.dumps(locking_data.as_data(documents), indent=2))
    elif as_csv:
        print_csv(locking_data.as_rows(documents, part or ("british" if british else "diagram")))
    elif as_table:
        say(locking_data.as_table(documents[0]))
    else:
        unwanted = ("programme", "diagram") if british else ("british",)
        usual = ["findings"] if out else [each for each in PARTS if each not in unwanted]
        locking_text.show(documents, [part] if part else usual)

    tell = warn if for_programs else say
    if out is not None:
        _write_page(Path(out), documents)
        tell(phrase("Wrote {file}.", file=out))
    if drills is not None:
        tell(_write_drills(plan, documents, Path(drills)))
    elif not for_programs and any(each.findings.together for each in documents):
        say(phrase("To have the pulls written as drills, add --drills DIR."))
    if (as_csv or as_table or part) and part != "findings":
        _mention_faults(documents)
    if any(each.findings.faulty for each in documents):
        raise Exit(1)
    raise Exit(0 if all(each.findings.complete for each in documents) else NOT_PROVED)


def _check_options(formats: dict[str, bool], only: str | None, out: str | None) -> None:
    given = [name for name, wanted in formats.items() if wanted]
    if only is not None and given != ["--csv"]:
        given.append("--only")
    if given[1:]:
        raise BadInput(phrase("{options} do not go together. Choose one.", options=both(given)))
    if out is not None and Path(out).suffix.lower() not in (".html", ".htm"):
        raise BadInput(phrase("{file}: --out writes a web page. End it in .html.", file=out))


def _check_table(subjects: "list[Station | Locking]") -> None:
    from post.station.station import Station

    plans = {each.name: each.plan for each in subjects if isinstance(each, Station)}
    if len(plans) > 1:
        said = phrase("--table prints one station. Name one of {names}.", names=both(plans))
        raise BadInput(said)
    for name in (name for name, each in plans.items() if each.cabins[1:]):
        said = phrase(
            "{station} has several cabins, and takes no table written by hand. Use --csv instead.",
            station=name,
        )
        raise BadInput(said)


def _load(file: str, station: str | None) -> "tuple[Path, Plan | None, list[Station | Locking]]":
    from line.plan.locking_table import find_frame, load_frame
    from line.plan.reader import load_plan
    from post.station.station import station_of

    if path := find_frame(file):
        if station is not None:
            said = phrase('a .locking file is one frame. Leave out "{word}".', word=station)
            raise BadInput(said)
        return path, None, [load_frame(path)]
    plan = load_plan(file)
    stations = {
        each.name: [station_of(each, place) for place in range(len(each.cabin_names))]
        for each in plan.stations
    }
    if not stations:
        said = phrase(
            "{line} has no station with a lever frame. Give a network, such as junction, or a "
            ".locking file.",
            line=plan.name,
        )
        raise BadInput(said)
    cabins = [each for own in stations.values() for each in own]
    if station is not None:
        named = {each.cabin_name: [each] for each in cabins} | stations
        cabins = named[pick(station, named, phrase("station"))]
    return bundled.LINES.find(file), plan, [*cabins]


def _check_page(page: Path, source: Path) -> None:
    """First, so that a slip in its name does not cost a long search."""
    from line.wholefile import explained, try_writing

    with explained(page):
        if page.exists() and page.samefile(source):
            said = phrase("{file}: is the file being read. Name another to write.", file=str(page))
            raise BadInput(said)
        try_writing(page)


def _write_page(path: Path, documents: "list[Documents]") -> None:
    from line.wholefile import explained, write_whole
    from tui.locking.page import page

    with explained(path):
        write_whole(path, page(documents).encode())


def _write_drills(plan: "Plan | None", documents: "list[Documents]", folder: Path) -> str:
    from line.locking.drills import write_drills

    faults = [(d.station, each) for d in documents if d.station for each in d.findings.together]
    if plan is None or not faults:
        return tr(phrase("No incompatible routes were set together, so no drill was written."))
    paths = write_drills(plan, faults[:_MOST_DRILLS], folder)
    said = plural(
        "Wrote {count} drill. Try: blocktel run {file}",
        "Wrote {count} drills. Try: blocktel run {file}",
        len(paths),
        file=str(paths[0]),
    )
    return tr(said)


def _mention_faults(documents: "list[Documents]") -> None:
    """For output that has no place for them."""
    for each in documents:
        if faults := each.findings.faults():
            said = phrase(
                "{where}: {fault} For all findings, use --only findings.",
                where=each.name,
                fault=faults[0],
            )
            warn(f"blocktel: {tr(said)}")
