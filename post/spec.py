"""What a block system must know to build one post."""

from dataclasses import dataclass, field

DIRECTIONS = (1, 2)


def opposite(direction: int) -> int:
    return 3 - direction


@dataclass(frozen=True)
class Spec:
    """A *side* has the number of the direction in which trains leave by it."""

    system: str
    track: str
    kind: str
    sides: tuple[int, ...]
    formula: str = ""
    blocking: str = "announcement"
    signals: str = "electric"
    temporary: bool = False
    bypass: str = "a"
    """With both tracks out: formula a joins the wires, formula b repeats each pulse."""
    short_section: bool = False
    preparation_treadle: bool = False
    reply_seconds: int = 60
    stretch: tuple[int, int] = (1, 1)
    """For each side, the sections as far as the next station that is always open."""
    crossing_guard: bool = True
    options: tuple[tuple[str, str], ...] = ()
    """The line file's keys that only this system has, where they differ from its defaults."""
    neighbours: tuple[tuple[tuple[str, str], ...], ...] = ((), ())
    """For each side, the `options` of the post there: a section's two ends are built to match."""
    books: tuple[tuple[int, int], ...] = field(default=((1, 2), (2, 2)), compare=False)
    """Each block book's first line and its step. This and the next two change no circuit."""
    running_s: tuple[int, ...] = field(default=(300, 300), compare=False)
    """For each side, the time that a train is allowed to the next post."""
    closed: tuple[float, ...] = field(default=(), compare=False)
    """The times of day, in seconds, from which and until which the post is to be switched out."""
    reply_wait_ms: int = 5000
    """For each section of a stretch, how long a station awaits the reply to its test."""
    in_cabin: bool = field(default=False, compare=False)
    """It is a line's terminal at a station with a lever frame."""

    @property
    def single(self) -> bool:
        return self.track == "single"

    @property
    def has_siding(self) -> bool:
        return self.kind == "station" and not self.single

    @property
    def has_loop(self) -> bool:
        return self.kind == "station" and self.single

    @property
    def blocked_by_treadle(self) -> bool:
        if self.kind == "plain":
            return False
        return self.single or self.kind == "terminal" or self.blocking == "treadle"

    @property
    def rests_open(self) -> bool:
        """On the unified principles."""
        return not self.single and not self.blocked_by_treadle

    def option(self, name: str, default: str = "") -> str:
        return dict(self.options).get(name, default)

    def departs(self, direction: int) -> bool:
        return direction in self.sides

    def arrives(self, direction: int) -> bool:
        return opposite(direction) in self.sides
