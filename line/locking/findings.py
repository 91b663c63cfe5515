"""What is wrong with a locking table, or more than it needs."""

from dataclasses import dataclass
from typing import NamedTuple

from post.phrases import Phrase, phrase
from post.station.locks import Lock

Pull = tuple[str, bool]
"""A lever, and whether it is pulled or else put back."""


class Together(NamedTuple):
    """Two incompatible routes that the table lets be set at once."""

    one: str
    other: str
    pulls: tuple[Pull, ...]
    """From a frame with every lever normal."""


class Loose(NamedTuple):
    """Points or a gate that can lie wrong, or move, while a route over them is given."""

    route: str
    points: str
    is_gate: bool = False

    @property
    def said(self) -> Phrase:
        if self.is_gate:
            return phrase(
                "Route {route} does not hold {gate} closed for its train.",
                route=self.route,
                gate=self.points,
            )
        return phrase(
            "Route {route} does not hold points {link} for its train.",
            route=self.route,
            link=self.points,
        )


@dataclass(frozen=True)
class Findings:
    dead: tuple[str, ...] = ()
    """Levers that can never be pulled."""
    together: tuple[Together, ...] = ()
    loose: tuple[Loose, ...] = ()
    unusable: tuple[str, ...] = ()
    """Routes whose levers can each be pulled, but never all as the route needs them."""
    apart: tuple[tuple[str, str], ...] = ()
    """Compatible routes that cannot be set at once."""
    redundant: tuple[Lock, ...] = ()
    """Any one of them can go, and the frame allows the same states and moves."""
    complete: bool = True
    """If not, the search gave up: what is listed is true, but there may be more."""

    @property
    def faulty(self) -> bool:
        return bool(self.dead or self.together or self.loose)

    def faults(self) -> list[Phrase]:
        """One sentence each, the gravest first. Redundant locks are not faults."""
        said = [
            phrase(
                "Routes {one} and {other} are incompatible, but can be set together.",
                one=each.one,
                other=each.other,
            )
            for each in self.together
        ]
        said += (phrase("Lever {lever} can never be pulled.", lever=name) for name in self.dead)
        said += (each.said for each in self.loose)
        said += (phrase("Route {route} can never be set in full.", route=r) for r in self.unusable)
        said += (
            phrase("Routes {one} and {other} are compatible, but are kept apart.", one=a, other=b)
            for a, b in self.apart
        )
        if not self.complete:
            unsure = phrase(
                "The table is too tangled to check in full. What is listed is true, but faults "
                "and indirect locks may be missing. Split the frame, or use fewer locks with or."
            )
            said.append(unsure)
        return said
