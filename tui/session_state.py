"""What one window on a line remembers, whichever of its screens is showing."""

from collections import deque

from line.driver import Driver
from line.lesson.tutor import Tutor
from line.record.replay import Replay
from line.trace import Traces
from post.spec import DIRECTIONS
from post.views import ON_THE_WIRE, Event
from tui.cabin.model import model_for
from tui.command_sender import CommandSender
from tui.panel_model import PanelModel
from tui.player import Player

_EVENTS_KEPT = 600
_EXCHANGES_KEPT = 16
_TOO_FINE = (*ON_THE_WIRE, "indication")


class SessionState:
    """Owns the chosen post, the journal, the wire traces and a `PanelModel` for each post shown.

    The app feeds it every event through `hear`. Screens and widgets only read it, and send commands
    through `sender` or `model`.
    """

    def __init__(self, driver: Driver, post: str, tutor: Tutor | None, muted: bool) -> None:
        self.driver, self.tutor, self.muted = driver, tutor, muted
        self.place = driver.plan.index(post) if post else 0
        """The post that is chosen."""
        self.wire = 0
        """Counts through its wires."""
        self.sender = CommandSender(driver)
        self.player = Player(driver) if isinstance(driver, Replay) else None
        self.history: list[str] = []
        """The statements that have been typed."""
        self._models: dict[str, PanelModel] = {}
        self.forget()

    def forget(self) -> None:
        self.traces = Traces(self.driver.plan, _EXCHANGES_KEPT)
        self.journal: deque[Event] = deque(maxlen=100)
        self._events: deque[Event] = deque(maxlen=_EVENTS_KEPT)
        for model in self._models.values():
            model.forget()

    @property
    def model(self) -> PanelModel:
        """That of the chosen post."""
        name = self.driver.plan.names[self.place]
        if name not in self._models:
            self._models[name] = model_for(self.driver, name)
            for event in self._events:
                if event.kind not in ON_THE_WIRE:
                    self._models[name].hear(event)
        return self._models[name]

    @property
    def gap(self) -> int:
        """The wire that is chosen: at first the one after the chosen post, if there is one."""
        plan = self.driver.plan
        ends: list[tuple[int, int]] = [(self.place, side) for side in DIRECTIONS]
        if cabin := plan.cabin(self.place):
            # A cabin with no line of its own has its station's.
            posts = [self.place] if cabin.ports else plan.joins.stations[cabin.plan.name]
            ends = [(post, port.side) for post in posts for port in plan.joins.cabins[post].ports]
        gaps = [gap for end in ends if (gap := plan.topology.gap(*end)) is not None]
        return gaps[self.wire % len(gaps)]

    def choose(self, step: int) -> None:
        self.place, self.wire = (self.place + step) % len(self.driver.plan.posts), 0

    def hear(self, event: Event) -> None:
        self._events.append(event)
        if event.kind not in _TOO_FINE:
            self.journal.append(event)
        if event.kind in (*ON_THE_WIRE, "telephone"):
            self.traces.hear(event, self.driver.world())
        for model in self._models.values():
            model.hear(event)
