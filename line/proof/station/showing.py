"""The expectations that show a danger. Each is true only of a state that is dangerous."""

from collections.abc import Iterator
from typing import assert_never

from line.proof.station.performance import Performance
from line.proof.station.rehearsal import Stuck
from line.proof.station.results import Danger
from post.station.locking import bolt_of
from post.station.routes import Route

_BEFORE_A_TRAIN = ("moved-points", "open-gate")


def conditions(done: Performance, danger: Danger) -> Iterator[str]:
    """As a drill has them after `expect`."""
    at = done.at
    for word, name, shown in dict.fromkeys(_indications(done, danger)):
        yield at.at_cabin(at.cabin_with(word, name), word, name, shown)
    if danger.kind == "no-slot":
        yield at.at_cabin(danger.giver, "lever", danger.routes[0], "normal")


def _indications(done: Performance, danger: Danger) -> Iterator[tuple[str, str, str]]:
    """Each is a word, a name and what it must show. Raises `Stuck` if the danger is not there."""
    at, link = done.at, danger.link
    routes = [at.station.routes[name] for name in danger.routes]
    for route in routes:
        taken = _has_a_train(done, route)
        behind_another = danger.kind == "collision" and len(routes) == 1
        if not taken and (behind_another or danger.kind in _BEFORE_A_TRAIN):
            raise Stuck(route.name)
        if danger.kind == "setting-back":
            yield "lever", route.name, "reversed"
        elif not taken or behind_another or danger.kind not in ("collision", *_BEFORE_A_TRAIN):
            yield "signal", route.arm, "open"
            yield "lever", route.name, "reversed"
    match danger.kind:
        case "collision":
            pass
        case "wrong-points" | "moved-points" | "unclosed-gate" | "open-gate":
            word, shown, over = at.lie_of(link)
            if all(over == route.holds[link] for route in routes if link in route.holds):
                raise Stuck(link)
            yield word, link, shown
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
        case "no-slot":
            pass
        case "setting-back":  # its last step has pulled the signal
            if not any(r.garage and r.signal == routes[0].onward for r in _entered(done)):
                raise Stuck(danger.signal)
            yield "lever", danger.signal, "reversed"
        case "aspect":
            aspect = at.shows("aspect", danger.signal)
            if aspect == "red" if routes[0].shunt else aspect != "green":
                raise Stuck(danger.signal)
            yield "aspect", danger.signal, aspect
        case "distant":
            distant = at.station.masts[danger.signal].distant
            if (aspect := at.shows("aspect", distant)) == "yellow":
                raise Stuck(distant)
            yield "signal", danger.signal, "closed"
            yield "aspect", distant, aspect
        case _:
            assert_never(danger.kind)


def _entered(done: Performance) -> Iterator[Route]:
    return (done.at.station.routes[name] for name in done.on)


def _has_a_train(done: Performance, route: Route) -> bool:
    role = done.on.get(route.name)
    where = role and done.at.beyond(role.number, done.at.station.masts[route.signal])
    return bool(where and where[1] < route.freed_at)
