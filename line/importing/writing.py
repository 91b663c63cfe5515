"""The text of an imported line file, laid out and commented to be read and edited."""

import json
import textwrap
from collections.abc import Callable, Iterator, Sequence

from line.importing.timetable import Place, Timetable, Trip, Visit
from line.plan.booked import DAY_S
from post.phrases import Phrase, phrase

Words = Callable[[Phrase], str]
"""Puts a phrase into the reader's language."""
_LATEST_S = 25 * 3600
"""A line file's times end at 24:59. Later ones begin again from 01:00."""


def heading(timetable: Timetable, words: Words) -> str:
    lines = _comment(words(phrase("Imported from {source}.", source=timetable.source)))
    for title, notes in timetable.notes.titled():
        lines += ["#", *_comment(words(title))]
        lines += (line for each in notes for line in _comment(words(each), "# - ", "#   "))
    return "\n".join(lines) + "\n\n"


def body(timetable: Timetable, line: Sequence[Place], track: str, system: str, words: Words) -> str:
    lines = [
        f"name = {_quoted(timetable.name)}",
        f"track = {_quoted(track)}",
        f"system = {_quoted(system)}",
        f"start = {_time(timetable.trips[0].starts)}",
        "",
        *_comment(words(phrase("The places, in order. A halt has a platform and no signals."))),
    ]
    for place in line:
        remark = f"  # {_printable(words(place.remark))}" if place.remark else ""
        lines += ["", "[[halt]]" if place.kind == "halt" else "[[post]]"]
        lines += [f"name = {_quoted(place.name)}", f"km = {place.km + 0.0:.10g}{remark}"]
        lines += ['kind = "station"'] * (place.kind == "station")
    lines += ["", *_comment(words(phrase("The trains, as they start. Speeds are in km/h.")))]
    for trip in timetable.trips:
        lines += _train(trip, [place.name for place in timetable.places], words)
    return "\n".join(lines) + "\n"


def _train(trip: Trip, names: Sequence[str], words: Words) -> Iterator[str]:
    first, *calls, last = trip.visits
    yield from ("", "[[train]]", f"number = {_quoted(trip.number)}")
    yield from (f"from = {_quoted(names[first.place])}", f"to = {_quoted(names[last.place])}")
    yield from (f"departs = {_time(trip.starts)}", f"speed = {trip.speed}")
    if trip.forms:
        yield f"forms = {_quoted(trip.forms)}"
    for visit in trip.passes:
        if visit.arrives is not None:
            at, time = names[visit.place], _time(visit.arrives).strip('"')
            yield from _comment(words(phrase("passes {post} at {time}", post=at, time=time)))
    yield "calls = ["
    yield from (_call(visit, names) for visit in (*calls, last._replace(departs=None)))
    yield "]"


def _call(visit: Visit, names: Sequence[str]) -> str:
    times = {"arrives": visit.arrives, "departs": visit.departs}
    stated = "".join(f", {key} = {_time(time)}" for key, time in times.items() if time is not None)
    return f"  {{ at = {_quoted(names[visit.place])}{stated} }},"


def _time(seconds: float) -> str:
    minutes, odd = divmod(round(seconds if seconds < _LATEST_S else seconds % DAY_S), 60)
    return _quoted(f"{minutes // 60:02}:{minutes % 60:02}" + (f":{odd:02}" if odd else ""))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _comment(text: str, first: str = "# ", rest: str = "# ") -> list[str]:
    return textwrap.wrap(
        _printable(text), 100, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _printable(text: str) -> str:
    """A source's own words must not end the comment that they are in."""
    return "".join(char if char.isprintable() else " " for char in text)
