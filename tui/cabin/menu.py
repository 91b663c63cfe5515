"""Short lists to choose from: a signal and where it is to lead, or a route, points or a train."""

from dataclasses import dataclass
from typing import NamedTuple

from post.phrases import Phrase, phrase
from post.station.names import named
from post.station.routes import Route
from tui.cabin.model import CabinModel
from tui.language import tr


class Option(NamedTuple):
    label: str
    words: tuple[str, ...]
    """The command that it sends. With none, it is a signal whose destinations come next."""
    lever: str
    """The one that the frame and the diagram turn to while it is marked."""
    route: Route | None = None


@dataclass
class Menu:
    title: Phrase
    options: list[Option]
    if_empty: Phrase | None = None
    place: int = 0
    signal: str = ""
    """The one whose destinations it lists."""

    @property
    def marked(self) -> Option:
        return self.options[self.place]

    def mark(self, levers: list[str]) -> "Menu":
        """The option for the first of these that has one."""
        places = {option.lever: place for place, option in enumerate(self.options)}
        self.place = next((places[each] for each in levers if each in places), 0)
        return self


def _hinted(model: CabinModel) -> list[Route]:
    words = model.view.hint.words if model.view else ()
    return [model.station.routes[words[1]]] if words[:1] == ("set",) else []


def signals(model: CabinModel) -> Menu:
    wanted = {each.wants: each.train for each in model.view.movements} if model.view else {}
    options = [
        Option(f"{name} ({wanted[name]})" if name in wanted else name, (), name)
        for name in model.station.masts
    ]
    likely = [*(route.signal for route in _hinted(model)), *wanted, model.lever.works]
    return Menu(phrase("Set a route from which signal?"), options).mark(likely)


def destinations(model: CabinModel, signal: str) -> Menu:
    options = [
        Option(_destination(route), ("set", route.name), route.name, route)
        for route in model.station.masts[signal].routes
    ]
    menu = Menu(phrase("From signal {signal} to where?", signal=signal), options, signal=signal)
    return menu.mark([route.name for route in _hinted(model)])


def _destination(route: Route) -> str:
    where = phrase("track {track}", track=route.track.name)
    return f"{route.name} · {tr(phrase('line {line}', line=route.line) if route.line else where)}"


def _set_routes(model: CabinModel) -> list[Route]:
    shown = model.shown
    return [each for each in model.station.routes.values() if model.is_reversed(each.name, shown)]


def to_unset(model: CabinModel) -> Menu:
    shown = model.shown
    routes = sorted(_set_routes(model), key=lambda r: shown[named("route", r.name)] != "free")
    options = [
        Option(f"{r.name} · {tr(shown[named('route', r.name)])}", ("unset", r.name), r.name, r)
        for r in routes
    ]
    return Menu(phrase("Put back which route?"), options, phrase("No route is set."))


def to_unseal(model: CabinModel) -> Menu:
    locked = (r for r in _set_routes(model) if model.shown[named("route", r.name)] == "locked")
    options = [Option(r.name, ("unseal", r.name), r.name, r) for r in locked]
    menu = Menu(phrase("Break the seal of which route?"), options, phrase("No route is locked."))
    return menu.mark([model.lever.name])


def to_crank(model: CabinModel) -> Menu:
    shown, options = model.shown, []
    for name in (each.name for each in model.levers if each.job == "points"):
        if shown.get(named("crank", name)) == "in":
            label = tr(phrase("{link}: back to the frame", link=name))
            options.append(Option(label, ("uncrank", name), name))
        else:
            options.append(Option(name, ("crank", name), name))
    none = phrase("This station has no points.")
    return Menu(phrase("Have which points worked by hand?"), options, none).mark(
        [model.lever.works]
    )


def to_order(model: CabinModel) -> Menu:
    options = [
        Option(f"{each.train} · {each.signal}", ("order", each.signal, each.train), each.signal)
        for each in (model.view.movements if model.view else ())
        if each.standing
    ]
    title = phrase("Give which train a written order to pass its signal?")
    return Menu(title, options, phrase("No train stands at a signal."))


MENUS = {
    "route": signals,
    "unset": to_unset,
    "unseal": to_unseal,
    "crank": to_crank,
    "order": to_order,
}
