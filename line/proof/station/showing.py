"""The expectations that show a danger. Each is true only of a state that is dangerous."""

from collections.abc import Iterator
from typing import assert_never

from line.proof.station.performance import Performance
from line.proof.station.rehearsal import Stuck
from line.proof.station.results import Danger
from post.station.routes import Route


def conditions(done: Performance, danger: Danger) -> Iterator[tuple[str, str, str]]:
    """Each is a word, a name and what it must show. Raises `Stuck` if the danger is not there."""
    at, link = done.at, danger.link
    routes = [at.station.routes[name] for name in danger.routes]
    for route in routes:
        if not _has_a_train(done, route):
            yield "signal", route.signal, "open"
            yield from [("lever", route.name, "reversed")] * at.is_reversed(route.name)
    match danger.kind:
        case "collision":
            pass
        case "wrong-points" | "moved-points":
            lie = at.shows("points", link)
            needed = {route.holds[link] for route in routes if link in route.holds}
            if all(lie == ("reversed" if over else "normal") for over in needed):
                raise Stuck(link)
            yield "points", link, lie
        case "unbolted":
            yield "bolt", link, "out"
        case "no-route":
            yield "signal", danger.signal, "open"
            for route in at.station.masts[danger.signal].routes:
                yield "lever", route.name, "normal"
        case "no-block":
            for route in (each for each in routes if each.line):
                yield "signal", route.line, "closed"
        case "distant":
            signal = at.station.levers[danger.signal].works
            distant = at.station.masts[signal].distant
            if (aspect := at.shows("aspect", distant)) == "yellow":
                raise Stuck(distant)
            yield "signal", signal, "closed"
            yield "aspect", distant, aspect
        case _:
            assert_never(danger.kind)


def _has_a_train(done: Performance, route: Route) -> bool:
    role = done.on.get(route.name)
    where = role and done.at.beyond(role.number, done.at.station.masts[route.signal])
    return bool(where and where[1] < route.freed_at)
