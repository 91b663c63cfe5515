"""What passes between the cabins of one station: currents on its slot wires, and the telephone."""

from typing import NamedTuple

from line.world.kept import Conditions
from line.world.lineside import Lineside
from post.signaller.station_papers import SlotSpeech


class FromTheOthers(NamedTuple):
    currents: frozenset[str] = frozenset()
    heard: tuple[SlotSpeech, ...] = ()


def from_the_others(lineside: Lineside, conditions: Conditions, post: int) -> FromTheOthers:
    """Nothing comes from a cabin that is silent, or across a cut."""
    cabin = lineside.plan.joins.cabins[post]
    posts = lineside.plan.joins.stations[cabin.plan.name]
    currents, heard = {"fog"} if conditions.fog else set(), list[SlotSpeech]()
    for place, other in enumerate(posts):
        if other == post or not lineside.heard[other]:
            continue
        report = lineside.posts[other].report
        span = posts[min(place, cabin.place) : max(place, cabin.place)]
        cut = {part for part, left in conditions.cuts if left in span}
        if "wire" not in cut:
            currents |= report.shows & cabin.frame.design.conditions.keys()
        if "telephone" not in cut:
            heard += (s for s in report.said if (s.speaker, s.listener) == (place, cabin.place))
    return FromTheOthers(frozenset(currents), tuple(heard))
