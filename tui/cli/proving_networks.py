"""Proving a network for `blocktel prove`: each station, each line, and one verdict."""

from pathlib import Path

from line.plan.model import Plan
from line.proof import network, proof
from line.proof.witness import Witness
from post.phrases import Phrase, both, phrase
from post.station.plan import StationPlan
from post.station.station import station_of
from tui.cli import station_verdicts, verdicts
from tui.cli.columns import padded, width_of
from tui.cli.proving import Asked, Proved, prove_line
from tui.cli.station_verdicts import FaultRow
from tui.cli.verdicts import Tell, wrap
from tui.language import tr


def prove_network(plan: Plan, asked: Asked) -> Proved:
    taken: set[Path | None] = set()
    stations, lines = dict[str, Proved](), dict[str, Proved]()
    for station in plan.stations:
        stations[station.name] = _station(plan, station, asked, taken)
        asked.tell("\n")
    for line, same in network.lines_of(plan):
        if not proof.has_locks(line):
            lines[line.name] = _without_locks(line, asked.tell)
        elif same:
            lines[line.name] = _like(line, same, lines[same], asked.tell)
        else:
            lines[line.name] = prove_line(line, asked, taken, f"{line.name} ")
        asked.tell("\n")

    parts = {phrase("station {name}", name=name): each for name, each in stations.items()}
    parts |= {phrase("line {line}", line=name): each for name, each in lines.items()}
    _sum_up(plan, parts, asked.tell)
    verdict = proof.worst([each.verdict for each in parts.values()])
    own = {name: each.faults for name, each in parts.items() if not each.repeated}
    faults = [{**row, "where": str(name)} for name, rows in own.items() for row in rows]
    data: dict[str, object] = {
        "format": verdicts.FORMAT,
        "network": plan.name,
        "verdict": verdict,
        "stations": [each.data for each in stations.values()],
        "lines": [each.data for each in lines.values()],
    }
    return Proved(verdict, faults, data)


def _station(plan: Plan, station: StationPlan, asked: Asked, taken: set[Path | None]) -> Proved:
    def written(hazard: Witness | None, name: str) -> Path | None:
        if not (hazard and hazard.confirmed and asked.folder):
            return None
        taken.add(drill := hazard.write(asked.folder, f"{station.name} {name}", taken))
        return drill

    station_verdicts.heading(station_of(station), asked.tell)
    proved = network.proved_station(plan, station, asked.faults)
    drill = written(proved.hazard, "hazard")
    station_verdicts.outcome(proved, drill, asked.tell)
    table = [FaultRow(each, shown, written(shown, each.label)) for each, shown in proved.faults]
    if proved.found.faults:
        station_verdicts.print_table(proved, table, bool(asked.folder), asked.tell)
    data = station_verdicts.as_data(station_of(station), proved, drill, table)
    return Proved(proved.verdict, station_verdicts.rows(table), data)


def _without_locks(line: Plan, tell: Tell) -> Proved:
    why = phrase("nothing locks its signals, so its safety rests on its signallers alone")
    said = phrase("NOT PROVED: {why}.", why=why)
    tell(f"{tr(verdicts.title_of(line))}\n\n{wrap(tr(said))}")
    return Proved("not proved", [], {"line": line.name, "verdict": "not proved", "why": str(why)})


def _like(line: Plan, same: str, proved: Proved, tell: Tell) -> Proved:
    said = phrase("It has the same circuits as line {line}, and so the same verdict.", line=same)
    tell(f"{tr(verdicts.title_of(line))}\n\n{wrap(tr(said))}")
    data: dict[str, object] = {"line": line.name, "verdict": proved.verdict, "same_as": same}
    return proved._replace(data=data, repeated=True)


def _sum_up(plan: Plan, parts: dict[Phrase, Proved], tell: Tell) -> None:
    width = max(width_of(tr(each)) for each in proof.VERDICTS)
    tell(tr(phrase("Network {network}", network=plan.name)) + "\n")
    for name, each in parts.items():
        tell(f"  {padded(tr(each.worst), width)}  {tr(name)}")
    worst = proof.worst([each.worst for each in parts.values()])
    which = both(name for name, each in parts.items() if each.worst == worst)
    if worst == "safe":
        last = phrase("SAFE: every station and every line, under the rules and bounds above.")
    elif worst == "not proved":
        last = phrase("NOT PROVED: {parts}. No hazard was shown anywhere.", parts=which)
    elif any(each.verdict == "hazard" for each in parts.values()):
        last = phrase("HAZARD: {parts}.", parts=which)
    else:
        last = phrase("HAZARD after a single fault: {parts}.", parts=which)
    tell("\n" + wrap(tr(last)))
