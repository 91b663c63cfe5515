"""A recording as a driver: any screen can show it, and nothing can change it."""

import re
from collections.abc import Callable, Sequence

from msgspec.structs import replace

from line.driver import Driver, Request
from line.plan.booked import DAY_S
from line.record.recording import Recording, Trouble
from line.world.views import WorldView
from post.phrases import phrase
from post.signaller.books import Entry
from post.views import ON_THE_WIRE, Event, Outcome, PostView, clock_text
from post.words import BadInput


class Replay(Driver):
    def __init__(self, recording: Recording, opens_at: int | None = None) -> None:
        super().__init__()
        self.opens_at = opens_at
        """Where a screen is to open it, paused."""
        self.plan, self._moments = recording.plan, recording.moments
        self.length = self._moments[-1].at
        self.rewound: list[Callable[[], None]] = []
        """Each is told before the recording is played again from its start."""
        self._at = self._next = 0
        self._rewind()
        self.seek(self._at)

    @property
    def ended(self) -> bool:
        return self._next == len(self._moments)

    def seek(self, at: int) -> None:
        if at < self._at:
            self._rewind()
            for told in self.rewound:
                told()
        while not self.ended and self._moments[self._next].at <= max(at, self._at):
            self._at, what = self._moments[self._next]
            self._next += 1
            self._take(what)
        self._at = max(self._at, min(at, self.length))
        self._notify()

    def step(self, forward: bool) -> None:
        """To the next thing that happened, or the one before."""
        if forward:
            moments = (m for m in self._moments[self._next :] if _is_news(m.what))
        else:
            earlier = (m for m in reversed(self._moments[: self._next]) if m.at < self._at)
            moments = (m for m in earlier if _is_news(m.what))
        self.seek(next((moment.at for moment in moments), self.length if forward else 0))

    async def send(self, requests: Sequence[Request]) -> list[Outcome]:
        why = phrase("This is a recording. Nothing in it can be worked.")
        return [Outcome.of("refused", why)] * len(requests)

    async def settle(self) -> None:
        """Nothing was sent."""

    async def pause(self, seconds: float) -> None:
        self.seek(self._at + round(seconds * 1000 / self._world.clock))

    async def until(self, condition: Callable[[], bool], seconds: float) -> bool:
        end = self.world().time + seconds
        while not (condition() or self.ended) and self.world().time < end:
            self.seek(self._moments[self._next].at)
        return condition()

    async def books(self, name: str) -> list[Entry]:
        return list(self._books.get(name, {}).values())

    def post(self, name: str) -> PostView | None:
        return self._posts.get(name)

    def world(self) -> WorldView:
        age = (self._at - self._viewed) * self._world.clock / 1000
        return replace(self._world, time=self._world.time + age) if age else self._world

    def trouble(self, target: str) -> str:
        return self._troubles.get(target, "")

    def dropped(self, target: str) -> dict[str, int]:
        return {}

    def now(self) -> int:
        return self._at

    def _rewind(self) -> None:
        self._at, first = self._moments[0]
        assert isinstance(first, WorldView)
        self._next, self._world, self._viewed = 0, first, self._at
        self._posts: dict[str, PostView] = {}
        self._troubles: dict[str, str] = {}
        self._books: dict[str, dict[int, Entry]] = {}

    def _take(self, what: Event | PostView | WorldView | Trouble) -> None:
        if isinstance(what, Event):
            self._publish(what)
        elif isinstance(what, WorldView):
            self._world, self._viewed = what, self._at
        elif isinstance(what, Trouble):
            self._troubles[what.target] = what.words
        else:
            self._posts[what.name] = what
            self._books.setdefault(what.name, {}).update({e.serial: e for e in what.entries})


def moment_of(recording: Recording, clock: str) -> int:
    """When the line's clock first showed that time, at the end of its second.

    Hours from 24 up count from the midnight before the recording began.
    """
    if not (match := re.fullmatch(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?", clock)):
        raise BadInput(phrase('"{text}" is no time. Write it as 08:20 or 08:20:30.', text=clock))
    timed = [(at, what) for at, what in recording.moments if isinstance(what, WorldView | Event)]
    start, end = int(timed[0][1].time), max(what.time for _, what in timed)
    time = start // DAY_S * DAY_S + 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)
    time += DAY_S * (time < start)
    if time > end:
        said = phrase(
            "the recording runs from {start} to {end}. Give a time between them.",
            start=clock_text(start),
            end=clock_text(end),
        )
        raise BadInput(said)
    views = [(at, what) for at, what in timed if isinstance(what, WorldView)]
    at, view = next(each for each in reversed(views) if each[1].time < time + 1)
    reckoned = at + int((time + 0.999 - view.time) * 1000 / view.clock)
    # The clock may have stood still, and a live event is heard a little after its time.
    later = next((at for at, view in views if view.time >= time + 1), reckoned + 1)
    heard = max(at for at, what in timed if what.time < time + 1)
    return max(heard, min(reckoned, later - 1))


def _is_news(what: object) -> bool:
    return isinstance(what, Event) and what.kind not in ON_THE_WIRE
