"""blocktel prove."""

import json
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from line.causes import cause_of
from post.phrases import Phrase, phrase
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import printable, say, warn
from tui.language import tr

if TYPE_CHECKING:
    from line.plan.model import Plan
    from line.proof.model import Bounds
    from tui.cli.verdicts import Table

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
    from line.proof import conduct, proof
    from line.proof.model import Bounds
    from tui.cli import verdicts

    if as_csv and (as_json or not faults):
        raise BadInput(
            phrase("--csv prints the failure-mode table. Add --faults 1, and drop --json.")
        )
    bounds = Bounds(trains or 3 - faults, in_flight, limit, conduct.dropped(without or ()))
    plan = load_plan(line)
    if plan.lines:
        said = phrase(
            "{line} is a network, and only a line on its own can be proved. To prove the block "
            "of one of its lines, give that a line file of its own.",
            line=plan.name,
        )
        raise BadInput(said)
    folder = _folder(out)
    guardless, tell = proof.prepared(plan, bounds), say if not (as_json or as_csv) else _nothing
    rules = {name: name not in bounds.without for name in conduct.relevant(plan)}
    verdicts.heading(plan, bounds, rules, tell)

    searched, progress = [], _Progress()
    for each in proof.prove(
        plan, bounds, whole=whole, report=lambda *so_far: progress(verdicts.so_far(*so_far))
    ):
        progress.clear()
        searched.append(each)
        verdicts.stretch(each, tell)
    verdict, hazard = proof.verdict(searched), searched[-1].hazard
    drill = hazard.write(folder, "hazard") if hazard and folder and verdict == "hazard" else None
    verdicts.outcome(searched, verdict, drill, tell)

    table = _failure_modes(guardless, bounds, folder) if faults and verdict == "safe" else []
    if as_json:
        say(json.dumps(verdicts.as_data(plan, bounds, rules, searched, drill, table), indent=2))
    elif as_csv and table:
        verdicts.print_table_as_csv(table)
    elif as_csv:
        said = phrase(
            "with no fault at all the verdict is: {verdict}. Run it without --csv.",
            verdict=Phrase(verdict),
        )
        warn("blocktel: " + tr(said))
    elif table:
        verdicts.print_table(table, bool(folder))
    effects = {mode.effect for mode, _ in table}
    raise Exit(
        1
        if "dangerous" in effects
        else _STATUS["not proved" if "not proved" in effects else verdict]
    )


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


class _Progress:
    """On standard error: in place on a terminal, and now and then anywhere else."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._pause = 0.2 if self._live else 10.0
        self._due = time.monotonic() + self._pause

    def __call__(self, text: Phrase) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + self._pause
            shown = printable("  " + tr(phrase("searching: {what}", what=text)))
            print(f"\r{shown[:79]}\x1b[K" if self._live else f"{shown}\n", end="", file=sys.stderr)
            sys.stderr.flush()

    def clear(self) -> None:
        if self._live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _failure_modes(plan: "Plan", bounds: "Bounds", folder: Path | None) -> "Table":
    from line.proof import failures

    tried, progress = failures.failures(plan), _Progress()
    table: Table = []
    for mode in failures.modes(plan, bounds, tried, None):
        taken = {drill for _, drill in table}
        drill = mode.hazard.write(folder, mode.fault, taken) if mode.hazard and folder else None
        table.append((mode, drill))
        progress(
            phrase(
                "fault {number} of {count}, {fault}",
                number=len(table),
                count=len(tried),
                fault=mode.fault,
            )
        )
    progress.clear()
    return table
