"""What `blocktel prove` prints."""

import textwrap
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from line.plan.model import Plan
from line.proof import proof
from line.proof.conduct import RULES
from line.proof.failures import EFFECTS, Mode
from line.proof.model import Bounds
from line.proof.proof import Searched
from post.systems import SYSTEMS
from tui.cli.columns import padded, width_of
from tui.cli.spreadsheet import print_csv
from tui.cli.terminal import say

FORMAT = 1
_ASSUMED = (
    "Signallers work any control at any moment. Any code may be delayed or lost, but a wire keeps "
    "its order. Trains are points, and may wait anywhere. Any timer may run out at any moment"
)
_GUARDS = ", but those of the test and the reply outlast the codes in flight"


def _wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(text, 100, initial_indent=first, subsequent_indent=rest or first)


def heading(
    plan: Plan, bounds: Bounds, rules: dict[str, bool], tell: Callable[[str], None]
) -> None:

    tell(f"{plan.name}: {plan.track} track, {SYSTEMS[plan.system].title}\n\nRules assumed:")
    for name, kept in rules.items():
        text = RULES[name] if kept else "DROPPED"
        tell(_wrap(text, f"  {name:18}", " " * 20))
    guards = _GUARDS if plan.apparatus(0).design.guards else ""
    limits = (
        f"Bounds: {len(plan.posts)} posts; in each stretch, {bounds.trains} trains and at most "
        f"{bounds.in_flight} signals in flight. {_ASSUMED}{guards}."
    )
    tell(f"\n{_wrap(limits)}\n")


def outcome(
    searched: list[Searched], verdict: str, drill: Path | None, tell: Callable[[str], None]
) -> None:
    states, hazard = sum(each.finding.states for each in searched), searched[-1].hazard
    if verdict == "safe":
        tell(f"\nSAFE within these bounds: no hazard in {states:,} states.")
    elif verdict == "hazard" and hazard:
        tell(f"\nHAZARD ({hazard.kind}), found in {states:,} states. A shortest story:\n")
        for number, text in enumerate(hazard.story, 1):
            tell(_wrap(text, f"  {number:2}. ", " " * 6))
        tell(f"\nTo see it: blocktel run {drill} -v" if drill else "\nAdd --out DIR for its drill.")
    elif any(each.hazard for each in searched):
        tell("\nNOT PROVED: the search found a hazard that the simulator does not reproduce.")
    else:
        tell(f"\nNOT PROVED: the search hit its limit after {states:,} states. Raise --limit.")


Table = list[tuple[Mode, Path | None]]


def print_table(table: Table, written: bool) -> None:
    width = max(width_of(mode.fault) for mode, _ in table)
    say(f"\n{'Fault':{width}}  {'Effect':13}  {'Drill' if written else 'Hazard'}")
    for mode, drill in sorted(table, key=lambda row: EFFECTS.index(row[0].effect)):
        detail = drill or (mode.hazard.kind if mode.hazard else "")
        say(f"{padded(mode.fault, width)}  {mode.effect:13}  {detail}".rstrip())
    counts = Counter(mode.effect for mode, _ in table)
    totals = ", ".join(f"{counts[effect]} {effect}" for effect in EFFECTS if counts[effect])
    say(f"\n{len(table)} single faults: {totals}.")


def _rows(table: Table) -> list[dict[str, str]]:
    return [
        {
            "fault": mode.fault,
            "part": mode.part,
            "effect": mode.effect,
            "hazard": mode.hazard.kind if mode.hazard else "",
            "drill": str(drill or ""),
        }
        for mode, drill in table
    ]


def print_table_as_csv(table: Table) -> None:
    rows = _rows(table)
    print_csv([list(rows[0]), *(list(row.values()) for row in rows)])


def as_data(
    plan: Plan,
    bounds: Bounds,
    rules: dict[str, bool],
    searched: list[Searched],
    drill: Path | None,
    table: Table,
) -> dict[str, object]:

    hazard = searched[-1].hazard if proof.verdict(searched) == "hazard" else None
    return {
        "format": FORMAT,
        "line": plan.name,
        "verdict": proof.verdict(searched),
        "rules": rules,
        "bounds": {
            "posts": len(plan.posts),
            "trains": bounds.trains,
            "in_flight": bounds.in_flight,
        },
        "stretches": [
            {
                "stretch": each.stretch.title,
                "verdict": each.verdict,
                "states": each.finding.states,
                "nodes": each.finding.nodes,
            }
            for each in searched
        ],
        "hazard": hazard
        and {"kind": hazard.kind, "story": hazard.story, "drill": str(drill or "")},
        "faults": _rows(table),
    }
