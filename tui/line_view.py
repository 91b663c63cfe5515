"""One line of a network, seen as if it were alone: its own posts, trains and limits."""

from collections.abc import Iterator

from msgspec.structs import replace

from line.driver import Driver
from line.plan.model import Plan
from line.world.views import TrainView, WorldView
from post.apparatus.design import key
from post.cabin.spec import CabinSpec
from post.station.names import named


def line_view(driver: Driver, line: Plan) -> WorldView:
    plan, world = driver.plan, driver.world()
    if not plan.lines:
        return world
    posts = []
    for index in plan.joins.posts[plan.joins.lines[line.name]]:
        seen, cabin = world.posts[index], plan.cabin(index)
        shows = frozenset(_as_a_terminal(cabin, line.name, seen.shows)) if cabin else seen.shows
        posts.append(replace(seen, shows=shows))
    return replace(
        world,
        posts=tuple(posts),
        trains=tuple(_along(train, line) for train in world.trains if _is_on(train, line)),
        limits=tuple(limit for limit in world.limits if limit.line == line.name),
    )


def _as_a_terminal(cabin: CabinSpec, line: str, shows: frozenset[str]) -> Iterator[str]:
    """The line's home signal, and whichever signal is open onto the line."""
    port, home = cabin.ports[cabin.places[line]], cabin.station.homes.get(line)
    if home and named("open", home.name) in shows:
        yield key("signal", port.inward)
        if named("yellow", home.distant) not in shows:
            yield key("distant", port.inward)
    for route in cabin.station.routes.values():
        if route.line == line and {named("set", route.name), named("open", route.signal)} <= shows:
            yield key("signal", port.outward)


def _along(train: TrainView, line: Plan) -> TrainView:
    """The post that it last passed may be on another line, or ahead now that it has turned."""
    onward = (line.posts[-1].km - line.posts[0].km) * (1 if train.direction == 1 else -1)
    behind = [post.name for post in line.posts if (train.km - post.km) * onward >= 0]
    return replace(
        train, at=train.at * (train.at in line.names), past=train.past * (train.past in behind)
    )


def _is_on(train: TrainView, line: Plan) -> bool:
    if train.network and train.network.line:
        return train.network.line == line.name
    return any(post.name == train.at and not post.in_cabin for post in line.posts)
