"""Drives a coupled train as a whole: the lowest speed and the nearest stop of all its parts."""

import math
from collections.abc import Callable
from functools import partial

from line.track.graph import JUST_BEYOND
from line.world.network import real
from line.world.network.journey import Journey, Portion, Visit
from line.world.network.prospect import Prospect, prospect
from line.world.network.yard import Yard
from line.world.trains.agenda import Agenda
from line.world.trains.driving import Intent
from line.world.trains.motion import Motion
from line.world.trains.regulation import LOOKS_AGAIN_S
from line.world.trains.speeds import AT_SIGHT_KMH, Pace

_COLLISION_STEP_S = 0.5


def copy_motion(source: Motion, to: Motion, offset: float) -> None:
    to.t, to.s, to.v, to.a = source.t, source.s + offset, source.v, source.a
    to.until, to.stop = source.until, source.stop + offset


class WholeTrains:
    """Owns the agenda of coupled trains, and what each last saw before it."""

    def __init__(
        self,
        is_foggy: Callable[[], bool],
        pace_beyond: Callable[[Visit, str, float], Pace],
        stopped: Callable[[Visit, Prospect], None],
        gives_way: Callable[[Visit], bool],
    ) -> None:
        """`pace_beyond` takes a line and where it begins, and answers in journey positions."""
        self._is_foggy, self._pace_beyond, self._stopped = is_foggy, pace_beyond, stopped
        self._gives_way = gives_way
        self.agenda: Agenda[Journey] = Agenda()
        self.time = 0.0
        self.seen: dict[Visit, Prospect] = {}
        self.stirred: set[Yard] = set()
        """Where a train has thought again. Whoever reviews empties this."""

    def couple(self, journey: Journey) -> None:
        """Or uncouple it, if it is now on one line alone."""
        coupled = journey.visits or len(journey.portions) > 1
        for portion in journey.portions:
            portion.train.coupled = partial(self.replan, journey) if coupled else None
        if not coupled:
            self.agenda.cancel(journey)

    def replan(self, journey: Journey) -> None:
        time, portions = self.time, list(journey.portions)
        if not (journey.visits or len(portions) > 1):
            for portion in portions:
                portion.traffic.replan(portion.train)
            return
        journey.move_to(time)
        journey.wrecked |= any(each.train.stage == "wrecked" for each in portions)
        seen = {visit: prospect(visit, time, self._is_foggy()) for visit in journey.visits}
        for visit, ahead in seen.items():
            if ahead.wants and not ahead.given and self._gives_way(visit):
                ahead.wants, ahead.review = False, min(ahead.review, time + LOOKS_AGAIN_S)
        self.seen |= seen
        self.stirred.update(visit.yard for visit in seen)
        if journey.wrecked or any(each.train.stage != "running" for each in portions):
            self._hold(journey)
            return
        for portion in portions:
            copy_motion(journey, portion.train, portion.offset)
        wishes = [self._of_portion(portion, seen) for portion in portions]
        paces = [self._pace_beyond(v, *p.exit) for v, p in seen.items() if p.exit]
        moved = False
        if journey.plan.real:
            targets = [each.target for each in seen.values()]
            targets += [wish[0].target - p.offset for p, wish in zip(portions, wishes, strict=True)]
            moved = real.follow(journey, min(targets), [*map(next_mark, seen)])
        else:
            self._drive(
                journey, list(zip(portions, wishes, strict=True)), list(seen.values()), paces
            )
        for portion in portions:
            copy_motion(journey, portion.train, portion.offset)
        self._book(journey, seen, paces)
        if moved:
            self.agenda.book(journey, time)
        for portion, (intent, pace) in zip(portions, wishes, strict=True):
            if portion in journey.portions and portion.train.stage == "running":
                portion.traffic.go_on(portion.train, intent, pace)
        for visit, ahead in seen.items():
            if journey.is_moving or moved:
                visit.said = ""
            elif visit in journey.visits and ahead.target <= journey.s + 1:
                self._stopped(visit, ahead)

    def _hold(self, journey: Journey) -> None:
        """It is wrecked, or its head is at a stand on a line, for that line's own reasons."""
        journey.halt()
        self.agenda.cancel(journey)
        for portion in journey.portions:
            if portion.train.stage == "running":
                copy_motion(journey, portion.train, portion.offset)
                portion.train.stage = "wrecked" if journey.wrecked else "running"
                portion.traffic.rest(portion.train)

    def _of_portion(self, portion: Portion, seen: dict[Visit, Prospect]) -> tuple[Intent, Pace]:
        traffic, train = portion.traffic, portion.train
        intent, pace = traffic.wishes(train)
        # The line is told of a stop at its cabin's home signal, as of one at any other.
        for visit, ahead in seen.items():
            home = visit.stage == portion.stage + 1 and train.comes_to(train.next_post)
            at_home = home and visit.route is None and ahead.stops_for == "signal"
            if (
                at_home
                and ahead.target + portion.offset < intent.target
                and ahead.target == ahead.signal_at
            ):
                intent = Intent(ahead.target + portion.offset, False, intent.review)
        return intent, pace

    def _drive(
        self,
        journey: Journey,
        wishes: list[tuple[Portion, tuple[Intent, Pace]]],
        seen: list[Prospect],
        paces: list[Pace],
    ) -> None:
        top = min(journey.plan.speed, AT_SIGHT_KMH if journey.at_sight else math.inf) / 3.6
        limits = [top, *(p.limit for p in seen), *(pace.limit for _, (_, pace) in wishes)]
        stops = [(math.inf, False), *((p.target, p.certain) for p in seen)]
        stops += [(each.brakes_for, False) for each in seen]
        stops += [(each.brakes_for, False) for each in paces]
        for portion, (intent, pace) in wishes:
            stops.append((intent.target - portion.offset, portion.train.aside))
            stops.append((pace.brakes_for - portion.offset, False))
        target, certain = min(stops, key=lambda stop: stop[0])
        journey.drive(min(limits), target, certain=certain)

    def _book(self, journey: Journey, seen: dict[Visit, Prospect], paces: list[Pace]) -> None:
        marks = [math.inf, *(pace.changes_at for pace in paces)]
        due = journey.until
        for visit, ahead in seen.items():
            marks += [*ahead.marks, next_mark(visit)]
            due = min(due, ahead.review)
            if journey.is_moving and self._has_company(visit):
                due = min(due, self.time + _COLLISION_STEP_S)
        self.agenda.book(journey, max(self.time, min(due, journey.reaches(min(marks)))))

    def _has_company(self, visit: Visit) -> bool:
        rails = {rail for rail, _ in visit.rails}
        others = (each for each in visit.yard.visits if each is not visit)
        spans = (span for each in others for span in each.spans(each.journey.at(self.time)[0]))
        return any(rail in rails for rail, _, _ in spans)


def next_mark(visit: Visit) -> float:
    """Where its head will be when that, or its tail, next meets something."""
    rail, begin = visit.rails[-1]
    length, first = visit.journey.length, visit.rails[0]
    tail = [at for marks in (visit.on, visit.passing, visit.pressed) for _, at in marks]
    if len(visit.rails) > 1 or visit.leaving:
        tail.append(first[1] + first[0].length)
    head = [begin + at for at, _ in visit.yard.treadles.get((rail, visit.way), ())]
    head += [each + JUST_BEYOND for _, each in visit.rails]
    ahead = [at for at in head if at > visit.done] + [visit.end + JUST_BEYOND] * (not visit.leaving)
    return min([math.inf, *ahead, *(at + length + JUST_BEYOND for at in tail)])
