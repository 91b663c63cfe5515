"""The statements that put obstacles and hand signals on the open line, and take them away."""

from dataclasses import dataclass

from line.plan.model import Plan
from line.track.obstacles import COLOURS, DETONATORS_M, Flag, Obstacle, same_km
from line.world.km_words import km_on, line_named
from post.grammar import Form
from post.phrases import phrase
from post.spec import DIRECTIONS
from post.words import BadInput, Cursor


@dataclass(frozen=True)
class Obstruct:
    obstacles: tuple[Obstacle, ...]


@dataclass(frozen=True)
class Protect:
    line: str
    km: float
    track: int
    """0 for those that are obstructed there, or else for all."""
    both_ways: bool
    left: bool


@dataclass(frozen=True)
class ShowFlag:
    flag: Flag


@dataclass(frozen=True)
class _Place:
    line: str = ""
    km: float | None = None
    """With neither, it is everywhere."""

    def has(self, line: str, km: float) -> bool:
        return self.line in ("", line) and (self.km is None or same_km(self.km, km))


class ClearObstacle(_Place):
    """With the flags that protect it."""


class EndFlag(_Place):
    """With its detonators."""


Command = Obstruct | Protect | ShowFlag | ClearObstacle | EndFlag


def _options(line: Plan, cursor: Cursor, *words: str) -> tuple[int, set[str]]:
    """The track, or 0, and which of these words are there."""
    track, found = 0, set()
    while cursor.more:
        found.add(word := cursor.choose(("track", *words), phrase("word")))
        if word == "track" and line.single:
            raise BadInput(phrase("this line has only one track. Leave the track out."))
        track = cursor.direction() if word == "track" else track
    return track, found


def _obstruct(plan: Plan, cursor: Cursor) -> Obstruct:
    line, name = line_named(plan, cursor)
    km, (track, _) = km_on(line, cursor), _options(line, cursor)
    tracks = (track,) if track or line.single else DIRECTIONS
    return Obstruct(tuple(Obstacle(km, each, name) for each in tracks))


def _protect(plan: Plan, cursor: Cursor) -> Protect:
    line, name = line_named(plan, cursor)
    km, (track, words) = km_on(line, cursor), _options(line, cursor, "both-ways", "left")
    return Protect(name, km, track, line.single or "both-ways" in words, "left" in words)


def _flag(plan: Plan, cursor: Cursor) -> ShowFlag:
    line, name = line_named(plan, cursor)
    km, colour = km_on(line, cursor), cursor.choose(COLOURS, phrase("colour"))
    cursor.choose(("direction",), phrase("word"))
    direction, (track, words) = cursor.direction(), _options(line, cursor, "left")
    if "left" in words and colour != "red":
        raise BadInput(phrase('only a red flag is left with detonators. Remove "left".'))
    track = 0 if line.single else track or direction
    return ShowFlag(Flag(km, colour, direction, track, name, DETONATORS_M * ("left" in words)))


def _place(plan: Plan, cursor: Cursor) -> tuple[str, float | None]:
    line, name = line_named(plan, cursor) if cursor.more else (plan, "")
    return name, km_on(line, cursor) if cursor.more else None


FORMS: tuple[Form[Plan, Command], ...] = (
    Form(
        "fault obstacle",
        "KM [track 1|2]",
        phrase("Obstruct the line at this kilometre. No instrument feels it."),
        _obstruct,
    ),
    Form(
        "repair obstacle",
        "[KM]",
        phrase("Clear that obstacle, or all of them, and take in the flags that protect it."),
        lambda plan, cursor: ClearObstacle(*_place(plan, cursor)),
    ),
    Form(
        "protect",
        "KM [track 1|2] [both-ways] [left]",
        phrase("Show a red flag 800 m before this place. If left, it has two detonators."),
        _protect,
    ),
    Form(
        "flag",
        "KM red|yellow|green direction 1|2 [track 1|2] [left]",
        phrase("Show a flag to the trains of one direction: stop, slow down, or go on."),
        _flag,
    ),
    Form(
        "flag off",
        "[KM]",
        phrase("Take in the flags at that kilometre, or all of them, with their detonators."),
        lambda plan, cursor: EndFlag(*_place(plan, cursor)),
    ),
)
