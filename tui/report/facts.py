"""What a report tells, gathered from a recording in one pass."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from line.plan.booked import DAY_S
from line.record.recording import Recording
from line.sentences import identified
from line.trace import Exchange, Traces
from line.world.events import COLLISION_AT, MOVED_UNDER, REPAIR, TOO_FAST, TRAILED
from line.world.network.shunting import engine_of
from line.world.views import TrainView, WorldView
from post.events import REPAIRED
from post.signaller.books import Entry
from post.views import Event, PostView

Point = tuple[float, float]
"""A time and a kilometre."""
Kms = dict[tuple[str, str], float]
"""In a network: by line, and by post or station."""
_IN_A_STATION = {each.id for each in (COLLISION_AT, MOVED_UNDER, TRAILED, TOO_FAST)}


@dataclass
class Run:
    """One train along one line. In a network it takes in the station at each end."""

    number: str
    direction: int
    points: list[Point] = field(default_factory=list)
    line: str = ""
    """Empty unless it is in a network."""

    def add(self, time: float, km: float) -> None:
        if [each for _, each in self.points[-2:]] == [km] * 2:
            self.points.pop()
        self.points.append((time, km))


@dataclass
class Trip:
    runs: list[Run] = field(default_factory=list)
    arrived: bool = False
    is_a_train: bool = True
    """It is not the wagons that one has lost, or its engine running round."""
    in_station: tuple[str, float] | None = None
    """Which, and since when, while it is on no line."""


class Spot(NamedTuple):
    line: str
    km: float


@dataclass
class Facts:
    start: float
    end: float
    trips: list[Trip] = field(default_factory=list)
    exchanges: list[Exchange] = field(default_factory=list)
    events: dict[str, list[Event]] = field(default_factory=lambda: defaultdict(list))
    """By kind."""
    hazards: list[tuple[Event, list[Spot]]] = field(default_factory=list)
    """Each with where it came about, if that is known. A station is on each of its lines."""
    books: dict[str, dict[int, Entry]] = field(default_factory=lambda: defaultdict(dict))
    """Each cabin's entries, by serial."""
    booked: list[Run] = field(default_factory=list)
    """The timetable's runs, of the trains that have times to keep."""

    @property
    def runs(self) -> list[Run]:
        return [run for trip in self.trips for run in trip.runs]


def gather(recording: Recording) -> Facts:
    plan, world = recording.plan, recording.moments[0].what
    assert isinstance(world, WorldView)
    facts, traces, running = Facts(world.time, world.time), Traces(plan), dict[str, Trip]()
    kms = {(line.name, plan.places[p.name]): p.km for line in plan.lines for p in line.posts}
    for _, what in recording.moments:
        if isinstance(what, Event):
            traces.hear(what, world)
            facts.events[what.kind].append(what)
        elif isinstance(what, WorldView):
            world = what
            _follow(world, running, facts.trips, kms)
        elif isinstance(what, PostView) and plan.cabin(plan.index(what.name)):
            facts.books[what.name].update({entry.serial: entry for entry in what.entries})
        if isinstance(what, Event | WorldView):
            facts.end = max(facts.end, what.time)
    # A wire that runs through a post is traced on each side of it, but is told once.
    once = {(e.time, e.sender, e.receiver, e.towards): e for w in traces.wires.values() for e in w}
    facts.exchanges = sorted(once.values(), key=lambda each: each.time)
    facts.booked, runs = _booked(recording), facts.runs
    facts.hazards = [
        (each, _place(identified(each, plan.names), runs, kms)) for each in facts.events["hazard"]
    ]
    return facts


def _booked(recording: Recording) -> list[Run]:
    """A line that has been stored and resumed may run its timetable on a later day."""
    timed = {run.number: run for run in recording.timetable if run.timed and run.legs}
    views = (what for _, what in recording.moments if isinstance(what, WorldView))
    shifts = (
        train.due[0].time - timed[train.number].places[0].departs
        for view in (views if timed else ())
        for train in view.trains
        if train.due and train.number in timed
    )
    shift = DAY_S * round(next(shifts, 0.0) / DAY_S - 0.25)
    return [
        Run(
            run.number,
            leg.direction,
            [(time + shift, at.km) for at in leg.places for time in (at.arrives, at.departs)],
            leg.line,
        )
        for run in timed.values()
        for leg in run.legs
    ]


def is_repair(fault: Event, names: Sequence[str]) -> bool:
    return identified(fault, names).id in (REPAIR.id, REPAIRED.id)


def _follow(world: WorldView, running: dict[str, Trip], trips: list[Trip], kms: Kms) -> None:
    for train in world.trains:
        if train.number not in running and train.stage not in ("booked", "arrived"):
            running[train.number] = Trip(is_a_train=not _is_a_part(train, running))
            trips.append(running[train.number])
        if trip := running.get(train.number):
            _extend(trip, train, world.time, kms)
            if train.stage == "arrived":
                running.pop(train.number).arrived = True
    for number in running.keys() - {train.number for train in world.trains}:
        del running[number]


def _is_a_part(train: TrainView, running: Container[str]) -> bool:
    return train.stage == "wagons" or train.number.removesuffix(engine_of("")) in running


def _extend(trip: Trip, train: TrainView, time: float, kms: Kms) -> None:
    run, line = trip.runs[-1] if trip.runs else None, train.network.line if train.network else ""
    if kms and not line:
        post = (train.network and train.network.station) or train.at
        trip.in_station = trip.in_station or (post, time)
        if run and (run.line, post) in kms:
            run.add(time, kms[run.line, post])
        return
    if run is None or (run.line, run.direction) != (line, train.direction):
        trip.runs.append(run := Run(train.number, train.direction, line=line))
        if trip.in_station and (line, trip.in_station[0]) in kms:
            run.add(trip.in_station[1], kms[line, trip.in_station[0]])
    trip.in_station = None
    run.add(time, train.km)


def _place(hazard: Event, runs: list[Run], kms: Kms) -> list[Spot]:
    """At its station, or else where the second of the trains that it names then was."""
    if hazard.id in _IN_A_STATION:
        return [
            Spot(line, km) for (line, post), km in kms.items() if post == hazard.args.get("post")
        ]
    second = hazard.args.get("other") or hazard.args.get("one")
    named = (r for r in runs if r.number == second and r.points[0][0] <= hazard.time + 60)
    near = [(abs(time - hazard.time), Spot(r.line, km)) for r in named for time, km in r.points]
    return [min(near, key=lambda each: each[0])[1]] if near else []
