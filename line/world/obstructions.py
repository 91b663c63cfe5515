"""Puts obstacles and flags on the line as statements say, lists them, and takes them away."""

from collections.abc import Iterable, Iterator
from typing import assert_never

from msgspec.structs import replace

from line.plan.model import Plan
from line.track.obstacles import DETONATORS_M, Flag, km_text, protecting, same_km
from line.world.field import ActiveFault
from line.world.kept import Conditions
from line.world.obstacle_words import ClearObstacle, Command, EndFlag, Obstruct, Protect, ShowFlag
from post.phrases import phrase
from post.spec import DIRECTIONS
from post.views import Outcome
from post.words import quoted

MOST = 200
"""Of obstacles and flags together: every view of the line carries them all."""


class Obstructions:
    """Keeps them in the world's `Conditions`, where the drivers find them."""

    def __init__(self, plan: Plan, state: Conditions) -> None:
        self._plan, self._state = plan, state

    def obey(self, command: Command) -> Outcome:
        state = self._state
        obstacles, flags = state.obstacles, state.flags
        match command:
            case Obstruct(more):
                obstacles = list(dict.fromkeys([*obstacles, *more]))
            case Protect():
                flags = _with(flags, self._protecting(command))
            case ShowFlag(flag):
                # A flag that changes colour is still taken in with its obstacle.
                place = next((each.protects for each in flags if each.stands_with(flag)), None)
                flags = _with(flags, [replace(flag, protects=place)])
            case ClearObstacle():
                obstacles = [each for each in obstacles if not command.has(each.line, each.km)]
                flags = self._without_those_for(command)
            case EndFlag():
                flags = [each for each in flags if not command.has(each.line, each.km)]
            case _:
                assert_never(command)
        if (obstacles, flags) == (state.obstacles, state.flags):
            return Outcome.of("already", phrase("There was nothing to change."))
        if len(obstacles) + len(flags) > MOST:
            full = phrase("The line holds at most {most} obstacles and flags.", most=MOST)
            return Outcome.of("refused", full)
        state.obstacles, state.flags = obstacles, flags
        return Outcome("done")

    def clear(self) -> bool:
        """Says whether there was anything to take away."""
        found = bool(self._state.obstacles or self._state.flags)
        self._state.obstacles, self._state.flags = [], []
        return found

    def active(self) -> Iterator[ActiveFault]:
        for each in self._state.obstacles:
            place = _place(each.line, each.km)
            yield ActiveFault(f"obstacle {place}{_track(each.track)}", f"repair obstacle {place}")
        texts = {_described(flag): _place(flag.line, flag.km) for flag in self._state.flags}
        yield from (ActiveFault(text, f"flag off {place}") for text, place in texts.items())

    def _protecting(self, command: Protect) -> Iterator[Flag]:
        plan, name, km = self._plan, command.line, command.km
        line = plan.lines[plan.joins.lines[name]] if name else plan
        obstructed = [
            o.track for o in self._state.obstacles if o.line == name and same_km(o.km, km)
        ]
        tracks = [command.track] if command.track or line.single else obstructed or DIRECTIONS
        for track in tracks:
            for way in DIRECTIONS if command.both_ways else (track,):
                for at in protecting(line, km, way):
                    yield Flag(at, "red", way, track, name, DETONATORS_M * command.left, km)

    def _without_those_for(self, cleared: ClearObstacle) -> list[Flag]:
        flags = self._state.flags
        return [f for f in flags if f.protects is None or not cleared.has(f.line, f.protects)]


def _with(flags: list[Flag], more: Iterable[Flag]) -> list[Flag]:
    """A new flag takes the place of those that stand there.

    Two places that are protected from one spot keep a flag each, since either may be cleared first.
    """
    for new in more:
        if new not in flags:
            flags = [*(each for each in flags if not _gives_way(each, new)), new]
    return flags


def _gives_way(old: Flag, new: Flag) -> bool:
    both_needed = old.colour == new.colour == "red" and old.protects != new.protects
    return old.stands_with(new) and not both_needed


def _described(flag: Flag) -> str:
    track = _track(flag.track * (flag.track != flag.direction))
    shown = f"{flag.colour} direction {flag.direction}{track}{' left' * bool(flag.detonators)}"
    return f"flag {_place(flag.line, flag.km)} {shown}"


def _place(line: str, km: float) -> str:
    return f"{quoted(line)} {km_text(km)}" if line else km_text(km)


def _track(track: int) -> str:
    return f" track {track}" * bool(track)
