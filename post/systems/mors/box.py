"""One direction's relay box, and the names by which its parts find each other."""

from dataclasses import dataclass

from post.apparatus.design import Design
from post.phrases import Phrase
from post.relay.expr import Contact
from post.spec import opposite
from post.systems.mors import ARRANGEMENTS


@dataclass(frozen=True)
class RelayBox:
    design: Design
    d: int

    @property
    def ahead(self) -> str:
        """The arrangement of the section ahead. A home signal goes by the one behind."""
        spec = self.design.spec
        return self._of(spec.options) if spec.departs(self.d) else self.behind

    @property
    def behind(self) -> str:
        return self._of(self.design.spec.neighbours[opposite(self.d) - 1])

    def __getitem__(self, name: str) -> Contact:
        return Contact(f"{name}.{self.d}")

    def relay(
        self,
        name: str,
        up: Phrase,
        down: Phrase,
        *,
        rest: bool = False,
        pickup: int = 0,
        drop: int = 0,
    ) -> Contact:
        """None is stored: after a restart each is fed again, or stays down."""
        circuit = self.design.circuit
        return circuit.relay(f"{name}.{self.d}", up, down, rest=rest, pickup=pickup, drop=drop)

    def _of(self, options: tuple[tuple[str, str], ...]) -> str:
        return dict(options).get(f"arrangement_{self.d}", ARRANGEMENTS[0])
