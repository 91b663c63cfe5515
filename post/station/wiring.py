"""A frame's circuit while it is being put together: what all its parts need."""

from post.apparatus.design import Design
from post.apparatus.keys import Key
from post.phrases import Phrase, phrase
from post.relay.circuit import Element, Kind
from post.relay.expr import ALWAYS, Contact, Expr, parallel, series
from post.spec import Spec
from post.station import contacts
from post.station.locks import lever
from post.station.masts import Mast
from post.station.names import named
from post.station.station import Station

CABIN = Spec("", "", "cabin", ())


class Wiring:
    """Owns one cabin's design. What another cabin works comes to it as a current on a wire."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.design = Design(CABIN, conductors="", telephone="")
        self.circuit = self.design.circuit
        self.is_electric = station.plan.frame == "electric"

    def mechanism(
        self,
        contact: Contact,
        up: Phrase,
        down: Phrase,
        coil: Expr,
        *,
        rest: bool = False,
        ms: int = 0,
    ) -> Contact:
        self.circuit.add(Element(contact.name, Kind.MECHANISM, up, down, rest, ms, kept=True))
        self.circuit.wire(contact, coil)
        return contact

    def felt(self, key: Key, contact: Contact, up: Phrase, down: Phrase) -> Contact:
        """A standing condition that comes from outside the frame."""
        if key not in self.design.conditions:
            self.design.condition(key, 0, contact.name, up, down)
        return contact

    def fed(self, *supplies: str) -> Expr:
        """Rods and wires need no supply."""
        return series(map(contacts.current, supplies)) if self.is_electric else ALWAYS

    def is_open(self, signal: str) -> Expr:
        """Its large arm is."""
        if signal in self.station.own_masts:
            return contacts.arm(signal) & ~self.is_shunting(self.station.masts[signal])
        return self.felt(
            named("clear", signal),
            Contact(f"Fil.{signal}"),
            phrase("signal {signal} is open", signal=signal),
            phrase("signal {signal} is closed", signal=signal),
        )

    def is_set(self, route: str) -> Expr:
        if self.station.is_own(self.station.routes[route]):
            return lever(route)
        return self.felt(
            named("set", route),
            Contact(f"Fil.{route}"),
            phrase("lever {lever} is reversed", lever=route),
            phrase("lever {lever} is normal", lever=route),
        )

    def is_shunting(self, mast: Mast) -> Expr:
        """The route lever chooses which arm the signal lever works."""
        return ALWAYS if mast.is_disc else parallel(lever(r.name) for r in mast.routes if r.shunt)

    def is_sound(self, link: str) -> Expr:
        """These points, or this gate, are detected where their lever has put them."""
        pulled, frame = lever(link), self.station.plan.frame
        lie = pulled & self._lies(link, True) | ~pulled & self._lies(link, False)
        if self.station.levers[link].job == "gate" or frame == "saxby":
            return lie
        lie &= ~contacts.trailed(link)
        return (
            lie & ~contacts.fuse(link) & contacts.rodding(link) & self.fed("30")
            if self.is_electric
            else lie
        )

    def _lies(self, link: str, over: bool) -> Expr:
        word = "reversed" if over else "normal"
        return contacts.blades(link, over) & ~self.felt(
            named(f"not-{word}", link),
            contacts.astray(link, over),
            phrase("a sensor says that {link} is not {position}", link=link, position=Phrase(word)),
            phrase("no sensor denies that {link} is {position}", link=link, position=Phrase(word)),
        )

    def holds(self, link: str) -> Expr:
        """Its locking bar or insulated rail feels a train."""
        return contacts.bar(link) & ~contacts.RAIL_KEY if self.is_electric else contacts.bar(link)
