"""Compiles a station's levers, locks, blades and signals into circuit data, like any post's.

Levers lock each other at once. Blades follow their lever after a time, and a signal's arm rises
only once they are detected where its route needs them. The wiring is ours.
"""

from collections import defaultdict
from functools import cache

from post.apparatus.design import Apparatus, Control, Design, Move, Site
from post.phrases import Phrase, phrase, term
from post.relay.circuit import Element, Kind
from post.relay.expr import ALWAYS, Contact, Expr, parallel, series
from post.spec import Spec
from post.station.aspects import GREEN, Aspects
from post.station.locking import Lever, Lock, Need, bolt_of
from post.station.masts import Mast
from post.station.names import named
from post.station.plan import StationPlan
from post.station.routes import Route
from post.station.station import Station, station_of

BLADES_MS = 1500
CABIN = Spec("", "", "cabin", ())


def lever(name: str) -> Contact:
    return Contact(f"L.{name}")


def arm(signal: str) -> Contact:
    return Contact(f"Sém.{signal}")


def freed(route: str) -> Contact:
    return Contact(f"Lib.{route}")


def catch(route: str) -> Contact:
    """What holds a route lever over until the route is freed."""
    return Contact(f"Encl.{route}")


def track_circuit(route: str) -> Contact:
    return Contact(f"Voie.{route}")


def reached(route: str) -> Contact:
    return Contact(f"K.{route}")


def treadle_of(name: str) -> Contact:
    return Contact(f"Péd.{name}")


def entered(route: str) -> Contact:
    return Contact(f"Ent.{route}")


def bar(link: str) -> Contact:
    """The locking bar, which is up while a train stands on these points."""
    return Contact(f"Latte.{link}")


def rodding(link: str) -> Contact:
    return Contact(f"Tringle.{link}")


def obstacle(link: str) -> Contact:
    return Contact(f"Obst.{link}")


def plunger(link: str) -> Contact:
    return Contact(f"Verrou.{link}")


def crank(link: str) -> Contact:
    return Contact(f"Man.{link}")


def _at(need: Need) -> Expr:
    return lever(need.lever) if need.reversed else ~lever(need.lever)


@cache
def frame_for(plan: StationPlan) -> Apparatus:
    return Apparatus(_Builder(station_of(plan)).design)


