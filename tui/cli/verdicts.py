"""What `blocktel prove` prints. Its CSV and JSON are in English, for programs."""

import textwrap
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from line.plan.model import Plan
from line.proof import proof
from line.proof.conduct import RULES
from line.proof.failures import EFFECTS, Mode
from line.proof.model import Bounds
from line.proof.proof import Searched
from line.proof.stretch import Stretch
from post.phrases import Argument, Phrase, phrase, plural
from post.systems import SYSTEMS
from tui.cli.columns import padded, width_of
from tui.language import tr

FORMAT = 1
Tell = Callable[[str], None]
Table = list[tuple[Mode, Path | None]]
_HAZARDS = {
    "following": phrase("following"),
    "head-on": phrase("head-on"),
    "collision": phrase("collision"),
}
_ASSUMED = phrase(
    "Signallers work any control at any moment. Any code may be delayed or lost, but a wire keeps "
    "its order. Trains are points, and may wait anywhere."
)
_TIMERS = phrase("Any timer may run out at any moment.")
_GUARDED_TIMERS = phrase(
    "Any timer may run out at any moment, but those of the test and the reply outlast the codes "
    "in flight."
)


def wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(text, 100, initial_indent=first, subsequent_indent=rest or first)


def grouped(number: int) -> Argument:
    """In threes, with whatever the reader's language puts between them."""
    thousands, units = divmod(number, 1000)
    if not thousands:
        return units
    return phrase("{thousands},{units}", thousands=grouped(thousands), units=str(units).zfill(3))


def _states(count: int) -> Phrase:
    return plural("{number} state", "{number} states", count, number=grouped(count))


def _nodes(count: int) -> Phrase:
    return plural("{number} node", "{number} nodes", count, number=grouped(count))


def _steps(count: int) -> Phrase:
    return plural("{number} step", "{number} steps", count, number=grouped(count))


def title_of(plan: Plan) -> Phrase:
    return phrase(
        "{line}: {track} track, {system}",
        line=plan.name,
        track=Phrase(plan.track),
        system=SYSTEMS[plan.system].title,
    )


def heading(plan: Plan, bounds: Bounds, rules: dict[str, bool], tell: Tell) -> None:
    tell(tr(title_of(plan)) + "\n\n" + tr(phrase("Rules assumed:")))
    for name, kept in rules.items():
        tell(wrap(tr(RULES[name] if kept else phrase("DROPPED")), f"  {name:18}", " " * 20))
    limits = phrase(
        "Bounds: {posts} posts; in each stretch, {trains} and at most {signals} in flight.",
        posts=len(plan.posts),
        trains=plural("{count} train", "{count} trains", bounds.trains),
        signals=plural("{count} signal", "{count} signals", bounds.in_flight),
    )
    timers = _GUARDED_TIMERS if plan.apparatus(0).design.guards else _TIMERS
    tell("\n" + wrap(" ".join(map(tr, (limits, _ASSUMED, timers)))) + "\n")


def so_far(searching: Stretch, nodes: int) -> Phrase:
    return phrase("{stretch}: {nodes}", stretch=searching.title, nodes=_nodes(nodes))


def stretch(searched: Searched, tell: Tell) -> None:
    found, width = searched.finding, max(width_of(tr(each)) for each in proof.VERDICTS)
    counts = phrase(
        "{stretch}: {states} in {nodes}",
        stretch=searched.stretch.title,
        states=_states(found.states),
        nodes=_nodes(found.nodes),
    )
    tell(f"  {padded(tr(searched.verdict), width)}  {tr(counts)}")


def outcome(searched: list[Searched], verdict: str, drill: Path | None, tell: Tell) -> None:
    states, hazard = _states(sum(each.finding.states for each in searched)), searched[-1].hazard
    work = phrase(
        "Work done: {steps} between {nodes}. Each node is a set of states.",
        steps=_steps(sum(each.finding.steps for each in searched)),
        nodes=_nodes(sum(each.finding.nodes for each in searched)),
    )
    tell(f"\n{tr(work)}")
    if verdict == "safe":
        last = phrase("SAFE within these bounds: no hazard in {states}.", states=states)
    elif verdict == "hazard" and hazard:
        found = phrase(
            "HAZARD ({kind}), found in {states}. A shortest story:",
            kind=_HAZARDS[hazard.kind],
            states=states,
        )
        tell(f"\n{tr(found)}\n")
        tell_story(hazard.story, tell)
        last = how_to_see(drill)
    elif any(each.hazard for each in searched):
        last = phrase(
            "NOT PROVED: the search found a hazard that the simulator does not reproduce."
        )
    else:
        last = phrase(
            "NOT PROVED: the search hit its limit after {states}. Raise --limit.", states=states
        )
    tell(f"\n{tr(last)}")


def tell_story(story: Sequence[Phrase], tell: Tell) -> None:
    for number, text in enumerate(story, 1):
        tell(wrap(tr(text), f"  {number:2}. ", " " * 6))


def how_to_see(drill: Path | None) -> Phrase:
    if drill:
        return phrase("To see it: blocktel run {drill} -v", drill=str(drill))
    return phrase("Add --out DIR for its drill.")


def print_table(table: Table, written: bool, tell: Tell) -> None:
    heads = phrase("Fault"), phrase("Effect"), phrase("Drill") if written else phrase("Hazard")
    rows = [[tr(head) for head in heads]]
    for mode, drill in sorted(table, key=lambda row: EFFECTS.index(row[0].effect)):
        detail = drill or (tr(_HAZARDS[mode.hazard.kind]) if mode.hazard else "")
        rows.append([mode.fault, tr(mode.effect), str(detail)])
    first, second = max(width_of(row[0]) for row in rows), max(width_of(tr(e)) for e in EFFECTS)
    tell("")
    for fault, effect, last in rows:
        tell(f"{padded(fault, first)}  {padded(effect, second)}  {last}".rstrip())
    counts = Counter(mode.effect for mode, _ in table)
    totals = ", ".join(tr(counted(effect, counts[effect])) for effect in EFFECTS if counts[effect])
    summary = plural(
        "{count} single fault: {totals}.",
        "{count} single faults: {totals}.",
        len(table),
        totals=totals,
    )
    tell(f"\n{tr(summary)}")


def counted(effect: str, count: int) -> Phrase:
    return {
        "harmless": plural("{count} harmless", "{count} harmless", count),
        "stops traffic": plural("{count} stops traffic", "{count} stops traffic", count),
        "dangerous": plural("{count} dangerous", "{count} dangerous", count),
        "not proved": plural("{count} not proved", "{count} not proved", count),
    }[effect]


def rows_of(table: Table) -> list[dict[str, str]]:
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
                "stretch": str(each.stretch.title),
                "verdict": each.verdict,
                "states": each.finding.states,
                "nodes": each.finding.nodes,
                "steps": each.finding.steps,
            }
            for each in searched
        ],
        "hazard": hazard
        and {"kind": hazard.kind, "story": [*map(str, hazard.story)], "drill": str(drill or "")},
        "faults": rows_of(table),
    }
