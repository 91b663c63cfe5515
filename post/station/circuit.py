"""Compiles a station's levers, locks, blades and signals into circuit data, like any post's.

Levers lock each other at once. Blades follow their lever after a time, and a signal's arm rises
only once they and their bolts are detected where their levers put them. The locks alone say where
that must be, so a mistake in a table is not made good by a wire. The wiring is ours.
"""

from functools import cache

from post.apparatus.design import Apparatus, Control, Design, Move, Site
from post.phrases import Phrase, phrase, term
from post.relay.circuit import Element, Kind
from post.relay.expr import ALWAYS, Contact, Expr, parallel, series
from post.spec import Spec
from post.station.aspects import GREEN, Aspects
from post.station.locking import Lever, bolt_of
from post.station.locks import lever
from post.station.masts import Mast
from post.station.names import named
from post.station.plan import StationPlan
from post.station.routes import Route
from post.station.station import Station, station_of

BLADES_MS = 1500
CABIN = Spec("", "", "cabin", ())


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


def blades(link: str, over: bool) -> Contact:
    """Closed while the points are detected so."""
    return Contact(f"Aig.{'R' if over else 'N'}.{link}")


def block(line: str) -> Contact:
    """Closed while the line's terminal lets a train out."""
    return Contact(f"Bloc.{line}")


def home(line: str) -> Contact:
    """Closed while the line's terminal lets a train in."""
    return Contact(f"Entrée.{line}")


@cache
def frame_for(plan: StationPlan) -> Apparatus:
    return Apparatus(_Builder(station_of(plan)).design)


class _Builder:
    def __init__(self, station: Station) -> None:
        self._station = station
        self.design = Design(CABIN, conductors="", telephone="")
        self._circuit = self.design.circuit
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
        pull, back = self._station.locking.to_pull(name), self._station.locking.to_restore(name)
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
        for word, over in ((term("normal"), False), (term("reversed"), True)):
            lying, where = blades(link, over), Phrase(word)
            lie[word] = self._mechanism(
                lying,
                phrase("points {link} lie {position}", link=link, position=where),
                phrase("points {link} do not lie {position}", link=link, position=where),
                (driven if over else ~driven) & (lying | clear),
                rest=not over,
                ms=BLADES_MS,
            )
            design.output(named(word, link), 0, lying)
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
        if self._station.plan.locking is not None:  # it may let the lever come with no route
            given |= series(~lever(route.name) for route in mast.routes)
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
            follows: Expr = arm(name)
            if mast.distant in self._station.levers:
                # Its slot drops it with an arm that falls against its lever.
                follows = lever(mast.distant) & (arm(name) | ~lever(name))
            raised = self._mechanism(
                arm(mast.distant),
                phrase("signal {signal} is open", signal=mast.distant),
                phrase("signal {signal} is closed", signal=mast.distant),
                follows,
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
            (lever(link) & blades(link, True) | ~lever(link) & blades(link, False)) & ~crank(link)
            for link in route.holds
        )
        bolts = (link for link in route.facing if bolt_of(link) in self._station.levers)
        bolted = series(plunger(link) | ~lever(bolt_of(link)) for link in bolts)
        ready = self._awaits(route) & detected & bolted & self._is_clear(route)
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
        key, contact = named(word, line), block(line) if word == "block" else home(line)
        if key not in self.design.conditions:
            up = phrase("the instrument of line {line} lets the signal open", line=line)
            down = phrase("the instrument of line {line} holds the signal closed", line=line)
            self.design.condition(key, 0, contact.name, up, down)
        return contact
