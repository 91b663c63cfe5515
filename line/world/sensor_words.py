"""The words with which real sensors tell the world what they feel. Each says how things now are."""

from dataclasses import dataclass

from line.plan.model import Plan
from line.world.train_words import post_named
from post.apparatus.design import Site
from post.commands import treadle_named
from post.grammar import Form
from post.phrases import phrase
from post.words import BadInput, Cursor, Lacking


@dataclass(frozen=True)
class Pressed:
    """A treadle is held down, or is free again."""

    post: int
    treadle: str
    line: str
    """At a cabin: the line whose instrument it works, unless it is the frame's."""
    on: bool


@dataclass(frozen=True)
class Detected:
    """A train is just beyond a post's signal, or at the points before it; or its tail has gone."""

    post: int
    direction: int
    site: Site
    on: bool


@dataclass(frozen=True)
class Occupied:
    """The track circuit of the section beyond a post, or of a cabin's route."""

    post: int
    direction: int
    route: str
    on: bool


@dataclass(frozen=True)
class Blades:
    post: int
    link: str
    position: str
    """normal, reversed or unknown."""


Sensed = Pressed | Detected | Occupied | Blades


def _is_on(cursor: Cursor, words: tuple[str, str] = ("on", "off")) -> bool:
    return cursor.choose(words, phrase("word")) == words[0]


def _tread(plan: Plan, cursor: Cursor) -> Pressed:
    post = post_named(plan, cursor)
    *which, state = cursor.rest() or (cursor.take(phrase("a treadle")),)
    on, words = _is_on(Cursor((state,))), Cursor(which)
    if cabin := plan.cabin(post):
        from post.cabin.commands import treadle_at

        return Pressed(post, *treadle_at(cabin, words.rest()), on)
    treadle = treadle_named(plan.apparatus(post), words)
    words.end()
    return Pressed(post, treadle, "", on)


def _detect(plan: Plan, cursor: Cursor) -> Detected:
    post = post_named(plan, cursor)
    if plan.cabin(post):
        raise Lacking(phrase("a cabin knows its trains by its treadles. Write tread instead."))
    direction, entry = cursor.direction(), cursor.skip("entry")
    if entry and plan.specs[post].kind != "station":
        raise Lacking(phrase("only a station has points before its signal. Remove entry."))
    return Detected(
        post, direction, Site.BEFORE_POINTS if entry else Site.BEYOND_SIGNAL, _is_on(cursor)
    )


def _rails(plan: Plan, cursor: Cursor) -> Occupied:
    post, words = post_named(plan, cursor), ("occupied", "clear")
    if cabin := plan.cabin(post):
        if not cabin.plan.track_circuits:
            raise Lacking(phrase("this station has no track circuits. Write tread instead."))
        return Occupied(
            post, 0, cursor.choose(cabin.station.worked, phrase("route")), _is_on(cursor, words)
        )
    if plan.topology.gap(post, direction := cursor.direction()) is None:
        said = phrase(
            "no section lies beyond {post} in that direction. Name the post before it.",
            post=plan.names[post],
        )
        raise BadInput(said)
    return Occupied(post, direction, "", _is_on(cursor, words))


def _blades(plan: Plan, cursor: Cursor) -> Blades:
    post = post_named(plan, cursor)
    cabin = plan.cabin(post)
    levers = cabin.station.levers.values() if cabin else ()
    if not (links := [each.name for each in levers if each.job in ("points", "gate")]):
        raise Lacking(phrase("only a cabin's points are detected. Name a cabin that has some."))
    link = cursor.choose(links, phrase("points"))
    return Blades(post, link, cursor.choose(("normal", "reversed", "unknown"), phrase("position")))


FORMS: tuple[Form[Plan, Sensed], ...] = (
    Form(
        "POST tread",
        "TREADLE 1|2 on|off",
        phrase("A sensor holds a treadle down, or frees it."),
        _tread,
    ),
    Form(
        "POST detect",
        "1|2 [entry] on|off",
        phrase("A sensor feels a real train just beyond the signal, or at the points."),
        _detect,
    ),
    Form(
        "POST rails",
        "1|2 occupied|clear",
        phrase("A sensor tells of the section ahead, or at a cabin of a route."),
        _rails,
    ),
    Form(
        "POST blades",
        "POINTS normal|reversed|unknown",
        phrase("A sensor tells how a cabin's points really lie."),
        _blades,
    ),
)
