"""What an electric frame has beyond a mechanical one: supplies, sealed switches and windows.

After the local instruction for cabin II of Liège-Guillemins, in Notions élémentaires
d'exploitation technique, chapter VI. The numbers are its rules'. The wiring is ours.
"""

from collections.abc import Mapping

from post.apparatus.design import Control, Design, Move
from post.phrases import Phrase, phrase, term
from post.relay.expr import ALWAYS, Contact, Expr, parallel, series
from post.station import contacts
from post.station.locks import lever
from post.station.masts import Mast
from post.station.names import named
from post.station.wiring import Wiring

SUPPLIES = {
    "120": phrase("the working current"),
    "30": phrase("the checking current"),
    "lighting": phrase("the lighting"),
}
_SIGNAL_MOTOR_MS = 1000
WHITE, BLACK, RED = term("white"), term("black"), term("red")


def positions_of(supply: str) -> tuple[str, ...]:
    """Of its changeover switch, other than normal. In the middle, no source is connected."""
    return (term("reserve"), term("middle")) if supply == "120" else (term("reserve"),)


def wire_supplies(wiring: Wiring) -> None:
    """Rules 25 and 26, and the key for the insulated rails."""
    design = wiring.design
    for supply, what in SUPPLIES.items():
        sources = {supply: what, f"{supply}-reserve": phrase("{what} in reserve", what=what)}
        usual, reserve = (
            wiring.mechanism(
                contacts.source(name),
                phrase("{what} has a live source", what=source),
                phrase("{what} has lost its source", what=source),
                ALWAYS,
                rest=True,
            )
            for name, source in sources.items()
        )
        switch = _changeover(wiring, supply, what)
        fed = wiring.mechanism(
            contacts.current(supply),
            phrase("{what} is on", what=what),
            phrase("{what} is off", what=what),
            usual & ~parallel(switch.values()) | reserve & switch["reserve"],
            rest=True,
        )
        design.indicate(named(term("supply"), supply), 0, RED, {WHITE: fed})
        design.indicate(named(term("mains"), supply), 0, term("off"), {term("on"): usual})
    _bell(design, "alarm", ~wiring.fed(*SUPPLIES))
    key = wiring.circuit.lever(
        contacts.RAIL_KEY.name,
        phrase("the insulated rails are cut out"),
        phrase("the insulated rails are in use"),
    )
    for word, done, move in (
        ("in", phrase("broke the seal and cut out the insulated rails"), key),
        ("out", phrase("put the insulated rails back in use"), ~key),
    ):
        design.control(
            Control(
                named("rail-key", word), 0, done, (Move(move),), counted=word == "in", sealed=True
            )
        )
    design.indicate(named(term("key"), "rails"), 0, term("out"), {term("in"): key})


def _changeover(wiring: Wiring, supply: str, what: Phrase) -> dict[str, Contact]:
    switch = {
        position: wiring.circuit.lever(
            contacts.changeover(supply, position).name,
            phrase("the switch for {what} is at {position}", what=what, position=Phrase(position)),
            phrase(
                "the switch for {what} is not at {position}", what=what, position=Phrase(position)
            ),
        )
        for position in positions_of(supply)
    }
    for position in ("normal", *switch):
        moves = tuple(Move(each if name == position else ~each) for name, each in switch.items())
        done = phrase(
            "put the switch for {what} to {position}", what=what, position=Phrase(position)
        )
        verb = named("changeover", f"{supply} {position}")
        wiring.design.control(
            Control(verb, 0, done, moves, counted=position != "normal", sealed=True)
        )
    wiring.design.indicate(named(term("changeover"), supply), 0, term("normal"), switch)
    return switch


def wire_windows(wiring: Wiring, prepared: Mapping[str, Expr]) -> None:
    """Rules 5 to 16. `prepared` has the path that is closed once each route is."""
    design, station, unsound = wiring.design, wiring.station, []
    for name, job in ((each.name, each.job) for each in station.levers.values()):
        if job in ("points", "gate"):
            design.indicate(named(term("rail"), name), 0, WHITE, {term("blue"): contacts.bar(name)})
            design.indicate(named(term("control"), name), 0, BLACK, {WHITE: wiring.is_sound(name)})
            unsound.append(~wiring.is_sound(name))
        elif job == "signal":
            _signal_field(
                wiring,
                station.masts[name],
                parallel(prepared[r.name] for r in station.masts[name].routes),
            )
        else:
            route = station.routes[name]
            # Rule 10: a shunting route is held by its signal's handle, and by no treadle.
            by_signal = job == "route" and route.shunt
            held = lever(name) & (lever(route.signal) if by_signal else ~contacts.freed(name))
            design.indicate(named(term("window"), name), 0, WHITE, {term("green"): held})
    _bell(design, "frame", parallel(unsound))
    for route in (
        each for each in station.worked.values() if station.is_own(each) and not each.shunt
    ):
        sound = series(map(wiring.is_sound, station.held_by(route)))
        raised = lever(route.name) & ~contacts.freed(route.name) & sound & wiring.fed("120", "30")
        design.indicate(
            named(term("end-arm"), route.name), 0, term("closed"), {term("open"): raised}
        )
        design.output(named("end-arm", route.name), 0, raised)


def _signal_field(wiring: Wiring, mast: Mast, prepared: Expr) -> None:
    design, name, pulled, arm = wiring.design, mast.name, lever(mast.name), contacts.arm(mast.name)
    design.indicate(named(term("coupling"), name), 0, RED, {WHITE: prepared | arm})
    design.indicate(named(term("position"), name), 0, RED, {WHITE: arm})
    # Only the window shows the motor's run, so no other part waits for it.
    opened, closed = (
        wiring.mechanism(
            Contact(f"Mot.{letter}.{name}"),
            phrase(
                "the motor of signal {signal} has run to {position}",
                signal=name,
                position=Phrase(word),
            ),
            phrase(
                "the motor of signal {signal} has not run to {position}",
                signal=name,
                position=Phrase(word),
            ),
            coil,
            rest=word == "closed",
            ms=_SIGNAL_MOTOR_MS,
        )
        for letter, word, coil in (("R", "open", arm), ("N", "closed", ~arm))
    )
    agrees = (pulled & opened | ~pulled & closed) & wiring.fed("30")
    followed = {term("yellow"): agrees & contacts.arm(mast.distant)} if mast.distant else {}
    design.indicate(named(term("control"), name), 0, BLACK, {**followed, WHITE: agrees})


def _bell(design: Design, name: str, ringing: Expr) -> None:
    design.indicate(named(term("bell"), name), 0, term("silent"), {term("ringing"): ringing})