class _Builder:
    def __init__(self, station: Station) -> None:
        self._station = station
        self.design = Design(CABIN, conductors="", telephone="")
        self._circuit = self.design.circuit
        self._holding: dict[str, list[Lock]] = defaultdict(list)
        for lock in station.locks:
            for need in lock.needs:
                self._holding[need.lever].append(lock)
        self._aspects = Aspects(station, arm, lever)
        for each in station.levers.values():
            self._lever(each)
            if each.job == "points":
                self._points(each.name)
        for mast in station.masts.values():
            self._signal(mast)

    def _lever(self, each: Lever) -> None:
        name, own = each.name, lever(each.name)
        up = phrase("lever {lever} is reversed", lever=name)
        self._circuit.lever(own.name, up, phrase("lever {lever} is normal", lever=name))
        self.design.indicate(named(term("lever"), name), 0, term("normal"), {term("reversed"): own})
        pull = series(
            parallel(ALWAYS if need.reversed is None else _at(need) for need in needs)
            for needs in self._station.needs[name]
        )
        pull &= self._unheld(name, to_reversed=True)
        back = self._unheld(name, to_reversed=False)
        if each.job == "points":
            pull, back = pull & ~bar(name), back & ~bar(name)
        elif each.job == "route":
            back &= freed(name) | ~catch(name)
        elif each.job == "signal":
            routes = self._station.masts[name].routes
            pull &= series(~lever(route.name) | self._awaits(route) for route in routes)
            pull &= series(~lever(route.name) | self._is_clear(route) for route in routes)
        for verb, done, move in (
            ("pull", phrase("pulled lever {lever}", lever=name), Move(own, pull)),
            ("restore", phrase("put lever {lever} back", lever=name), Move(~own, back)),
        ):
            self.design.control(Control(named(verb, name), 0, done, (move,)))

    def _unheld(self, name: str, to_reversed: bool) -> Expr:
        """No lever that is reversed needs this one where it is, unless another would do instead."""
        paths = []
        for holder, needs in self._holding[name]:
            if Need(name, to_reversed) not in needs:
                others = (_at(need) for need in needs if need.lever != name)
                paths.append(~lever(holder) | parallel(others))
        return series(paths)

    def _mechanism(
        self,
        contact: Contact,
        up: Phrase,
        down: Phrase,
        coil: Expr,
        *,
        rest: bool = False,
        ms: int = 0,
    ) -> Contact:
        self._circuit.add(Element(contact.name, Kind.MECHANISM, up, down, rest, ms, kept=True))
        self._circuit.wire(contact, coil)
        return contact

    def _points(self, link: str) -> None:
        design, circuit, pulled = self.design, self._circuit, lever(link)
        design.condition(
            named("on", link),
            0,
            bar(link).name,
            phrase("a train is on points {link}", link=link),
            phrase("points {link} are free", link=link),
        )
        by_hand = circuit.lever(
            crank(link).name,
            phrase("points {link} are being worked by hand", link=link),
            phrase("points {link} are worked from the frame", link=link),
        )
        for verb, done, move in (
            ("crank", phrase("had points {link} worked by hand", link=link), Move(by_hand)),
            ("uncrank", phrase("gave points {link} back to the frame", link=link), Move(~by_hand)),
        ):
            design.control(Control(named(verb, link), 0, done, (move,), needs=~bar(link)))
        rods = self._mechanism(
            rodding(link),
            phrase("the rodding of points {link} is whole", link=link),
            phrase("the rodding of points {link} has parted", link=link),
            ALWAYS,
            rest=True,
        )
        jam = Element(
            obstacle(link).name,
            Kind.OUTSIDE,
            phrase("something is caught in points {link}", link=link),
            phrase("nothing is caught in points {link}", link=link),
        )
        clear = ~circuit.add(jam) | by_hand
        # Mended rodding must not throw the blades under a train.
        driven, moves = Contact(f"Aig.{link}"), (rods | by_hand) & ~bar(link)
        self._mechanism(
            driven,
            phrase("points {link} are driven over", link=link),
            phrase("points {link} are driven back", link=link),
            pulled & moves | driven & ~moves,
        )
        lie = {}
        for word, letter, towards in (
            (term("normal"), "N", ~driven),
            (term("reversed"), "R", driven),
        ):
            blades, where = Contact(f"Aig.{letter}.{link}"), Phrase(word)
            lie[word] = self._mechanism(
                blades,
                phrase("points {link} lie {position}", link=link, position=where),
                phrase("points {link} do not lie {position}", link=link, position=where),
                towards & (blades | clear),
                rest=letter == "N",
                ms=BLADES_MS,
            )
            design.output(named(word, link), 0, blades)
        design.indicate(named(term("points"), link), 0, term("moving"), lie)
        design.indicate(named(term("crank"), link), 0, term("out"), {term("in"): by_hand})
        if bolt_of(link) in self._station.levers:
            bolted = self._mechanism(
                plunger(link),
                phrase("points {link} are bolted", link=link),
                phrase("points {link} are not bolted", link=link),
                lever(bolt_of(link)) & parallel(lie.values()),
            )
            design.indicate(named(term("bolt"), link), 0, term("out"), {term("in"): bolted})

    def _signal(self, mast: Mast) -> None:
        design, name = self.design, mast.name
        what = phrase("the treadle of signal {signal}", signal=name)
        treadle = design.treadle(
            named("treadle", name), 0, Site.APPROACH, treadle_of(name).name, what
        )
        given = parallel(self._route(route, treadle) for route in mast.routes)
        self._mechanism(
            arm(name),
            phrase("signal {signal} is open", signal=name),
            phrase("signal {signal} is closed", signal=name),
            lever(name) & given & self._block(mast.line, "home"),
        )
        design.indicate(named(term("signal"), name), 0, term("closed"), {term("open"): arm(name)})
        design.output(named("open", name), 0, arm(name))
        design.output(named("pulled", name), 0, lever(name))
        self._show(name, self._aspects.of_stop_signal(mast))
        if mast.distant:
            pulled = lever(mast.distant) if mast.distant in self._station.levers else ALWAYS
            raised = self._mechanism(
                arm(mast.distant),
                phrase("signal {signal} is open", signal=mast.distant),
                phrase("signal {signal} is closed", signal=mast.distant),
                arm(name) & pulled,
            )
            self._show(mast.distant, self._aspects.of_distant(mast, raised))

    def _show(self, signal: str, aspects: dict[str, Expr]) -> None:
        self.design.indicate(named(term("aspect"), signal), 0, GREEN, aspects)
        if "yellow" in aspects:
            self.design.output(named("yellow", signal), 0, aspects["yellow"])

    def _route(self, route: Route, at_the_signal: Contact) -> Expr:
        """Wire its lock, and return the path by which it lets its signal open."""
        design, name, pulled = self.design, route.name, lever(route.name)
        what = phrase("the treadle of route {route}", route=name)
        treadle = design.treadle(
            named("treadle", name), 0, Site.BEYOND_SIGNAL, treadle_of(name).name, what
        )
        begun = self._mechanism(
            entered(name),
            phrase("a train has used route {route}", route=name),
            phrase("no train has used route {route}", route=name),
            (at_the_signal | entered(name)) & pulled,
        )
        trodden = self._circuit.relay(
            reached(name).name,
            phrase("the train has reached {what}", what=what),
            phrase("the train has not reached {what}", what=what),
            kept=True,
        )
        self._circuit.wire(trodden, (treadle & begun | trodden) & pulled)
        key = self._circuit.button(
            f"Clé.{name}", phrase("the sealed release of {route}", route=name)
        )
        self._mechanism(
            freed(name),
            phrase("route {route} is free", route=name),
            phrase("route {route} is locked", route=name),
            (trodden & ~treadle | key | freed(name)) & pulled,
        )
        self._mechanism(
            catch(name),
            phrase("the lock of route {route} is sound", route=name),
            phrase("the lock of route {route} has failed", route=name),
            ALWAYS,
            rest=True,
        )
        design.control(
            Control(
                named("unseal", name),
                0,
                phrase("broke the seal and freed route {route}", route=name),
                button=key,
                effect=freed(name),
                counted=True,
                needs=pulled & ~lever(route.signal) & ~arm(route.signal),
                sealed=True,
            )
        )
        locked = {term("locked"): pulled & ~freed(name)}
        design.indicate(named(term("route"), name), 0, term("free"), locked)
        design.output(named("set", name), 0, pulled)
        design.output(named("awaits", name), 0, pulled & self._awaits(route))
        detected = series(
            Contact(f"Aig.{'R' if over else 'N'}.{link}") & ~crank(link)
            for link, over in route.holds.items()
        )
        bolts = (link for link in route.facing if bolt_of(link) in self._station.levers)
        ready = self._awaits(route) & detected & series(map(plunger, bolts)) & self._is_clear(route)
        return pulled & ready & self._block(route.line, "block")

    def _awaits(self, route: Route) -> Expr:
        """A route is for one train."""
        return ~entered(route.name) & ~freed(route.name)

    def _is_clear(self, route: Route) -> Expr:
        if not self._station.plan.track_circuits:
            return ALWAYS
        key, contact = named("occupied", route.name), track_circuit(route.name)
        if key not in self.design.conditions:
            up = phrase("a train is on the rails of route {route}", route=route.name)
            down = phrase("the rails of route {route} are clear", route=route.name)
            self.design.condition(key, 0, contact.name, up, down)
        return ~contact

    def _block(self, line: str, word: str) -> Expr:
        """The contact on the arm of a line's terminal: its `home` signal or its `block` one."""
        if not line:
            return ALWAYS
        key, contact = (
            named(word, line),
            Contact(f"{'Bloc' if word == 'block' else 'Entrée'}.{line}"),
        )
        if key not in self.design.conditions:
            up = phrase("the instrument of line {line} lets the signal open", line=line)
            down = phrase("the instrument of line {line} holds the signal closed", line=line)
            self.design.condition(key, 0, contact.name, up, down)
        return contact
