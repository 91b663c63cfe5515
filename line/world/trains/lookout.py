"""What a driver sees and hears of obstacles, red flags and detonators, and where that stops him."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from line.plan.model import Plan
from line.track.obstacles import Flag, along, km_at, km_text
from line.world import events
from line.world.kept import Conditions
from line.world.trains.cab import FOG_SIGHT_M
from line.world.trains.path import REACHED
from line.world.trains.train import Train
from post.happenings import Happening
from post.spec import DIRECTIONS

# These metres are ours.
_FLAG_SEEN_M, _OBSTACLE_SEEN_M = 400.0, 200.0
_SHORT_OF_A_FLAG_M, _SHORT_OF_AN_OBSTACLE_M = 2.0, 10.0
_BESIDE_M = 1.0
"""Kilometres are given to the metre, so a flag at a signal may be this far behind a train there."""


class Danger(NamedTuple):
    """An obstacle or a red flag, as the trains of one way meet it."""

    at: float
    km: float
    track: int
    flag: Flag | None = None

    @property
    def name(self) -> tuple[bool, float, int]:
        """As `Train.heeds` has it."""
        return self.flag is not None, self.km, self.track


class Lookout:
    """A driver heeds a danger from when he notices it until it is gone, even if he overruns it."""

    def __init__(
        self, plan: Plan, conditions: Conditions, track_at: Callable[[Train, float], int]
    ) -> None:
        self._plan, self._conditions, self._track_at = plan, conditions, track_at
        self.review()

    def review(self) -> None:
        """The conditions have changed."""
        plan, state = self._plan, self._conditions
        self._dangers = {
            way: [Danger(along(plan, o.km, way), o.km, o.track) for o in state.obstacles]
            for way in DIRECTIONS
        }
        for flag in (each for each in state.flags if each.colour == "red"):
            at = along(plan, flag.km, flag.direction)
            self._dangers[flag.direction].append(Danger(at, flag.km, flag.track, flag))

    def look(self, train: Train) -> list[tuple[Happening, str]]:
        """Bring what its driver heeds up to date. Returns what is new, each with its kilometre."""
        before, news = train.heeds, list[tuple[Happening, str]]()
        if not (before or self._dangers[train.direction]):
            return news
        passed = (d for d in self._dangers[train.direction] if not _is_ahead(d, train))
        train.heeds = [each.name for each in passed if each.name in before]
        for danger in self._ahead(train):
            heard = self._explode(danger, train)
            news += [(events.DETONATOR, km) for km in heard]
            seen = train.s >= self._seen_from(danger) - REACHED
            if seen and danger.name not in (*before, *train.heeds):
                what = events.SEES_FLAG if danger.flag else events.SEES_OBSTACLE
                news.append((what, km_text(danger.km)))
            if seen or heard or danger.name in before:
                train.heeds.append(danger.name)
        return news

    def struck(self, train: Train) -> str:
        """The kilometre of the obstacle that it has run into, if any."""
        if not (train.heeds and train.v > 0):
            return ""
        hit = (d for d in self._heeded(train) if not d.flag and train.s >= d.at - REACHED)
        return next((km_text(each.km) for each in hit), "")

    def stop(self, train: Train) -> float:
        """Where its head is to stop."""
        if not train.heeds:
            return math.inf
        stops = (
            each.at - (_SHORT_OF_A_FLAG_M if each.flag else _SHORT_OF_AN_OBSTACLE_M)
            for each in self._heeded(train)
        )
        return min(stops, default=math.inf)

    def next_look(self, train: Train) -> float:
        """Where its head will be when there is next something to see, hear or strike."""
        found = math.inf
        for danger in self._ahead(train) if self._dangers[train.direction] else ():
            if danger.name not in train.heeds:
                found = min(found, self._seen_from(danger))
            metres = danger.flag.detonators if danger.flag else (0.0,)
            spots = (danger.at - each for each in metres)
            found = min([found, *(spot for spot in spots if spot > train.s + REACHED)])
        return found

    def _seen_from(self, danger: Danger) -> float:
        clear = _FLAG_SEEN_M if danger.flag else _OBSTACLE_SEEN_M
        return danger.at - (FOG_SIGHT_M if self._conditions.fog else clear)

    def _ahead(self, train: Train) -> Iterator[Danger]:
        for danger in self._dangers[train.direction]:
            on_its_track = danger.track in (0, self._track_at(train, danger.at + _BESIDE_M))
            if on_its_track and _is_ahead(danger, train):
                yield danger

    def _heeded(self, train: Train) -> Iterator[Danger]:
        return (each for each in self._dangers[train.direction] if each.name in train.heeds)

    def _explode(self, danger: Danger, train: Train) -> list[str]:
        """The kilometres of the detonators under its first wheels, which are then spent."""
        if (flag := danger.flag) is None:
            return []
        under = [m for m in flag.detonators if -REACHED <= train.s - (danger.at - m) < _BESIDE_M]
        flag.detonators = tuple(each for each in flag.detonators if each not in under)
        return [km_text(km_at(self._plan, danger.at - each, train.direction)) for each in under]


def _is_ahead(danger: Danger, train: Train) -> bool:
    return train.s <= danger.at + (_BESIDE_M if danger.flag else REACHED)
