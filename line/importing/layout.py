"""The line that carries a timetable: its stations, halts, loops and block posts (all ours)."""

from bisect import bisect
from itertools import pairwise

from line.importing.graph import Stroke, meetings, runs_of, strokes_of
from line.importing.tidying import Names
from line.importing.timetable import Place, Timetable, Trip, note
from line.plan.reader import MOST_POSTS
from line.plan.stretches import HALT_APART_KM
from line.plan.track import SHORTEST_SECTION_KM
from post.phrases import phrase

_POSTS_APART_KM = 0.5
"""Where trains are slow. A place that is nearer to a post is a halt, if it can be."""
_LOOPS_APART_KM = 1.5
_SLOW_KMH = 60
_FAST_SECTION_KM = 1.8
"""In a shorter section a train passes the distant before it is announced, and so finds it at
caution. Only a slow train loses nothing by that."""
_HALVED_KM = 2.4
_WARNING_KM = 1.3
"""A driver who finds the distant at caution begins to lose time."""
_CLEARING_S = 40.0
"""For a train's tail to pass, its section to be released, and the next signal to open."""


def choose_kinds(timetable: Timetable, single: bool) -> None:
    """Stations where they are needed, and halts where there is no room for a post."""
    places = timetable.places
    needed = {0, len(places) - 1}
    needed |= {run[end].place for t in timetable.trips for run in runs_of(t) for end in (0, -1)}
    _spread(timetable, posts_too=False)
    kms, strokes = [place.km for place in places], strokes_of(timetable)
    for km in {round(km, 3) for km, _, _ in meetings(strokes, single)}:
        nearest = min(range(len(kms)), key=lambda n: abs(kms[n] - km))
        if abs(kms[nearest] - km) < _LOOPS_APART_KM:
            needed.add(nearest)
    stood_at = {v.place for t in timetable.trips for v in t.visits if v.arrives != v.departs}
    posts = [kms[number] for number in needed]
    for number in sorted({*range(len(places))} - needed, key=lambda n: (n not in stood_at, n)):
        if min(abs(km - kms[number]) for km in posts) < _shortest(strokes, kms[number]):
            places[number].kind = "halt"
        else:
            posts.append(kms[number])
            places[number].kind = "station" if single or number in stood_at else "plain"
    places[0].kind = places[-1].kind = "terminal"
    _spread(timetable, posts_too=True)
    notes = timetable.notes.guessed
    notes.append(
        phrase("Each post that trains call at has a crossing loop.")
        if single
        else phrase("A post is a station if trains start, end, stand or are overtaken there.")
    )
    halts = (place.name for place in places if place.kind == "halt")
    note(notes, phrase("Halts, being close to a post"), halts)
    moved = (place.name for place in places if place.remark)
    note(notes, phrase("Moved, to leave room between places"), moved)


def _spread(timetable: Timetable, *, posts_too: bool) -> None:
    """Moves each place on, as far as it is too near those before it."""
    places = timetable.places
    sign = -1 if places[-1].km < places[0].km else 1
    post = places[0]
    for before, place in pairwise(places):
        least = before.km * sign + HALT_APART_KM
        if posts_too and place.kind != "halt":
            least, post = max(least, post.km * sign + SHORTEST_SECTION_KM), place
        if place.km * sign < least - 1e-10:
            place.remark = place.remark or phrase("moved from km {km}", km=f"{place.km:g}")
            place.km = round(least * sign, 3)


def add_posts(timetable: Timetable, single: bool) -> tuple[list[Place], set[Trip]]:
    """Every place of the line in order, and the trains that meet another away from their calls."""
    line, strokes = list(timetable.places), strokes_of(timetable)
    falling = line[-1].km < line[0].km
    line.sort(key=lambda place: place.km)
    names = Names()
    for place in line:
        names.give(place.name)
    loops, checked = [], set[Trip]()
    for km, *both in meetings(strokes, single):
        if not all(any(abs(at * s.sign - km) < 0.001 for at in s.along) for s in both):
            checked |= {stroke.trip for stroke in both}
        stations = (each for each in line if each.kind in ("station", "terminal"))
        if all(abs(each.km - km) >= _LOOPS_APART_KM for each in stations):
            one, other = (stroke.trip.number for stroke in both)
            why = phrase("added for trains {one} and {other} to meet", one=one, other=other)
            if loop := _insert(line, Place("", km, "station", why), names):
                loops.append(loop.name)
    added = []
    for start, end in list(pairwise(place.km for place in line if place.kind != "halt")):
        count = max(_sections(strokes, start, end, sign, single) for sign in (1, -1))
        for number in range(1, count):
            why = phrase("added for trains to follow closely")
            km = start + (end - start) * number / count
            if post := _insert(line, Place("", km, "plain", why), names):
                added.append(post.name)
    notes = timetable.notes.guessed
    note(notes, phrase("Stations added where trains meet between two places"), loops)
    note(notes, phrase("Block posts added where trains follow closely"), added)
    return line[:: -1 if falling else 1], checked


def _insert(line: list[Place], post: Place, names: Names) -> Place | None:
    """At its kilometre or close by, if there is room."""
    if sum(place.kind != "halt" for place in line) >= MOST_POSTS:
        return None
    for km in (round(post.km + shift, 1) for shift in (0, 0.1, -0.1, 0.2, -0.2, 0.4, -0.4)):
        if line[0].km < km < line[-1].km and all(_is_clear(km, place) for place in line):
            post.km, post.name = km, names.give(f"km {km:.1f}")
            line.insert(bisect(line, km, key=lambda place: place.km), post)
            return post
    return None


def _is_clear(km: float, place: Place) -> bool:
    return abs(place.km - km) >= (HALT_APART_KM if place.kind == "halt" else SHORTEST_SECTION_KM)


def _sections(strokes: list[Stroke], start: float, end: float, sign: int, loops: bool) -> int:
    """Into how many the gap must be cut, so that no train is checked by the one before it."""
    start, end = sorted((start * sign, end * sign))
    through = [s for s in strokes if s.sign == sign and s.covers(start) and s.covers(end)]
    through.sort(key=lambda stroke: stroke.at(start)[1])
    count, most = 1, (end - start) // _shortest(strokes, (start + end) / 2 * sign)
    # One more post costs a fast train less than a check would.
    most = max(most, 2 * (end - start >= _HALVED_KM))
    for leader, follower in pairwise(through):
        while count < most and _is_checked(
            leader,
            follower,
            [start + (end - start) * n / count for n in range(count)] + [end],
            loops,
        ):
            count += 1
    return count


def _shortest(strokes: list[Stroke], km: float) -> float:
    """The shortest section here that slows no train."""
    fast = any(stroke.speed_by(km * stroke.sign) > _SLOW_KMH for stroke in strokes)
    return _FAST_SECTION_KM if fast else _POSTS_APART_KM


def _is_checked(leader: Stroke, follower: Stroke, signals: list[float], loops: bool) -> bool:
    for here, there in pairwise(signals):
        wants = follower.at(max(here - _WARNING_KM, follower.last_call(here)))[1]
        comes, leaves = leader.at(there)
        # One that stands on the main line still holds the section behind it.
        aside = loops or leaves > follower.at(there)[1]
        if (comes if aside else leaves) + _CLEARING_S > wants:
            return True
    return False
