"""A circuit as data: named elements, and for each relay the contacts that feed its coil."""

from dataclasses import dataclass, replace
from enum import StrEnum

from post.phrases import Phrase, phrase, term
from post.relay.expr import Contact, Expr


class CircuitError(Exception):
    """A fault in a circuit's design, as opposed to one injected into it."""


class Kind(StrEnum):
    RELAY = "relay"
    MECHANISM = "mechanism"  # has a "coil" too, but needs no battery: an arm, a latch
    BUTTON = "button"
    LEVER = "lever"
    TREADLE = "treadle"
    LINE = "line"  # current arriving on a wire
    OUTSIDE = "outside"  # a standing condition that the world supplies


_POSITIONS = {
    Kind.BUTTON: (term("at rest"), term("pressed")),
    Kind.LEVER: (term("normal"), term("reversed")),
    Kind.TREADLE: (term("free"), term("pressed")),
    Kind.MECHANISM: (term("normal"), term("worked")),
    Kind.LINE: (term("dead"), term("live")),
    Kind.OUTSIDE: (term("absent"), term("present")),
    Kind.RELAY: (term("down"), term("up")),
}


@dataclass(frozen=True)
class Element:
    name: str
    kind: Kind
    up: Phrase
    """What it means, in plain words, that the element is up."""
    down: Phrase
    rest: bool = False
    """Its position on a line with no train."""
    pickup: int = 0
    """Milliseconds for which the coil must be fed before the relay rises."""
    drop: int = 0
    slow: bool = False
    """A long timer, such as a bell's: the telegraph counts as quiet while it runs."""
    kept: bool = False
    """It holds the state of the block, so it is stored and outlives the process."""
    coil: Expr | None = None

    def position(self, up: bool) -> str:
        """A word that `term` has marked."""
        return _POSITIONS[self.kind][up]


class Circuit:
    def __init__(self) -> None:
        self.elements: dict[str, Element] = {}
        self.renamed: dict[str, str] = {}
        """Names from earlier releases, which drills and stores still use, each with today's."""

    def add(self, element: Element) -> Contact:
        if element.name in self.elements:
            raise CircuitError(f"{element.name} is declared twice")
        self.elements[element.name] = element
        return Contact(element.name)

    def relay(
        self,
        name: str,
        up: Phrase,
        down: Phrase,
        *,
        rest: bool = False,
        pickup: int = 0,
        drop: int = 0,
        slow: bool = False,
        kept: bool = False,
    ) -> Contact:
        return self.add(Element(name, Kind.RELAY, up, down, rest, pickup, drop, slow, kept))

    def mechanism(self, name: str, up: Phrase, down: Phrase, *, rest: bool = False) -> Contact:
        return self.add(Element(name, Kind.MECHANISM, up, down, rest, kept=True))

    def lever(self, name: str, up: Phrase, down: Phrase, *, rest: bool = False) -> Contact:
        return self.add(Element(name, Kind.LEVER, up, down, rest, kept=True))

    def button(self, name: str, what: Phrase) -> Contact:
        return self.add(
            Element(
                name,
                Kind.BUTTON,
                phrase("{what} is held in", what=what),
                phrase("{what} is out", what=what),
            )
        )

    def line(self, name: str, what: Phrase) -> Contact:
        return self.add(
            Element(
                name,
                Kind.LINE,
                phrase("{what} is arriving", what=what),
                phrase("no {what} is arriving", what=what),
            )
        )

    def wire(self, relay: Contact, coil: Expr) -> None:
        self.elements[relay.name] = replace(self.elements[relay.name], coil=coil)
