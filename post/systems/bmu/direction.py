"""The relays that serve one direction at a BMU post, and the names by which parts find them."""

from dataclasses import dataclass

from post.apparatus.design import Design
from post.relay.expr import NEVER, Contact, Expr
from post.spec import Spec, opposite
from post.systems.signals import Frame
from post.telegraph.port import Port

# Double track, vibrated: the frequency names the track, and the side it comes from the meaning.
CODES = {
    ("double", "bmu-coded"): {"announce": ("314",) * 2, "release": ("241",) * 2},
    ("double", "bmu-vibrated"): {"announce": ("111", "166"), "release": ("111", "166")},
    ("single", "bmu-coded"): {
        "test": ("314",) * 2,
        "reply": ("423",) * 2,
        "announce": ("132",) * 2,
        "release": ("241",) * 2,
    },
    ("single", "bmu-vibrated"): {
        "test": ("160",) * 2,
        "reply": ("120",) * 2,
        "announce": ("140",) * 2,
        "release": ("180",) * 2,
    },
}


def vibrated(spec: Spec) -> bool:
    return spec.system == "bmu-vibrated"


@dataclass(frozen=True)
class DirectionRelays:
    """Handed to each circuit part, so that it can name the relays that another part makes."""

    design: Design
    d: int
    ports: dict[int, Port]
    levers: Frame
    hush: Contact
    out: Expr
    """Closed while this track is switched out."""

    @property
    def spec(self) -> Spec:
        return self.design.spec

    @property
    def ahead(self) -> Port:
        return self.ports[self.d]

    @property
    def behind(self) -> Port:
        return self.ports[opposite(self.d)]

    def code(self, meaning: str) -> str:
        return CODES[self.spec.track, self.spec.system][meaning][self.d - 1]

    def _held(self, name: str, d: int) -> Contact:
        # Vibrated, An and L are the reeds' own relays, and En.An and En.L remember for them.
        return Contact(f"{'En.' if vibrated(self.spec) else ''}{name}.{d}")

    @property
    def announced(self) -> Contact:
        return self._held("An", self.d)

    @property
    def released(self) -> Contact:
        return self._held("L", self.d)

    @property
    def white(self) -> Contact:
        return Contact(f"R.L.{self.d}")

    @property
    def opposing_train(self) -> Expr:
        """On single track: a train is announced from the post that this direction runs to."""
        other = opposite(self.d)
        return self._held("An", other) if self.spec.single and self.spec.arrives(other) else NEVER
