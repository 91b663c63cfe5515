"""Which of a feed's routes is meant, and which of its services are no trains."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from line.importing.feed.tables import Feed
from line.importing.timetable import Notes, note
from post.phrases import Phrase, phrase, plural
from post.words import BadInput, closest, plain

MOST_ROUTES = 50_000
_LISTED = 300
_KEPT = 200
"""So many characters of a name."""
# Tram, metro, rail, cable tram, funicular and monorail, and the extended types for the same.
_ON_RAILS = {0, 1, 2, 5, 7, 12, *range(100, 200), *range(300, 700), *range(900, 1000), 1400}
_REPLACEMENT = re.compile(
    r"replacement (bus|coach)|(rail|bus) replacement|ersatzverkehr|\bsev\b|\bautocar\b"
    r"|\b(bus|car) de (substitution|remplacement)|vervangbus|bus sostitutivo"
    r"|^(bus|car|coach)\W*\d*$"
)
_COACH_STOP = re.compile(r"StopPoint:OCE(Car|Bus|Autocar)\b")
"""SNCF puts coaches in its rail routes, and only their stops tell them from trains."""


class Route(NamedTuple):
    id: str
    short: str
    long: str

    @property
    def name(self) -> str:
        return self.long or self.short or self.id

    @property
    def label(self) -> str:
        return "  ".join(dict.fromkeys(filter(None, (self.short, self.name))))


def is_by_road(kind: str, *names: str) -> bool:
    """`kind` is a route type, and may be blank."""
    if kind.isdecimal() and (len(kind) > 4 or int(kind) not in _ON_RAILS):
        return True
    return any(_REPLACEMENT.search(plain(name[:_KEPT])) for name in names)


def is_coach_stop(stop: str) -> bool:
    return bool(_COACH_STOP.match(stop))


def choose_routes(feed: Feed, asked: Sequence[str], notes: Notes) -> list[Route]:
    rail, others = list[Route](), 0
    by_road: list[Route] = []
    columns = "route_short_name route_long_name"
    for key, kind, short, long in feed.rows("routes", "route_id route_type", columns):
        route = Route(key[:_KEPT], short[:_KEPT], long[:_KEPT])
        if not kind.isdecimal():
            said = phrase('"{text}" is not a route type. A railway has 2.', text=kind[:_KEPT])
            raise feed.fault(said)
        if not is_by_road(kind, long):
            rail.append(route)
        elif (others := others + 1) <= MOST_ROUTES:
            by_road.append(route)
        if len(rail) > MOST_ROUTES:
            raise BadInput(phrase("has over {most} rail routes. Cut it down.", most=MOST_ROUTES))
    if not rail:
        raise BadInput(phrase("has no route on rails, and buses are left out. Name another feed."))
    if not asked and len({plain(route.label) for route in rail}) > 1:
        raise _listing(phrase("has several rail routes."), rail)
    chosen = list(dict.fromkeys(r for word in asked for r in _named(word, rail, by_road))) or rail
    if len(chosen) > max(1, len(asked)):
        what = phrase("Routes of one name are taken as one line")
        note(notes.guessed, what, (route.id for route in chosen))
    if others:
        notes.left_out.append(
            plural(
                "{count} route of buses or other transport.",
                "{count} routes of buses or other transport.",
                others,
            )
        )
    return chosen


def _named(word: str, rail: list[Route], by_road: list[Route]) -> list[Route]:
    def key(text: str) -> str:
        return " ".join(plain(text).split())

    def exactly(routes: list[Route]) -> list[Route]:
        named = (r for r in routes if key(word) in map(key, filter(None, (*r, r.label))))
        return [route for route in routes if route.id == word] or list(named)

    if found := exactly(rail):
        return found
    if exactly(by_road):
        raise _listing(
            phrase('"{word}" is no rail route, and buses are left out.', word=word), rail
        )
    found = [route for route in rail if key(word) in key(route.label)]
    if len({route.label for route in found}) == 1:
        return found
    if found:
        raise _listing(phrase('"{word}" fits several routes.', word=word), found)
    close = closest(word, (route.name for route in rail[:_LISTED]))
    rail = sorted(rail, key=lambda route: route.name != close)
    raise _listing(phrase('has no route "{word}".', word=word), rail)


def _listing(why: Phrase, routes: list[Route]) -> BadInput:
    labels = dict.fromkeys(route.label for route in routes)
    if len(labels) > _LISTED:
        why = phrase(
            "{why} These are {shown} of {count}; a part of a name lists those that fit.",
            why=why,
            shown=_LISTED,
            count=len(labels),
        )
    choices = "".join(f"\n  {label}" for label in list(labels)[:_LISTED])
    return BadInput(phrase("{why} Choose with --route:{choices}", why=why, choices=choices))
