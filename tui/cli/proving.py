"""Proving a line for `blocktel prove`, and telling of it on the way."""

import sys
import time
from pathlib import Path
from typing import NamedTuple

from line.plan.model import Plan
from line.proof import conduct, proof
from line.proof.model import Bounds
from post.phrases import Phrase, phrase
from tui.cli import verdicts
from tui.cli.terminal import printable
from tui.cli.verdicts import Table, Tell
from tui.language import tr


class Asked(NamedTuple):
    bounds: Bounds
    faults: bool
    whole: bool
    folder: Path | None
    tell: Tell


class Proved(NamedTuple):
    """Of a line, a station or a network."""

    verdict: str
    """With no fault."""
    faults: list[dict[str, str]]
    data: dict[str, object]
    repeated: bool = False
    """It is another line's, which has the same circuits."""

    @property
    def worst(self) -> str:
        """With any one fault, too."""
        as_verdicts = {"dangerous": "hazard", "not proved": "not proved"}
        found = (as_verdicts.get(row["effect"], "safe") for row in self.faults)
        return proof.worst([self.verdict, *found])


class Progress:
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


def prove_line(plan: Plan, asked: Asked, taken: set[Path | None], prefix: str = "") -> Proved:
    """`taken` has the drills written so far, and gains its own. Their names begin with `prefix`."""
    bounds, folder, tell = asked.bounds, asked.folder, asked.tell
    guardless = proof.prepared(plan, bounds)
    rules = {name: name not in bounds.without for name in conduct.relevant(plan)}
    verdicts.heading(plan, bounds, rules, tell)

    searched, progress = [], Progress()
    for each in proof.prove(
        plan, bounds, whole=asked.whole, report=lambda *so_far: progress(verdicts.so_far(*so_far))
    ):
        progress.clear()
        searched.append(each)
        verdicts.stretch(each, tell)
    verdict, hazard, drill = proof.verdict(searched), searched[-1].hazard, None
    if hazard and folder and verdict == "hazard":
        taken.add(drill := hazard.write(folder, f"{prefix}hazard", taken))
    verdicts.outcome(searched, verdict, drill, tell)

    table: Table = []
    if asked.faults and verdict == "safe":
        table = _failure_modes(guardless, asked, taken, prefix)
        verdicts.print_table(table, bool(folder), tell)
    data = verdicts.as_data(plan, bounds, rules, searched, drill, table)
    return Proved(verdict, verdicts.rows_of(table), data)


def _failure_modes(plan: Plan, asked: Asked, taken: set[Path | None], prefix: str) -> Table:
    from line.proof import failures

    tried, progress = failures.failures(plan), Progress()
    table: Table = []
    for mode in failures.modes(plan, asked.bounds, tried, None):
        drill = None
        if mode.hazard and asked.folder:
            taken.add(drill := mode.hazard.write(asked.folder, prefix + mode.fault, taken))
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
