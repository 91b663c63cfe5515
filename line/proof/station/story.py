"""A finding's steps in plain words."""

from typing import assert_never

from line.proof.station.results import Step
from post.phrases import Phrase, phrase
from post.station.circuit import frame_for
from post.station.names import named
from post.station.station import Station, station_of

_OUT_OF_DOORS = ("wait", "enter", "pass", "reach", "clear", "outside")


def told(station: Station, step: Step) -> Phrase:
    cabin = station_of(station.plan, step.cabin)
    if len(station.plan.cabins) < 2 or step.verb in _OUT_OF_DOORS:
        return _told(cabin, step)
    return phrase("{where}: {what}", where=cabin.cabin_name, what=_told(cabin, step))


def _told(station: Station, step: Step) -> Phrase:
    name = step.name
    match step.verb:
        case "pull":
            return phrase("The signaller pulls {lever}.", lever=_lever(station, name))
        case "restore":
            return phrase("The signaller puts back {lever}.", lever=_lever(station, name))
        case "unseal":
            return phrase("The signaller breaks the seal and frees route {route}.", route=name)
        case "master-key" | "trail-key" | "fuse":
            control = frame_for(station.plan, step.cabin).design.controls[named(step.verb, name)]
            return phrase("The signaller {deed}.", deed=control.done)
        case "wait" if any(each.name == name for each in station.plan.gates):
            return phrase("{gate} has had time to follow its lever.", gate=name)
        case "wait":
            return phrase("The blades of points {link} come home.", link=name)
        case "enter":
            signal = station.routes[name].arm
            return phrase(
                "A train passes signal {signal}, onto route {route}.", signal=signal, route=name
            )
        case "pass":
            signal = station.routes[name].arm
            return phrase("The train clears the treadle of signal {signal}.", signal=signal)
        case "reach":
            return phrase("The train reaches the treadle of route {route}.", route=name)
        case "clear":
            return phrase("The train clears the treadle of route {route}.", route=name)
        case "fault":
            return phrase("A fault came: {fault}.", fault=name)
        case "outside":
            return phrase("Contact {contact} changes.", contact=name)
        case _:
            assert_never(step.verb)


def _lever(station: Station, name: str) -> Phrase:
    return {
        "points": phrase("points lever {lever}", lever=name),
        "gate": phrase("the lever of {gate}", gate=name),
        "slot": phrase("slot lever {lever}", lever=name),
        "bolt": phrase("bolt lever {lever}", lever=name),
        "route": phrase("route lever {lever}", lever=name),
        "signal": phrase("signal lever {lever}", lever=name),
        "distant": phrase("distant lever {lever}", lever=name),
    }[station.levers[name].job]
