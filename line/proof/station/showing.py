"""The expectations that show a danger. Each is true only of a state that is dangerous."""

from collections.abc import Iterator
from typing import assert_never

from line.proof.station.performance import Performance
from line.proof.station.rehearsal import Stuck
from line.proof.station.results import Danger
from post.station.locking import bolt_of
from post.station.routes import Route


def conditions(done: Performance, danger: Danger) -> Iterator[tuple[str, str, str]]:
    """Each is a word, a name and what it must show. Raises `Stuck` if the danger is not there."""
    at, link = done.at, danger.link
    routes = [at.station.routes[name] for name in danger.routes]
    for route in routes:
        taken = _has_a_train(done, route)
        behind_another = danger.kind == "collision" and len(routes) == 1
        if not taken and (behind_another or danger.kind == "moved-points"):
            raise Stuck(route.name)
        if not taken or behind_another or danger.kind not in ("collision", "moved-points"):
            yield "signal", route.signal, "open"
            yield "lever", route.name, "reversed"
    match danger.kind:
        case "collision":
            pass
        case "wrong-points" | "moved-points":
            lie = at.shows("points", link)
            needed = {route.holds[link] for route in routes if link in route.holds}
            if all(lie == ("reversed" if over else "normal") for over in needed):
                raise Stuck(link)
            yield "points", link, lie
        case "unbolted" if routes:
            pulled = at.is_reversed(bolt_of(link))
            yield ("bolt", link, "out") if pulled else ("lever", bolt_of(link), "normal")
        case "unbolted":  # its last step has moved them
            yield "lever", bolt_of(link), "reversed"
            yield "lever", link, at.shows("lever", link)
        case "no-route":
            yield "signal", danger.signal, "open"
            for route in at.station.masts[danger.signal].routes:
                yield "lever", route.name, "normal"
        case "no-block":
            for route in (each for each in routes if each.line):
                yield "signal", route.line, "closed"
        case "distant":
            distant = at.station.masts[danger.signal].distant
            if (aspect := at.shows("aspect", distant)) == "yellow":
                raise Stuck(distant)
            yield "signal", danger.signal, "closed"
            yield "aspect", distant, aspect
        case _:
            assert_never(danger.kind)


def _has_a_train(done: Performance, route: Route) -> bool:
    role = done.on.get(route.name)
    where = role and done.at.beyond(role.number, done.at.station.masts[route.signal])
    return bool(where and where[1] < route.freed_at)
