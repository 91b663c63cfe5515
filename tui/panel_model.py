"""What one post's panel shows and does, apart from how it is drawn."""

from collections import deque
from typing import NamedTuple

from line.driver import Driver
from post.apparatus.design import key
from post.phrases import phrase
from post.views import Event, PostView
from tui.command_sender import ALARMING, CommandSender, Note, sentence
from tui.faces import face_for
from tui.faces.face import Fitted
from tui.language import told, tr

_JOURNALLED = (*ALARMING, "action", "train", "arrival", "health", "cab")


class Blip(NamedTuple):
    """A pulse or a tone on one of the post's wires."""

    at: int
    side: int
    sent: bool
    label: str


class PanelModel(CommandSender):
    """Owns a post's knobs, its journal, its telephone talk and the recent pulses on its wires.

    It takes in the line's events through `hear`, and turns the working of a knob into a command.
    """

    def __init__(self, driver: Driver, name: str) -> None:
        super().__init__(driver)
        self.name, self.index = name, driver.plan.index(name)
        self.apparatus = driver.plan.apparatus(self.index)
        self.face = face_for(self.apparatus.spec)
        self.knobs = {each.key: each for each in self.face.knobs_of(self.apparatus)}
        self.forget()

    def forget(self) -> None:
        self.journal: deque[Note] = deque(maxlen=60)
        self.message = Note(0, "")
        self.blips: deque[Blip] = deque(maxlen=48)
        self.talk: dict[int, deque[tuple[Note, bool]]] = {d: deque(maxlen=60) for d in (1, 2)}
        """What was said on each side's telephone, and whether it was said here."""

    @property
    def view(self) -> PostView | None:
        return self.driver.post(self.name)

    @property
    def trouble(self) -> str:
        """Why the indications cannot be trusted, if they cannot."""
        return self.driver.trouble(self.name)

    def neighbour(self, side: int) -> str:
        index, names = self.index + (1 if side == 1 else -1), self.driver.plan.names
        return names[index] if 0 <= index < len(names) else ""

    def knob_for(self, words: tuple[str, ...]) -> Fitted | None:
        """The knob that would now do this."""
        view = self.view
        for each in self.knobs.values() if view else ():
            if view and each.words(each.position(view).verb) == words:
                return each
        return None

    def is_held(self, fitted: Fitted, view: PostView) -> bool:
        control = self.apparatus.design.controls.get(key(fitted.knob.verb, fitted.direction))
        return control is not None and control.button is not None and control.button.name in view.up

    async def work(self, fitted: Fitted, hold: bool = False) -> None:
        view = self.view
        if view is None:
            self.say(tr(phrase("{post} does not answer.", post=self.name)), alarming=True)
            return
        words = fitted.words(fitted.position(view).verb)
        prefix = ("let-go",) if self.is_held(fitted, view) else ("hold",) if hold else ()
        await self.send(self.name, (*prefix, *words))

    def hear(self, event: Event) -> None:
        own = event.source == self.name
        if own and event.kind in ("sent", "felt"):
            self.blips.append(
                Blip(self.driver.now(), event.side, event.kind == "sent", event.signal)
            )
        text = self._worded(event) if own or event.kind == "hazard" or self._near(event) else ""
        if text:
            note = Note(event.time, sentence(text), event.kind in ALARMING)
            self.journal.append(note)
            if event.kind == "telephone":
                spoken = Note(event.time, sentence(tr(event.text).removeprefix("is ")))
                self.talk[event.side].append((spoken, not _heard(event)))
            if event.kind == "refusal" and self.message.text.startswith(note.text):
                return
            # A refusal stays until something else happens at this post.
            if own or note.alarming or not self.message.alarming:
                self.message = note

    def _near(self, event: Event) -> bool:
        if event.kind == "health":
            return event.source in ("", self.neighbour(1), self.neighbour(2))
        return not event.source and event.text.endswith(f" {self.name}")

    def _worded(self, event: Event) -> str:
        if event.kind == "indication":
            indicator, direction, *word = event.text.split()
            for window in self.face.windows:
                look = window.looks.get("".join(word)) if window.indicator == indicator else None
                if look and look.news:
                    return tr(f"{look.news} in direction {direction}")
            return ""
        if event.kind in ("health", "telephone") or (event.kind == "action" and event.source):
            return f"{event.source} {tr(event.text)}".lstrip()
        if event.kind == "hazard":
            return told(event)
        return tr(event.text) if event.kind in _JOURNALLED else ""


def _heard(event: Event) -> bool:
    return event.text.startswith(("hears ", "is called "))
