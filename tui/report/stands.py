"""When each train stood, where, and for what."""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from line.drill.words import split
from line.plan.model import Plan
from line.world import commands, events
from line.world.views import TrainView, WorldView
from post.station.station import station_of
from post.views import Event, PostView
from post.words import BadInput, fold

_LINGERS_S = 600.0
"""A passing fault, such as a lost pulse, may hold up a train so long after it."""
_CLEARING_S = 90.0
"""For another train to draw clear, and the section to be released and asked for."""
_AT_A_POST_KM = 0.05
_OFF_THE_LINE = ("booked", "arrived", "wagons")


class Cause(NamedTuple):
    kind: str
    """late, rake, train, failure, post, signal, call, sight or slow."""
    other: str = ""
    """The train that it waited for, or the post ahead."""


CALL, AT_SIGHT = Cause("call"), Cause("sight")


class Stand(NamedTuple):
    """Running at sight counts as one."""

    start: float
    end: float
    post: str
    """A cabin, where it is known which of a station's; else a post, a station or a halt."""
    cause: Cause

    @property
    def seconds(self) -> float:
        return self.end - self.start


def made_late(event: Event, plan: Plan) -> commands.TrainFault | None:
    with suppress(BadInput):
        for words in split(str(event.args.get("statement", ""))) * (event.id == events.FAULT.id):
            command = commands.parse(plan, words)
            if isinstance(command, commands.TrainFault) and command.kind == "late":
                return command
    return None


class Stands:
    """Takes a recording's views and events in order."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._lines = plan, {line.name: line for line in plan.lines} or {"": plan}
        self._done: defaultdict[str, list[Stand]] = defaultdict(list)
        self._open: dict[str, Stand] = {}
        self._unstarted: set[str] = set()
        self._gives_way: dict[str, str] = {}
        self._cabin: dict[str, str] = {}
        """By train: the cabin at whose signal it stands."""
        self._waited: dict[str, tuple[str, float]] = {}
        """By train: the one that was last in its way, and when."""
        self._by_hand: set[str] = set()
        self._failing: set[str] = set()
        self._failed: dict[str, float] = {}
        """By place: when it, or one of its wires, last had a fault."""

    def of(self, number: str, end: float) -> list[Stand]:
        still = self._open.get(number)
        return [*self._done[number], *([still._replace(end=end)] if still else [])]

    def hear(self, event: Event) -> None:
        args, number = event.args, str(event.args.get("train", ""))
        if event.id == events.GIVES_WAY.id:
            self._gives_way[number] = str(args.get("other", ""))
        elif event.id in (events.LEAVES_BY.id, events.ARRIVED.id):
            self._gives_way.pop(number, None)
        elif event.id == events.STANDS_AT.id:
            for station in (s for s in self._plan.stations if s.name == args.get("post")):
                cabin = station_of(station).layout.cabin_of.get(str(args.get("name")), 0)
                self._cabin[number] = station.cabin_names[cabin]
        elif event.id == events.HELD_BACK.id and number not in self._open:
            self._unstarted.add(number)
            self._set(number, event.time, (str(args.get("post")), Cause("train")))

    def see_post(self, view: PostView) -> None:
        failing = any(each.faults for each in (view, *view.lines))
        (self._failing.add if failing else self._failing.discard)(view.name)
        (self._by_hand.discard if view.robot else self._by_hand.add)(view.name)

    def see(self, world: WorldView) -> None:
        places, trains = (
            self._plan.places,
            [t for t in world.trains if t.stage not in _OFF_THE_LINE],
        )
        named = {word for fault in world.faults for word in _names_in(fault)}
        named |= self._failing | {post.name for post in world.posts if not post.heard}
        self._failed |= {places[name]: world.time for name in named if name in places}
        self._unstarted -= {train.number for train in trains}
        for number in self._open.keys() - {train.number for train in trains} - self._unstarted:
            self._set(number, world.time, None)
        for train in trains:
            if train.kmh:
                self._cabin.pop(train.number, None)
                self._waited.pop(train.number, None)
                why = (train.past or train.origin, AT_SIGHT) if train.at_sight else None
            else:
                why = self._why(train, world, named)
            self._set(train.number, world.time, why)

    def _set(self, number: str, time: float, why: tuple[str, Cause] | None) -> None:
        stand = self._open.get(number)
        if stand and (stand.post, stand.cause) != why:
            self._done[number].append(self._open.pop(number)._replace(end=time))
        if why and number not in self._open:
            self._open[number] = Stand(time, time, *why)

    def _why(self, train: TrainView, world: WorldView, faulty: set[str]) -> tuple[str, Cause]:
        line = self._lines.get(train.network.line if train.network else "")
        post = self._cabin.get(train.number) or train.at or _nearest(train, line)
        other = self._gives_way.get(train.number, "")
        if train.stage == "dwelling" or (post in self._plan.halt_names and not _is_barred(world)):
            return post, CALL
        ahead = _ahead(train, line) if line and train.at else []
        if not (other and any(t.number == other and _is_to_come(t, train) for t in world.trains)):
            present = [each for each in world.trains if each.stage not in ("booked", "arrived")]
            other = _in_the_way(train, present, line, ahead)
        if other:
            self._waited[train.number] = other, world.time
        other, time = self._waited.get(train.number, ("", 0.0))
        if other and world.time <= time + _CLEARING_S:
            return post, Cause("train", other)
        stand = self._open.get(train.number)
        since = (stand.start if stand else world.time) - _LINGERS_S
        near = (self._plan.places.get(each, each) for each in (post, *ahead[1:2]))
        if (
            train.stage == "wrecked"
            or fold(train.number) in map(fold, faulty - self._plan.places.keys())
            or any(self._failed.get(place, -1.0) >= max(0.0, since) for place in near)
            or (not train.at and _is_barred(world))
        ):
            return post, Cause("failure")
        # A robot opens as soon as it may, so it is waiting for the person ahead.
        by_hand = [name for name in ahead if name in self._by_hand]
        if by_hand and by_hand[0] != ahead[0]:
            return post, Cause("post", by_hand[0])
        return post, Cause("signal")


def _is_barred(world: WorldView) -> bool:
    return bool(world.obstacles or world.flags)


def _names_in(fault: str) -> list[str]:
    """The posts or the train that an active fault's statement is about."""
    with suppress(BadInput):
        words = [word for part in split(fault) for word in part[:2]]
        return [name for word in words for name in (word, *word.split("/"))]
    return []


