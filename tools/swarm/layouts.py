"""A model railway: toy trains that obey the posts' signals, and are known only by sensors."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from random import Random

from line.world import events
from line.world.trains.passing import DRAWING_UP_S
from post import events as at_a_post
from post.apparatus.design import key
from post.views import Event
from tools.swarm.case import JOIN_DIRECTLY, Case, Deed
from tools.swarm.features import Draft, mid_line_starts, rush, statement, switching, timetable
from tools.swarm.lines import draw_line
from tools.swarm.trial import Trial

Toy = Iterator[str | float]
"""What a toy train does next: a sensor's statement, or so many seconds of running or standing."""

_ON_A_SENSOR_S = (0.2, 1, 3, 10, 40)
_IN_A_STATION_S = (0.2, 1, 5, 60)
_IN_A_SECTION_S = (3, 10, 20, 60, 400)
"""The least leaves a robot the time to announce the train."""
_LOOKS_AGAIN_S = (1, 4, 15)
_SAID_TWICE, _CHATTERS = 0.15, 0.1


def restarts(draft: Draft) -> None:
    draft.do(at := draft.moment(), "fault line restarted")
    draft.do(at + 10, JOIN_DIRECTLY)


LAYOUT_FEATURES: dict[Callable[[Draft], None], float] = {
    mid_line_starts: 0.3,
    rush: 0.1,
    switching: 0.25,
    timetable: 0.25,
    restarts: 0.15,
}


def draw_layout(seed: int) -> Case:
    random = Random(f"layout/{seed}")
    chosen = [feature for feature, share in LAYOUT_FEATURES.items() if random.random() < share]
    draft = Draft(Case(seed, *draw_line(random, switching in chosen), real=True), random)
    for feature in chosen:
        feature(draft)
    deeds = [*(Deed(train["at"], statement(train)) for train in draft.trains), *draft.deeds]
    return replace(
        draft.case,
        trains=tuple(draft.booked),
        deeds=tuple(sorted(deeds, key=lambda deed: deed.at)),
        features=tuple(feature.__name__ for feature in chosen),
    )


def trial_of(case: Case) -> Trial:
    return Layout(case) if case.real else Trial(case)


class Layout(Trial):
    """Puts a toy on the track for each train that the line says is ready, and runs it."""

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._random = Random(f"toys/{case.seed}")
        self._due: dict[Toy, float] = {}
        self._free_from: dict[tuple[str, int], float] = {}
        """By post and direction: when the next toy may take an open signal for its own."""
        self._coming: defaultdict[tuple[str, int], list[str]] = defaultdict(list)
        """Likewise: the toys in the section behind, which cannot overtake each other."""
        self._orders: set[tuple[str, str]] = set()
        wiring = ("detect",), ("rails",), ("detect", "rails")
        self._wired = self._random.choice(wiring if self.plan.system == "mors" else wiring[:1])
        for train in self.line.world().trains:
            if train.stage == "yard":
                self._put_on(train.number, train.origin, train.direction)

    def _hear(self, event: Event) -> None:
        super()._hear(event)
        if event.id == events.READY.id:
            train, post, d = (str(event.args[each]) for each in ("train", "post", "direction"))
            self._put_on(train, post, int(d))
        elif event.id in (at_a_post.SENT_AT_SIGHT.id, at_a_post.SENT_VERBALLY.id):
            self._orders.add((event.source, str(event.args["train"])))

    def _put_on(self, number: str, origin: str, d: int) -> None:
        self._due[self._toy(number, origin, d)] = self._time

    def _is_home(self, or_at_closed_posts: bool = False) -> bool:
        return super()._is_home(or_at_closed_posts) and (or_at_closed_posts or not self._due)

    async def _wait(self, seconds: float, done: Callable[[], bool] | None = None) -> None:
        end = self._time + seconds
        while self._time < end - 0.001 and not (done and done()):
            toys, due = len(self._due), min(self._due.values(), default=math.inf)
            if due > self._time + 0.001:
                left = min(due, end) - self._time
                await self.line.until(partial(self._has_more_toys, toys), left)
                continue
            toy = min(self._due, key=self._due.__getitem__)
            match next(toy, None):
                case None:
                    del self._due[toy]
                case str(said):
                    for _ in range(1 + (self._random.random() < _SAID_TWICE)):
                        await self._do(said)
                case seconds:
                    self._due[toy] = self._time + seconds

    def _has_more_toys(self, toys: int) -> bool:
        return len(self._due) > toys

    def _toy(self, number: str, origin: str, d: int) -> Toy:
        names, choose = self.plan.names[:: 1 if d == 1 else -1], self._random.choice
        way, behind = names[names.index(origin) :], ""
        for post, ahead in zip(way, [*way[1:], ""], strict=True):
            while behind and self._coming[post, d][0] != number:
                yield choose(_LOOKS_AGAIN_S)
            station = self.plan.specs[self.plan.index(post)].kind == "station"
            if behind and station and "detect" in self._wired:
                yield from self._over_the_points(post, d)
                if self.plan.single:
                    self._coming[post, d].remove(number)  # it has a road of the loop to itself
            while not self._may_pass(number, post, d) or (not behind and self._is_shut(post, d)):
                yield choose(_LOOKS_AGAIN_S)
            self._free_from[post, d] = math.inf
            self._orders.discard((post, number))
            self._coming[ahead, d].append(number)
            yield from self._sensors(post, d, behind, not ahead, True)
            yield choose(_ON_A_SENSOR_S)
            freed = self._time
            yield from self._sensors(post, d, behind, not ahead, False)
            if "detect" in self._wired:
                yield from self._chatter(f"{post} detect {d}", freed)
            if number in self._coming[post, d]:
                self._coming[post, d].remove(number)
            self._free_from[post, d], behind = self._time + DRAWING_UP_S, post
            yield choose(_IN_A_SECTION_S)

    def _over_the_points(self, post: str, d: int) -> Toy:
        yield f"{post} detect {d} entry on"
        yield self._random.choice(_ON_A_SENSOR_S)
        freed = self._time
        yield f"{post} detect {d} entry off"
        yield from self._chatter(f"{post} detect {d} entry", freed)
        yield self._random.choice(_IN_A_STATION_S)

    def _chatter(self, sensor: str, freed: float) -> Toy:
        """Not if the line took long to settle: a gap of seconds is one between two trains."""
        if self._random.random() < _CHATTERS and self._time - freed < 1:
            yield f"{sensor} on"
            yield f"{sensor} off"

    def _sensors(self, post: str, d: int, behind: str, last: bool, head: bool) -> Iterator[str]:
        """What is said as a toy's head, or its tail, goes by a signal."""
        said = [f"{post} detect {d} {'on' if head else 'off'}"] * ("detect" in self._wired)
        if "rails" in self._wired and head and not last:
            said.append(f"{post} rails {d} occupied")
        if "rails" in self._wired and not head and behind:
            said.append(f"{behind} rails {d} clear")
        yield from self._random.sample(said, len(said))

    def _is_shut(self, post: str, d: int) -> bool:
        """The signal of a post that is switched out stands open, but not for its own yard."""
        return self._world.lineside.is_plain_line(self.plan.index(post), d)

    def _may_pass(self, number: str, post: str, d: int) -> bool:
        view = self.line.post(post)
        if view is None or self._time < self._free_from.get((post, d), 0):
            return False
        seen = next((each for each in view.sightings if each.train == number), None)
        is_open = view.indications.get(key("signal", d)) == "open"
        return (post, number) in self._orders or (is_open and seen is not None and seen.first)
