"""Where each train lost time, and why (ours).

Views say when a train stood, and events what for. A train with times to keep loses what its
lateness grows by between two timing events, and that is shared among its stands between them.
Any other train loses the time for which it stood, calls apart.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from line.plan.booked import DAY_S, TURNING_S
from line.record.booked import BookedRun
from line.record.recording import Recording
from line.sentences import identified
from line.world import events
from line.world.views import WorldView
from post.views import Event, PostView
from post.words import fold
from tui.report.stands import AT_SIGHT, CALL, Cause, Stand, Stands, made_late

_WORTH_TELLING_S = 30.0
_A_SAMPLE_S = 6.0
"""A train that has just started is seen to stand until the next view."""
_STARTING_S = 75.0
"""What braking for a stand and getting away from it may cost, beyond the stand itself."""


class Loss(NamedTuple):
    time: float
    """When it began."""
    post: str
    cause: Cause
    seconds: float


@dataclass
class Working:
    """One train's day."""

    number: str
    booked: BookedRun | None
    timings: list[Event] = field(default_factory=list)
    losses: list[Loss] = field(default_factory=list)
    late: float | None = None
    """Seconds, on arrival or else when last seen. None if it has no times to keep."""
    arrived: bool = False


class _Delay(NamedTuple):
    time: float
    seconds: float


def workings(recording: Recording) -> list[Working]:
    """In the order in which the trains were first due or seen."""
    plan, booked = recording.plan, {run.number: run for run in recording.timetable}
    stands, found = Stands(plan), dict[str, Working]()
    delays: defaultdict[str, list[_Delay]] = defaultdict(list)
    world = recording.moments[0].what
    assert isinstance(world, WorldView)

    def working(number: str) -> Working:
        return found.get(number) or found.setdefault(number, Working(number, booked.get(number)))

    for _, what in recording.moments:
        if isinstance(what, WorldView):
            stands.see(world := what)
            for train in (each for each in world.trains if each.stage != "booked"):
                working(train.number)
        elif isinstance(what, PostView):
            stands.see_post(what)
        elif isinstance(what, Event) and what.kind in ("train", "timing", "arrival", "fault"):
            stands.hear(event := identified(what, plan.names))
            number = str(event.args.get("train", ""))
            if event.id in (events.COMES_BY.id, events.LEAVES_BY.id):
                working(number).timings.append(event)
            elif event.id in (events.ARRIVED.id, events.HELD_BACK.id):
                working(number).arrived = event.id == events.ARRIVED.id
            elif fault := made_late(event, plan):
                delays[fold(fault.number)].append(_Delay(event.time, fault.seconds))
    formers = {run.forms: found.get(run.number) for run in booked.values() if run.forms}
    for each in found.values():
        own = stands.of(each.number, world.time)
        if each.booked and each.booked.timed and each.booked.legs:
            reckoning = _Reckoning(each, own, delays[fold(each.number)], formers.get(each.number))
            each.losses = _merged(reckoning.losses(world))
        else:
            each.losses = _merged(_untimed(own, delays[fold(each.number)]))
    return list(found.values())


def _untimed(stands: list[Stand], delays: list[_Delay]) -> Iterator[Loss]:
    for stand in (each for each in stands if each.cause not in (CALL, AT_SIGHT)):
        owed = _take(delays, stand.end, stand.seconds)
        yield Loss(stand.start, stand.post, Cause("late"), owed)
        yield Loss(stand.start + owed, stand.post, stand.cause, stand.seconds - owed)


def _take(delays: list[_Delay], time: float, most: float) -> float:
    """So much of what the train had been made late by before then."""
    taken = 0.0
    for place, delay in enumerate(delays):
        share = min(delay.seconds, most - taken) if delay.time <= time else 0.0
        delays[place], taken = delay._replace(seconds=delay.seconds - share), taken + share
    return taken


class _Mark(NamedTuple):
    time: float
    post: str
    late: float
    leaves: bool