def _nearest(train: TrainView, line: Plan | None) -> str:
    if line is None or (train.network and train.network.station):
        return (train.network and train.network.station) or train.origin
    kms = {each.name: each.km for each in line.posts} | {each.name: each.km for each in line.halts}
    return min(kms, key=lambda name: abs(kms[name] - train.km))


def _is_to_come(other: TrainView, train: TrainView) -> bool:
    """It has yet to get to where the train waits for it, or to get by."""
    here = train.due[0].place if train.due else train.at
    return other.stage != "arrived" and any(due.place == here for due in other.due)


def _ahead(train: TrainView, line: Plan) -> list[str]:
    """The post at which it stands and those beyond, on single track up to the next station."""
    if train.at not in line.names:
        return []
    posts = line.posts[line.names.index(train.at) :: 1 if train.direction == 1 else -1]
    ends = (n for n, post in enumerate(posts) if n and (post.kind != "plain" or not line.single))
    return [post.name for post in posts[: next(ends, len(posts)) + 1]]


def _in_the_way(
    train: TrainView, trains: list[TrainView], line: Plan | None, ahead: list[str]
) -> str:
    """A train in the section ahead, or one that comes against it over the single line."""
    if line is None or len(ahead) < 2:
        return ""
    here, beyond, far = (line.posts[line.index(n)].km for n in (ahead[0], ahead[1], ahead[-1]))
    for other in trains:
        same_line = not train.network or (other.network and other.network.line == line.name)
        follows = other.direction == train.direction
        if other is train or not same_line or not (follows or line.single) or other.road:
            continue
        start, end = sorted((here, beyond if follows else far))
        if start + _AT_A_POST_KM < other.km < end + _AT_A_POST_KM and other.stage != "yard":
            return other.number
    return ""
