"""The manual's question: which tracks can take one more train?"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from line.plan.booked import DAY_S, stages_of
from line.plan.model import DEFAULT_SPEED_KMH, Plan, TrainPlan
from line.plan.table import read_time
from line.plan.track import usual_length
from line.plan.trains import LENGTHS_M, check_train
from line.platforms.booked import Day
from line.platforms.conflicts import conflicts_between
from line.platforms.graph import Conflict
from line.platforms.needs import Need, Stop
from line.platforms.workings import Working, can_serve, working_of
from post.phrases import phrase
from post.words import BadInput, matching, pick, read_duration, read_number

NEW = "+"
"""What the new train is called."""
_TIME = r"\d[\d:h.]*(?: ?[ap]m)?"
_WISH = re.compile(
    rf"(?:from (?P<origin>.+?)(?: at (?P<arrives>{_TIME}))?,?(?: |$))?"
    rf"(?:to (?P<to>.+?)(?: at (?P<departs>{_TIME}))?,?(?: |$))?"
    r"(?P<rest>(?:(?:for \d[\d.,]* ?[a-z]+|length \S+(?: m)?|\d+ ?m|goods),?(?: |$))*)",
    re.IGNORECASE,
)
_MORE = re.compile(r"for (\S+ ?[a-z]+)|(?:length )?([^\s,]+)(?: m\b)?", re.IGNORECASE)


class Answer(NamedTuple):
    track: str
    working: Working | None
    """None if no route leads there and on."""
    too_short: bool = False
    conflicts: tuple[Conflict, ...] = ()

    @property
    def fits(self) -> bool:
        return self.working is not None and not (self.too_short or self.conflicts)


def answers_for(day: Day, placed: Sequence[Working], need: Need) -> list[Answer]:
    """For each track of a kind that would serve. The other trains stay as they are placed."""
    station, answers = day.station, []
    for name in (track.name for track in station.plan.tracks):
        if not can_serve(station, need._replace(length=0.0), name):
            continue
        if (working := _calling_on(day, need, name)) is None:
            shorter = _calling_on(day, need._replace(length=LENGTHS_M[0]), name)
            answers.append(Answer(name, None, too_short=shorter is not None))
            continue
        conflicts = tuple(c for other in placed for c in conflicts_between(working, other))
        too_short = not (working.has_room and can_serve(station, need, name))
        answers.append(Answer(name, working, too_short, conflicts))
    return answers


def _calling_on(day: Day, need: Need, track: str) -> Working | None:
    working = working_of(day.station, need, (track,))
    return working if working and [s.track for s in working.stays if s.stops] == [track] else None


def read_wish(day: Day, text: str) -> Need:
    """Such as "from S at 08:20 to N at 08:40 length 250". Its times are those at the station."""
    found = _WISH.fullmatch(" ".join(text[:400].split()))
    if not found or not (found["arrives"] or found["departs"]):
        said = phrase(
            '"{text}" does not say when a train comes or goes. Write "from S at 08:20", '
            '"to N at 08:40" or both, and then any of "for 10min", "length 250" and "goods".',
            text=text[:80],
        )
        raise BadInput(said)
    length, stays, goods = usual_length(day.plan), 0.0, False
    for duration, word in _MORE.findall(found["rest"]):
        if duration:
            stays = read_duration(duration.replace(" ", ""))
        elif word.lower() == "goods":
            goods = True
        else:
            length = read_number(word, phrase("a length"), *LENGTHS_M, "m")
    arrives, departs = _times(day, found["arrives"], found["departs"], stays)
    comes_by = _line(day, found["origin"], inward=True) if found["origin"] else ""
    leaves_by = _line(day, found["to"], inward=False) if found["to"] else ""
    need = Need(
        NEW, comes_by, leaves_by, arrives, (Stop("", departs),), length, DEFAULT_SPEED_KMH, goods
    )
    if comes_by and not (found["arrives"] or stays):
        usual = working_of(day.station, need, ("",))
        stay = next((each for each in usual.stays if each.stops), None) if usual else None
        return need._replace(time=arrives - (stay.end - stay.start)) if stay else need
    return need


def _times(day: Day, arrives: str | None, departs: str | None, stays: float) -> tuple[float, float]:
    if arrives and departs:
        if stays:
            raise BadInput(phrase('both its times are given. Remove "for".'))
        stays = (read_time(departs) - read_time(arrives)) % DAY_S
        if stays > DAY_S / 2 and read_time(departs) < read_time(arrives):
            raise BadInput(phrase("it would leave before it arrives. Put its times in order."))
    time = _on_the_day(day, read_time(arrives or departs or ""))
    return (time, time + stays) if arrives else (time - stays, time)


def _on_the_day(day: Day, time: float) -> float:
    """Whichever day puts it nearest to a train of the timetable."""
    times = [t for own in day.choices for t in (own[0].start, own[0].end)] or [day.plan.start]
    days = (time % DAY_S + n * DAY_S for n in range(3))
    return min(days, key=lambda each: min(abs(each - other) for other in times))


def _line(day: Day, word: str, inward: bool) -> str:
    """The station's line that is named, or by which a train runs from or to that place."""
    plan, station, word = day.plan, day.station, word.strip('"')
    places = [*plan.places, *plan.halt_names]
    name = pick(word, [*places, *station.homes], phrase("post"))
    if not matching(name, places):
        return name
    place = plan.calling_place(name)
    if place == station.name:
        said = phrase("{post} is the station itself. Name a post or a line beyond it.", post=name)
        raise BadInput(said)
    own = [
        line.name for line in plan.lines if line.name in station.homes and _has(plan, line, place)
    ]
    if len(own) == 1:
        return own[0]
    if place in plan.halt_names:
        line = next(each for each in plan.lines if _has(plan, each, place))
        place = plan.places[line.names[0]]
    origin, to = (place, station.name) if inward else (station.name, place)
    train = check_train(plan, TrainPlan(NEW, origin, 0, length=LENGTHS_M[0], to=to))
    return stages_of(plan, train)[-1 if inward else 0][0].name


def _has(plan: Plan, line: Plan, place: str) -> bool:
    return place in (*(plan.places[name] for name in line.names), *line.halt_names)