class _Reckoning:
    """For one train that has times to keep."""

    def __init__(
        self, working: Working, stands: list[Stand], delays: list[_Delay], former: Working | None
    ) -> None:
        assert working.booked
        self._working, self._places = working, working.booked.places
        self._stands, self._delays, self._former = stands, delays, former

    def losses(self, last: WorldView) -> Iterator[Loss]:
        marks = [
            _Mark(e.time, str(e.args["post"]), float(str(e.args["late"])), _is_leaving(e))
            for e in self._working.timings
        ]
        if not self._working.arrived:
            marks += self._at_the_end(last)
        self._working.late = max(0.0, marks[-1].late) if marks else None
        for before, mark in zip([None, *marks], marks, strict=False):
            yield from self._between(before, mark)

    def _at_the_end(self, last: WorldView) -> Iterator[_Mark]:
        """The recording has ended with it on its way, or still waiting to start."""
        number, start = self._working.number, self._places[0]
        for train in last.trains:
            if train.number == number and train.due and train.stage != "wagons":
                leaves = not train.kmh and bool(train.at)
                yield _Mark(last.time, train.due[0].place, 60.0 * train.late, leaves)
                return
        if not self._working.timings and self._stands:
            due = start.departs + DAY_S * round((self._stands[0].start - start.departs) / DAY_S)
            yield _Mark(last.time, start.place, last.time - due, True)

    def _between(self, before: _Mark | None, mark: _Mark) -> Iterator[Loss]:
        calls = mark.leaves and (before is None or before.post == mark.post)
        since = before.time if before else min((s.start for s in self._stands), default=mark.time)
        if before is None:
            # A recording may begin with a train under way, and late for reasons unknown.
            at_start = mark.leaves and mark.post == self._places[0].place
            lost = mark.late if at_start else min(mark.late, self._stood(since, mark.time))
        elif calls:
            dwell = max((p.dwell for p in self._places if p.place == mark.post), default=0.0)
            lost = min(mark.late, mark.time - before.time - dwell)
        else:
            lost = mark.late - max(0.0, before.late)
        lost = max(0.0, lost)
        since = mark.time - lost if calls else since
        for loss in self._excused(before, mark, since, lost):
            lost -= loss.seconds
            since += loss.seconds * calls
            yield loss
        least = 0.0 if calls else _A_SAMPLE_S
        held = [s for s in self._within(since, mark.time) if s.cause != CALL and s.seconds > least]
        stood = sum(each.seconds for each in held)
        share = min(lost, stood + _STARTING_S * len(held))
        for each in held:
            yield Loss(each.start, each.post, each.cause, share * each.seconds / stood)
        yield Loss(since, mark.post, CALL if calls else Cause("slow"), lost - share)

    def _excused(
        self, before: _Mark | None, mark: _Mark, since: float, lost: float
    ) -> Iterator[Loss]:
        """What no signaller could have helped: it was not ready, or its rake was not."""
        owed = _take(self._delays, mark.time, lost)
        longest = max(self._within(since, mark.time), key=lambda s: s.seconds, default=None)
        yield Loss(since, longest.post if longest else mark.post, Cause("late"), owed)
        if mark.leaves:
            # The rest of a delay that has run out was made up for by a long call.
            self._delays[:] = [d for d in self._delays if d.time + d.seconds > mark.time]
        if before is None and (former := self._former):
            came = former.timings[-1].time if former.arrived and former.timings else mark.time
            waited = min(lost - owed, came - since + max(0.0, TURNING_S - owed))
            yield Loss(since + owed, mark.post, Cause("rake", former.number), max(0.0, waited))

    def _within(self, start: float, end: float) -> list[Stand]:
        cut = (s._replace(start=max(start, s.start), end=min(end, s.end)) for s in self._stands)
        return [each for each in cut if each.seconds > 0]

    def _stood(self, start: float, end: float) -> float:
        return sum(each.seconds for each in self._within(start, end) if each.cause != CALL)


def _is_leaving(event: Event) -> bool:
    return event.id == events.LEAVES_BY.id


def _merged(losses: Iterator[Loss]) -> list[Loss]:
    """One for each post and cause. A short one goes with the longest at its post."""
    sums: dict[tuple[str, Cause], Loss] = {}
    for loss in (each for each in losses if each.seconds > 0):
        first = sums.get((loss.post, loss.cause), loss._replace(seconds=0.0))
        sums[loss.post, loss.cause] = first._replace(seconds=first.seconds + loss.seconds)
    for key, short in sorted(sums.items(), key=lambda each: each[1].seconds):
        others = [k for k in sums if k[0] == short.post and k != key]
        if sums[key].seconds < _WORTH_TELLING_S and others:
            longest = max(others, key=lambda k: sums[k].seconds)
            seconds = sums[longest].seconds + sums.pop(key).seconds
            sums[longest] = sums[longest]._replace(seconds=seconds)
    return sorted(each for each in sums.values() if each.seconds >= _WORTH_TELLING_S)
