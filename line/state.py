"""A line's whole state at one moment, as scripts and `status --json` get it."""

from msgspec import Struct

from line.driver import LINE, Driver
from line.world.views import Hazard, LinkView, TrainView
from post.words import quoted


class PostState(Struct, frozen=True):
    """At a cabin, each name that belongs to a line's instrument begins with LINE/."""

    running: bool
    """Its process answers. If not, the rest is what was last known."""
    heard: bool
    """The line hears it, and so trusts its signals."""
    robot: bool = False
    indications: dict[str, str] = {}
    up: list[str] = []
    counters: dict[str, int] = {}
    notice: str = ""
    dropped: dict[str, int] = {}
    link: LinkView | None = None
    """The network between it and the line. None on virtual time."""


class LineState(Struct, frozen=True):
    name: str
    time: float
    clock: float
    posts: dict[str, PostState]
    trains: list[TrainView]
    arrived: int
    hazards: list[Hazard]
    faults: list[str]
    dropped: dict[str, int]


def state_of(driver: Driver) -> LineState:
    world = driver.world()
    posts, faults = {}, list(world.faults)
    for seen in world.posts:
        name, view = seen.name, driver.post(seen.name)
        if view is None:
            posts[name] = PostState(running=False, heard=seen.heard, link=driver.link(name))
            continue
        faults += [f"{quoted(name)} {fault}" for fault in view.faults]
        parts = [("", view), *((f"{line.name}/", line) for line in view.lines)]
        posts[name] = PostState(
            not driver.trouble(name),
            seen.heard,
            view.robot,
            {f"{at}{key}": word for at, each in parts for key, word in each.indications.items()},
            sorted(f"{at}{element}" for at, each in parts for element in each.up),
            {f"{at}{key}": count for at, each in parts for key, count in each.counters.items()},
            view.notice,
            driver.dropped(name),
            driver.link(name),
        )
    return LineState(
        driver.plan.name,
        world.time,
        world.clock,
        posts,
        list(world.trains),
        world.arrived,
        list(world.hazards),
        faults,
        driver.dropped(LINE),
    )
