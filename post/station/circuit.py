"""Compiles a station's levers, locks, blades and signals into circuit data, like any post's.

Levers lock each other at once. Blades follow their lever after a time, and a signal's arm rises
only once they and their bolts are detected where their levers put them. The locks alone say where
that must be, so a mistake in a table is not made good by a wire. The wiring is ours.
"""

from functools import cache

from post.apparatus.design import Apparatus, Control, Move, Site
from post.phrases import Phrase, phrase, term
from post.relay.expr import ALWAYS, Contact, Expr, parallel, series
from post.station import contacts
from post.station.aspects import GREEN, Aspects
from post.station.electric import wire_supplies, wire_windows
from post.station.locking import Lever, bolt_of
from post.station.locks import lever
from post.station.masts import Mast
from post.station.names import named
from post.station.plan import StationPlan
from post.station.pointwork import wire_gate, wire_points, wire_trailing_bell
from post.station.routes import Route
from post.station.station import Station, station_of
from post.station.wiring import Wiring


def frame_for(plan: StationPlan, cabin: int = 0) -> Apparatus:
    """That of one cabin, by its place from the left."""
    return _compiled(station_of(plan, cabin))


@cache
def _compiled(station: Station) -> Apparatus:
    return Apparatus(_Builder(station).design)


class _Builder(Wiring):
    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self._aspects = Aspects(station, self.is_open, self.is_set)
        self._prepared: dict[str, Expr] = {}
        gates = {each.name: each for each in station.plan.gates}
        for each in station.levers.values():
            self._lever(each)
            if each.job == "points":
                wire_points(self, each.name)
            elif each.job == "gate":
                wire_gate(self, gates[each.name])
        for mast in station.own_masts.values():
            self._signal(mast)
        for route in (each for each in station.worked.values() if not station.is_own(each)):
            self._slot(route)
        if station.plan.frame == "siemens":
            wire_trailing_bell(
                self, [name for name, each in station.levers.items() if each.job == "points"]
            )
        elif self.is_electric:
            wire_supplies(self)
            wire_windows(self, self._prepared)

    def _lever(self, each: Lever) -> None:
        name, own, station = each.name, lever(each.name), self.station
        up = phrase("lever {lever} is reversed", lever=name)
        self.circuit.lever(own.name, up, phrase("lever {lever} is normal", lever=name))
        self.design.indicate(named(term("lever"), name), 0, term("normal"), {term("reversed"): own})
        pull, back = station.locking.to_pull(name), station.locking.to_restore(name)
        still = ALWAYS
        if each.job in ("points", "gate"):
            still = ~self.holds(name)
            if each.job == "points" and station.plan.frame == "siemens":
                still &= ~contacts.trailed(name)
        elif each.job in ("route", "slot"):
            # Putting its signal back is all that frees a shunting route (Liège, rule 10).
            if each.job == "slot" or not station.routes[name].shunt:
                back &= contacts.freed(name) | ~contacts.catch(name)
            still = ~contacts.TRAILING_BELL if station.plan.frame == "siemens" else ALWAYS
        elif each.job == "signal":
            routes = station.masts[name].routes
            pull &= series(~lever(route.name) | _awaits(route) for route in routes)
            pull &= series(~lever(route.name) | self._is_clear(route) for route in routes)
            pull &= series(~lever(route.name) | self._is_allowed(route) for route in routes)
        for verb, done, move in (
            ("pull", phrase("pulled lever {lever}", lever=name), Move(own, pull & still)),
            ("restore", phrase("put lever {lever} back", lever=name), Move(~own, back & still)),
        ):
            self.design.control(Control(named(verb, name), 0, done, (move,)))

    def _treadle_at(self, signal: str) -> Contact:
        """A cabin that slots a route feels that route's treadles too."""
        key, contact = named("treadle", signal), contacts.treadle_of(signal)
        if key not in self.design.treadles:
            what = phrase("the treadle of signal {signal}", signal=signal)
            self.design.treadle(key, 0, Site.APPROACH, contact.name, what)
        return contact

    def _signal(self, mast: Mast) -> None:
        design, name = self.design, mast.name
        self._treadle_at(name)
        given = parallel(self._route(route) for route in mast.routes)
        if self.station.plan.locking is not None:  # it may let the lever come with no route
            given |= series(~lever(route.name) for route in mast.routes)
        arm = self.mechanism(
            contacts.arm(name),
            phrase("signal {signal} is open", signal=name),
            phrase("signal {signal} is closed", signal=name),
            lever(name) & given & self._block(mast.line, "home") & self.fed("120", "30"),
        )
        design.output(named("open", name), 0, arm)
        design.output(named("pulled", name), 0, lever(name))
        if not mast.is_disc:
            self._show(name, self.is_open(name), self._aspects.of_stop_signal(mast))
        if not mast.is_disc and self.station.plan.cabins:
            design.output(named("clear", name), 0, self.is_open(name))
        if mast.small_arm:
            raised = arm & self.is_shunting(mast)
            self._show(mast.small_arm, raised, self._aspects.of_small_arm(mast, raised))
        if garages := [route for route in mast.routes if route.garage]:
            self._garage(name, arm & parallel(lever(route.name) for route in garages))
        if mast.distant:
            self._distant(mast)

    def _distant(self, mast: Mast) -> None:
        follows = self.is_open(mast.name)
        if mast.distant in self.station.levers:
            # Its slot drops it with an arm that falls against its lever.
            follows = lever(mast.distant) & (follows | ~lever(mast.name))
        raised = self.mechanism(
            contacts.arm(mast.distant),
            phrase("signal {signal} is open", signal=mast.distant),
            phrase("signal {signal} is closed", signal=mast.distant),
            follows,
        )
        self._show(mast.distant, None, self._aspects.of_distant(mast, raised))

    def _show(self, signal: str, is_open: Expr | None, aspects: dict[str, Expr]) -> None:
        design = self.design
        if is_open is not None:
            design.indicate(
                named(term("signal"), signal), 0, term("closed"), {term("open"): is_open}
            )
        design.indicate(named(term("aspect"), signal), 0, GREEN, aspects)
        if "yellow" in aspects:
            design.output(named("yellow", signal), 0, aspects["yellow"])

    def _garage(self, signal: str, upright: Expr) -> None:
        """The arm rings the station master's bell, and only his key frees the treadle field."""
        field = contacts.treadle_field(signal)
        key = self.circuit.button(
            f"Taster.{signal}", phrase("the station master's key for {signal}", signal=signal)
        )
        self.mechanism(field, *_field_words(signal), (field | key) & ~upright, rest=True)
        done = phrase("had the station master free the treadle field of {signal}", signal=signal)
        self.design.control(
            Control(named("master-key", signal), 0, done, button=key, needs=~upright)
        )
        self.design.indicate(
            named(term("garage"), signal), 0, term("ringing"), {term("silent"): field}
        )
        self.design.output(named("field", signal), 0, field)

    def _route(self, route: Route) -> Expr:
        """Returns the path by which it lets its signal open."""
        name, pulled = route.name, lever(route.name)
        ready = self._lock(route) & self._is_clear(route) & self._slots(route)
        self.design.output(named("set", name), 0, pulled)
        self.design.output(named("awaits", name), 0, pulled & _awaits(route))
        self._prepared[name] = ready
        return ready & self._block(route.line, "block")

    def _slot(self, route: Route) -> None:
        """Its lever holds this cabin's part of another's route, and feeds that cabin's signal."""
        cabin = self.station.cabin_name
        self.design.output(named("slot", f"{cabin}/{route.name}"), 0, self._lock(route))

    def _lock(self, route: Route) -> Expr:
        """Wire its lever's lock. Returns the path that is closed while all is ready for a train."""
        design, name, pulled = self.design, route.name, lever(route.name)
        at_the_signal, freed = self._treadle_at(route.signal), contacts.freed(name)
        what = phrase("the treadle of route {route}", route=name)
        treadle = design.treadle(
            named("treadle", name), 0, Site.BEYOND_SIGNAL, contacts.treadle_of(name).name, what
        )
        begun = self.mechanism(
            contacts.entered(name),
            phrase("a train has used route {route}", route=name),
            phrase("no train has used route {route}", route=name),
            (at_the_signal | contacts.entered(name)) & pulled,
        )
        trodden = self.circuit.relay(
            contacts.reached(name).name,
            phrase("the train has reached {what}", what=what),
            phrase("the train has not reached {what}", what=what),
            kept=True,
        )
        self.circuit.wire(trodden, (treadle & begun | trodden) & pulled)
        key = self.circuit.button(
            f"Clé.{name}", phrase("the sealed release of {route}", route=name)
        )
        self.mechanism(
            freed,
            phrase("route {route} is free", route=name),
            phrase("route {route} is locked", route=name),
            (trodden & ~treadle | key | freed) & pulled,
        )
        self.mechanism(
            contacts.catch(name),
            phrase("the lock of route {route} is sound", route=name),
            phrase("the lock of route {route} has failed", route=name),
            ALWAYS,
            rest=True,
        )
        closed = (
            ~lever(route.signal) & ~contacts.arm(route.signal)
            if self.station.is_own(route)
            else ALWAYS
        )
        done = phrase("broke the seal and freed route {route}", route=name)
        design.control(
            Control(
                named("unseal", name),
                0,
                done,
                button=key,
                effect=freed,
                counted=True,
                needs=pulled & closed,
                sealed=True,
            )
        )
        design.indicate(
            named(term("route"), name), 0, term("free"), {term("locked"): pulled & ~freed}
        )
        detected = series(
            self.is_sound(link) & ~contacts.crank(link) for link in self.station.held_by(route)
        )
        bolts = (link for link in route.facing if bolt_of(link) in self.station.levers)
        bolted = series(contacts.plunger(link) | ~lever(bolt_of(link)) for link in bolts)
        return pulled & _awaits(route) & detected & bolted

    def _slots(self, route: Route) -> Expr:
        plan = self.station.plan
        givers = [plan.cabin_names[each] for each in route.cabins[1:] if plan.slots == "wired"]
        return series(
            self.felt(
                named("slot", f"{cabin}/{route.name}"),
                contacts.slot(route.name, cabin),
                phrase(
                    "cabin {cabin} gives its slot for route {route}", cabin=cabin, route=route.name
                ),
                phrase(
                    "cabin {cabin} has not given its slot for route {route}",
                    cabin=cabin,
                    route=route.name,
                ),
            )
            for cabin in givers
        )

    def _is_allowed(self, route: Route) -> Expr:
        """It has its slots, and no train is being set back where it leads."""
        ahead = self.station.masts.get(route.onward)
        if route.shunt or ahead is None or not any(each.garage for each in ahead.routes):
            return self._slots(route)
        field = contacts.treadle_field(ahead.name)
        if ahead.name not in self.station.own_masts:
            self.felt(named("field", ahead.name), field, *_field_words(ahead.name))
        return self._slots(route) & field

    def _is_clear(self, route: Route) -> Expr:
        """Shunting is at sight, and may go where a train stands."""
        if route.shunt or not self.station.plan.track_circuits:
            return ALWAYS
        return ~self.felt(
            named("occupied", route.name),
            contacts.track_circuit(route.name),
            phrase("a train is on the rails of route {route}", route=route.name),
            phrase("the rails of route {route} are clear", route=route.name),
        )

    def _block(self, line: str, word: str) -> Expr:
        """The contact on the arm of a line's terminal: its `home` signal or its `block` one."""
        if not line:
            return ALWAYS
        return self.felt(
            named(word, line),
            contacts.block(line) if word == "block" else contacts.home(line),
            phrase("the instrument of line {line} lets the signal open", line=line),
            phrase("the instrument of line {line} holds the signal closed", line=line),
        )


def _awaits(route: Route) -> Expr:
    """A route is for one train."""
    return ~contacts.entered(route.name) & ~contacts.freed(route.name)


def _field_words(signal: str) -> tuple[Phrase, Phrase]:
    return (
        phrase("the treadle field of {signal} is free", signal=signal),
        phrase("the station master has not freed the treadle field of {signal}", signal=signal),
    )
