"""What `blocktel prove` prints of a station. Its CSV and JSON are in English, for programs."""

from pathlib import Path
from typing import NamedTuple

from line.proof.network import ProvedStation
from line.proof.station.results import Finding
from line.proof.station.rules import rules_of
from line.proof.witness import Witness
from post.phrases import Phrase, phrase, plural
from post.station.station import Station
from tui.cli.columns import padded, width_of
from tui.cli.verdicts import Tell, counted, grouped, how_to_see, tell_story, wrap
from tui.language import tr

_KINDS = {
    "collision": phrase("collision"),
    "wrong-points": phrase("wrong points"),
    "unbolted": phrase("unbolted points"),
    "moved-points": phrase("moved points"),
    "unclosed-gate": phrase("crossing or bridge not closed"),
    "open-gate": phrase("crossing or bridge opened"),
    "no-route": phrase("no route"),
    "no-block": phrase("no block"),
    "no-slot": phrase("no slot"),
    "setting-back": phrase("train being set back"),
    "distant": phrase("false distant"),
    "aspect": phrase("false aspect"),
}


class FaultRow(NamedTuple):
    finding: Finding
    hazard: Witness
    drill: Path | None

    @property
    def effect(self) -> str:
        return "dangerous" if self.hazard.confirmed else "not proved"


def heading(station: Station, tell: Tell) -> None:
    title = phrase("Station {station}", station=station.name)
    tell(f"{tr(title)}\n\n{tr(phrase('Rules assumed:'))}")
    for rule in rules_of(station):
        tell(wrap(tr(rule), "  - ", "    "))
    free = phrase(
        "The signaller works any lever at any moment, and each line's instrument may do anything. "
        "There is no bound on trains or on time."
    )
    tell("\n" + wrap(tr(free)) + "\n")


def outcome(proved: ProvedStation, drill: Path | None, tell: Tell) -> None:
    found, hazard = proved.found, proved.hazard
    for warning in found.warnings:
        tell(wrap(tr(phrase("Warning: {what}.", what=warning)), "  ", "    "))
    for doubt in found.unproved:
        tell(wrap(tr(phrase("Neither ruled out nor reached: {what}.", what=doubt)), "  ", "    "))
    if found.warnings or found.unproved:
        tell("")
    tell(wrap(tr(_work(proved))))
    if hazard and hazard.confirmed:
        tell(tr(phrase("HAZARD ({kind}). A story:", kind=_KINDS[hazard.kind])) + "\n")
        tell_story(hazard.story, tell)
        tell("\n" + tr(how_to_see(drill)))
    elif hazard:
        said = phrase(
            "NOT PROVED: the solver found a danger that the simulator does not reproduce."
        )
        tell(tr(said) + "\n")
        tell_story(hazard.story, tell)
    elif proved.verdict == "safe":
        tell(tr(phrase("SAFE under these rules: no danger in any state that it can reach.")))
    elif found.unproved:
        tell(tr(phrase("NOT PROVED: some dangers could not be ruled out.")))
    else:
        tell(tr(phrase("No danger that a lock could keep away is ever reached.")))
    for why in found.unlocked:
        tell(wrap(tr(phrase("NOT PROVED: {why}.", why=why))))


def _work(proved: ProvedStation) -> Phrase:
    found = proved.found
    return phrase(
        "Work done: {questions} to the solver, for {dangers} over {levers} and {routes}.",
        questions=plural(
            "{number} question",
            "{number} questions",
            found.questions,
            number=grouped(found.questions),
        ),
        dangers=plural(
            "{number} danger", "{number} dangers", found.dangers, number=grouped(found.dangers)
        ),
        levers=plural("{count} lever", "{count} levers", found.levers),
        routes=plural("{count} route", "{count} routes", found.routes),
    )


def print_table(proved: ProvedStation, table: list[FaultRow], written: bool, tell: Tell) -> None:
    """Only the faults that can lead to a danger have a row."""
    heads = phrase("Fault"), phrase("Effect"), phrase("Drill") if written else phrase("Hazard")
    rows = [[tr(head) for head in heads]] * bool(table)
    for row in table:
        detail = row.drill or tr(_KINDS[row.hazard.kind])
        rows.append([row.finding.label, tr(row.effect), str(detail)])
    tell("")
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    for fault, effect, last in rows:
        tell(f"{padded(fault, widths[0])}  {padded(effect, widths[1])}  {last}")
    dangerous = sum(row.effect == "dangerous" for row in table)
    rest, unproved = proved.found.faults - len(table), len(table) - dangerous
    if proved.found.unproved:
        rest, unproved = 0, unproved + rest
    totals = [
        (rest, plural("{count} safe", "{count} safe", rest)),
        (dangerous, counted("dangerous", dangerous)),
        (unproved, counted("not proved", unproved)),
    ]
    summary = plural(
        "{count} single fault: {totals}.",
        "{count} single faults: {totals}.",
        proved.found.faults,
        totals=", ".join(tr(said) for count, said in totals if count),
    )
    tell("\n" * bool(table) + tr(summary))


def rows(table: list[FaultRow]) -> list[dict[str, str]]:
    return [
        {
            "fault": row.finding.label,
            "part": row.finding.fault.split()[0],
            "effect": row.effect,
            "hazard": row.hazard.kind if row.hazard.confirmed else "",
            "drill": str(row.drill or ""),
        }
        for row in table
    ]


def as_data(
    station: Station, proved: ProvedStation, drill: Path | None, table: list[FaultRow]
) -> dict[str, object]:
    found, hazard = proved.found, proved.hazard
    story = hazard and {"kind": hazard.kind, "story": [*map(str, hazard.story)]}
    confirmed = proved.verdict == "hazard"
    return {
        "station": found.station,
        "verdict": proved.verdict,
        "rules": [*map(str, rules_of(station))],
        "cabins": station.plan.cabin_names,
        "levers": found.levers,
        "routes": found.routes,
        "dangers": found.dangers,
        "questions": found.questions,
        "warnings": [*map(str, found.warnings)],
        "unproved": [*map(str, found.unproved)],
        "unlocked": [*map(str, found.unlocked)],
        "hazard": {**story, "drill": str(drill or "")} if story and confirmed else None,
        "unconfirmed": None if confirmed else story,
        "faults_tried": found.faults,
        "faults": rows(table),
    }
