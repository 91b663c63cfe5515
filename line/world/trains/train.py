"""One train while it runs. What is stored of it is in `records`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from line.plan.model import ShuntPlan, TrainPlan
from line.world.trains.motion import Motion
from line.world.trains.path import Path
from post.spec import opposite


@dataclass(eq=False, slots=True, kw_only=True)
class Train(Motion):
    plan: TrainPlan
    length: float
    stage: str
    """As in TrainView."""
    path: Path
    next_post: int
    """The post whose signal comes next; beyond the last signal, still the last post."""
    passing: list[int] = field(default_factory=list)
    """The posts whose signal its head has passed, and its tail has not."""
    past: int | None = None
    """The last post that it has wholly passed."""
    sections: dict[int, int] = field(default_factory=dict)
    """The gaps that it is in, from tail to head, each with the direction whose track it has."""
    seen_from: list[int] = field(default_factory=list)
    """The posts that have it in sight."""
    on: list[tuple[int, str]] = field(default_factory=list)
    """The treadles under it, by post."""
    place: str = ""
    """near, from the distant on; standing, at the signal."""
    caution: bool = False
    """The distant gave a warning, and the signal itself is not yet in view."""
    aside: bool = False
    """It is turning into a siding."""
    complete: bool = True
    divides: bool = False
    overruns: bool = False
    served: int | None = None
    """The last post at which it made its booked stop."""
    joined: int = 0
    """Orders the trains that wait at one signal."""
    at_sight: bool = False
    """It came into this section on a written order."""
    wrong_line: bool = False
    returning: bool = False
    cab: str = ""
    """What a crocodile has told the driver since the last signal: warning or clear."""
    stood: float | None = None
    """When it came to a stand at its next signal."""
    passed_over: int = 0
    """How many trains have gone by while it waited to start."""
    room_at: list[int] = field(default_factory=list)
    """The single-track stations that it is in, or at which the regulator keeps room for it."""
    heeds: list[tuple[bool, float, int]] = field(default_factory=list)
    """What its driver is stopping for: whether each is a flag, its kilometre, and its track."""
    trip: "Train | None" = None
    """While it shunts into a section: the movement, which `is_trip`. Its own place is kept."""
    is_trip: bool = False
    ready_at: float = 0.0
    """It does not move before then: its time has not come, or it has been made late."""
    halted: float = 0.0
    """Where it last called at a halt."""
    sensed: float = -math.inf
    """For a real train: how far sensors have shown that its head has come."""
    held: bool = False
    waits_for: str = ""
    """It does not want its next signal yet; and for which train, if it gives way."""
    paced: tuple[int, float] | None = None
    """The speed that keeps its time, as reckoned on the way to that post."""
    shunted: bool = False
    """It is back from a shunt, and the post has yet to see that."""

    lead: float = 0.0
    """If it came from a cabin: the metres from the signal that let it out to the line."""
    coupled: Callable[[], None] | None = None
    """While some of it is in a station, or in sight of one: what drives the whole of it."""
    number: str = field(init=False)
    direction: int = field(init=False)
    """Both are its plan's, kept here since they are read so often."""

    def __post_init__(self) -> None:
        self.number, self.direction = self.plan.number, self.plan.direction

    @property
    def top_speed(self) -> float:
        return self.plan.speed / 3.6

    @property
    def stabled(self) -> bool:
        """It waits off the running line."""
        return self.stage in ("yard", "siding")

    @property
    def rails(self) -> int:
        """The track that its head is on, by the direction that usually runs there."""
        return opposite(self.direction) if self.wrong_line else self.direction

    @property
    def comes_back(self) -> bool:
        """It keeps to one section."""
        return self.is_trip or bool(self.plan.works)

    def shunt_at(self, post: str) -> ShuntPlan | None:
        """The next that it has to make there."""
        return next((each for each in self.plan.shunts if each.at == post), None)

    def is_wrong_in(self, gap: int | None) -> bool:
        """A long train may be on the wrong line in one gap and on its own in the next."""
        if gap is not None and gap in self.sections:
            return self.sections[gap] != self.direction
        return self.wrong_line

    def comes_to(self, post: int) -> bool:
        """That post's signal is the next."""
        return self.next_post == post and post not in self.passing
