"""A model train's stand-in on a line: it carries the number, and moves only as sensors show.

It is as short as can be, and takes no time. Between sensors it is drawn up to the next thing that
would tell of its passing: the post ahead sees it coming, and nothing is freed without proof.
"""

from typing import TYPE_CHECKING

from line.track.graph import JUST_BEYOND, What
from line.world.trains.path import REACHED
from line.world.trains.train import Train
from post.apparatus.design import Site, key

if TYPE_CHECKING:
    from line.world.roster import Roster
    from line.world.trains.traffic import Traffic

REAL_M = 10.0
CLEAR_BY_M = 2.0
"""How far beyond a sensor its tail is put, once that is free."""
_TELLS_NOTHING = (What.IN_SIGHT, What.CROCODILE, What.DISTANT, What.SIGNAL_SEEN)
_BEHIND_M = 20.0


def drawn_up_to(traffic: "Traffic", train: Train) -> float:
    """As far as it may be taken to have come, with no further word from a sensor."""
    mark = train.path.next_mark()
    # A disc's treadle frees nothing, and a semaphore that is closed may be waiting for it.
    announces = mark.name == key("disc", train.direction) and (
        mark.what is What.FREE or not traffic.lineside.is_open(mark.post, "signal", train.direction)
    )
    furthest = mark.head if announces or mark.what in _TELLS_NOTHING else mark.head - JUST_BEYOND
    return min(furthest, traffic.watch.obstacle(train, traffic.time) - _BEHIND_M)


def follow(traffic: "Traffic", train: Train, target: float) -> bool:
    """Move it to its next mark at most, and say whether it moved. Its signals allow `target`."""
    before, owed = train.s, train.sensed > train.s + REACHED
    goal = train.sensed if owed else min(target, drawn_up_to(traffic, train))
    train.s = max(train.s, min(goal, train.path.next_mark().head))
    train.halt()
    return train.s > before


def count_its_wait(traffic: "Traffic", train: Train) -> None:
    """A closed automatic signal may be passed after a wait, and no sensor tells when that began."""
    post = train.next_post
    waits = traffic.turns.automatic and train.stood is None and train.place == "near"
    if waits and not traffic.lineside.is_open(post, "signal", train.direction):
        train.stood = traffic.time
        traffic.lineside.changed.add(post)


def sense(traffic: "Traffic", post: int, d: int, site: Site, on: bool) -> bool:
    """A sensor at that post has felt a train, or lost it. Says whether one was known there."""
    stand = traffic.graph.stands[post, d]
    place = stand.treadles.get(site)
    if place is None:
        return False
    # A station's treadle lies just short of its points, which a train that frees it has cleared.
    freed = max(place, stand.points * (site is Site.BEFORE_POINTS)) + REAL_M + CLEAR_BY_M
    own = [
        t
        for t in traffic.trains.values()
        if t.plan.real and t.direction == d and t.stage != "wrecked"
    ]
    train = next(
        (t for t in own if place - REACHED <= max(t.s, t.sensed) < freed and not t.stabled), None
    )
    if on and train:
        return True  # said again, or by a second sensor, of the train that is on it
    if site is Site.DISC and any(t.comes_to(post) and t.sections and t.s >= place for t in own):
        return True  # it has been drawn over that one already
    if on:
        coming = (t for t in own if t.s < place and (t.next_post == post or post in t.passing))
        train = max(
            coming,
            key=lambda t: (traffic.turns.is_first(t, post), not t.stabled, t.s),
            default=None,
        )
    if train:
        draw_on(traffic, train, place + REACHED if on else freed)
    return train is not None


def draw_on(traffic: "Traffic", train: Train, head: float) -> None:
    """It has come so far, whatever its signals or its timetable said."""
    train.sensed = max(train.sensed, head)
    if train.stage != "running":
        train.stage, train.place, train.t = "running", "near", traffic.time
        train.halt()
        traffic.lineside.changed.add(train.next_post)
    traffic.replan(train)


def sense_or_find(
    traffic: "Traffic", roster: "Roster", post: int, d: int, site: Site, on: bool
) -> bool:
    """A train that leaves a post where none is known is given a number, and watched from there."""
    if sense(traffic, post, d, site, on):
        return True
    leaves = on and site is Site.BEYOND_SIGNAL and traffic.plan.specs[post].departs(d)
    if not leaves or any(traffic.sight.around(post, way) for way in (1, 2)):
        return False
    roster.find_stray(traffic.plan.names[post], d)
    return sense(traffic, post, d, site, on)
