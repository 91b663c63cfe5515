"""Short lists to choose from: a signal and where it is to lead, or a route, points or a train."""

from collections.abc import Callable

from post.phrases import phrase
from post.station.names import named
from post.station.routes import Route
from tui.cabin import slot_calls, work_menus
from tui.cabin.choices import Menu, Option
from tui.cabin.model import CabinModel
from tui.language import tr


def _hinted(model: CabinModel) -> list[Route]:
    words = model.view.hint.words if model.view else ()
    route = model.station.routes.get(words[1]) if words[:1] in (("set",), ("slot",)) else None
    return [route] if route else []


def signals(model: CabinModel) -> Menu:
    wanted = {each.wants: each.train for each in model.view.movements} if model.view else {}
    # Another cabin's signal is listed for the slots that this one gives it.
    names = dict.fromkeys(
        [*model.station.own_masts, *(r.signal for r in model.station.worked.values())]
    )
    options = []
    for name in names:
        label = name if name in model.station.own_masts else f"↔{name}"
        label += f" ({wanted[name]})" if name in wanted else ""
        options.append(Option(label, (), name, opens=destinations(model, name)))
    ahead = [each.signal for each in model.view.movements] if model.view else []
    own = [name for name in (*wanted, *ahead) if name in model.station.own_masts]
    likely = [*(route.signal for route in _hinted(model)), *own, model.lever.works]
    return Menu(phrase("Set a route from which signal?"), options).mark(likely)


def destinations(model: CabinModel, signal: str) -> Menu:
    """A route that lacks its slot has that asked for instead."""
    options = []
    for route in (r for r in model.station.masts[signal].routes if r.name in model.station.worked):
        label, words = _destination(route), ("set", route.name)
        if ask := slot_calls.asking(model, route):
            options.append(Option(f"{label} · {tr(phrase('☎ ask'))}", ask.words, route.name, route))
        else:
            options.append(Option(label, words, route.name, route))
    cabin = model.station.plan.cabin_names[model.station.masts[signal].cabin]
    theirs = phrase("Cabin {cabin} works {name}.", cabin=cabin, name=signal)
    title = phrase("From signal {signal} to where?", signal=signal)
    menu = Menu(title, options, theirs, signal=signal)
    slots = [each.route for each in model.desk.claims if not each.used]
    return menu.mark([*(route.name for route in _hinted(model)), *slots])


def _destination(route: Route) -> str:
    where = phrase("track {track}", track=route.track.name)
    if route.shunt:
        where = phrase("shunt, track {track}", track=route.track.name)
    return f"{route.name} · {tr(phrase('line {line}', line=route.line) if route.line else where)}"


def _set_routes(model: CabinModel) -> list[Route]:
    shown = model.shown
    return [each for each in model.station.worked.values() if model.is_reversed(each.name, shown)]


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
    for name in (each.name for each in model.levers if each.job in ("points", "gate")):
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
        if each.standing and each.signal in model.station.own_masts
    ]
    title = phrase("Give which train a written order to pass its signal?")
    return Menu(title, options, phrase("No train stands at a signal."))


MENUS: dict[str, Callable[[CabinModel], Menu]] = {
    "route": signals,
    "unset": to_unset,
    "unseal": to_unseal,
    "crank": to_crank,
    "order": to_order,
    "slots": slot_calls.telephone,
    "permits": work_menus.permits,
    "keys": work_menus.keys,
    "shunting": work_menus.shunting,
}
