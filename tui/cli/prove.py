"""blocktel prove."""

import json
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from line.causes import cause_of
from post.phrases import Phrase, phrase
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import say, warn
from tui.language import tr

NOT_PROVED = 4
_STATUS = {"safe": 0, "hazard": 1, "not proved": NOT_PROVED}


def prove(
    line: options.Line,
    trains: Annotated[
        int | None,
        Option(min=1, max=50, metavar="N", help="Trains to search with: 3, or 2 with --faults."),
    ] = None,
    without: Annotated[
        list[str] | None, Option(metavar="RULE", help="Drop a rule of conduct. May be repeated.")
    ] = None,
    faults: Annotated[
        int, Option(min=0, max=1, metavar="N", help="With 1, try every single fault.")
    ] = 0,
    out: Annotated[
        str | None, Option(metavar="DIR", help="Write a drill there for each hazard.")
    ] = None,
    in_flight: Annotated[
        int, Option(min=1, max=6, metavar="N", help="The most codes under way at once.")
    ] = 2,
    limit: Annotated[
        int, Option(min=1, metavar="NODES", help="Give up a stretch after so many nodes.")
    ] = 5_000_000,
    whole: Annotated[
        bool, Option("--whole", help="Search a double line whole, not three posts at a time.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    as_csv: Annotated[bool, Option("--csv", help="Print the failure-mode table as CSV.")] = False,
    lang: options.Lang = None,
) -> None:
    """Search every ordering of events for a hazard, on the circuits that the posts run."""
    from line.plan.reader import load_plan
    from line.proof import conduct
    from line.proof.model import Bounds
    from tui.cli.proving import Asked, prove_line
    from tui.cli.spreadsheet import print_csv

    if as_csv and (as_json or not faults):
        raise BadInput(
            phrase("--csv prints the failure-mode table. Add --faults 1, and drop --json.")
        )
    bounds = Bounds(trains or 3 - faults, in_flight, limit, conduct.dropped(without or ()))
    plan = load_plan(line)
    tell = _nothing if as_json or as_csv else say
    asked = Asked(bounds, bool(faults), whole, _folder(out), tell)
    if plan.lines:
        from tui.cli.proving_networks import prove_network

        proved = prove_network(plan, asked)
    else:
        proved = prove_line(plan, asked, set())
    if as_json:
        say(json.dumps(proved.data, indent=2))
    elif as_csv:
        if rows := proved.faults:
            print_csv([list(rows[0]), *(list(row.values()) for row in rows)])
        if proved.verdict != "safe":
            said = phrase(
                "with no fault at all the verdict is: {verdict}. Run it without --csv.",
                verdict=Phrase(proved.verdict),
            )
            warn("blocktel: " + tr(said))
    raise Exit(_STATUS[proved.worst])


def _nothing(text: str) -> None:
    """Standard output is kept for the data."""


def _folder(out: str | None) -> Path | None:
    """Made first, so that a slip in its name does not cost a long search."""
    if out is None:
        return None
    try:
        Path(out).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise BadInput(
            phrase(
                "{path}: cannot be made: {cause}. Choose another --out.",
                path=out,
                cause=cause_of(error),
            )
        ) from None
    return Path(out)
