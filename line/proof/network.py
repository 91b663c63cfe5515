"""A network, taken apart into what is proved separately: its lines, and its stations."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.model import Plan
from line.proof.station.results import Finding, StationVerdict
from line.proof.station.witness import witness
from line.proof.witness import Witness
from post.spec import Spec
from post.station.plan import StationPlan


class ProvedStation(NamedTuple):
    found: StationVerdict
    hazard: Witness | None
    """With no fault."""
    faults: tuple[tuple[Finding, Witness], ...]

    @property
    def verdict(self) -> str:
        """With no fault. A danger is a hazard only once the simulator has shown it."""
        if self.hazard and self.hazard.confirmed:
            return "hazard"
        doubts = self.hazard or self.found.unproved or self.found.unlocked
        return "not proved" if doubts else "safe"


def proved_station(network: Plan, station: StationPlan, faults: bool) -> ProvedStation:
    from line.proof.station.proof import prove_station  # its solver is slow to load

    found = prove_station(station, faults)
    hazard = witness(network, station.name, found.finding) if found.finding else None
    dangerous = ((each, witness(network, station.name, each)) for each in found.dangerous)
    return ProvedStation(found, hazard, tuple(dangerous))


def lines_of(network: Plan) -> Iterator[tuple[Plan, str]]:
    """Each as a line on its own, with the name of any earlier one that has the same circuits.

    A cabin holds a line's ordinary terminal, so a terminal post stands in for it exactly.
    """
    first: dict[tuple[Spec, ...], str] = {}
    for line in network.lines:
        alone = replace(line, posts=tuple(replace(post, home=0.0) for post in line.posts))
        same = first.setdefault(tuple(alone.specs), line.name)
        yield alone, "" if same == line.name else same
