"""What one post's panel shows and does, apart from how it is drawn."""

from collections import deque
from typing import NamedTuple

from line.driver import Driver
from line.sentences import identified
from line.world.events import ACTION
from post.apparatus.design import key
from post.events import HEARD, IS_CALLED
from post.phrases import Phrase, data_in, phrase
from post.views import Event, PostView
from post.words import quoted
from tui.command_sender import ALARMING, CommandSender, Note, relays_in, sentence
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
        own, known = event.source == self.name, identified(event, self.driver.plan.names)
        if own and event.kind in ("sent", "felt"):
            self.blips.append(
                Blip(self.driver.now(), event.side, event.kind == "sent", event.signal)
            )
        if not (own or event.kind == "hazard" or self._near(known)):
            return
        if text := self._news(known) if event.kind == "indication" else self._worded(event):
            note = Note(event.time, sentence(text), event.kind in ALARMING, relays_in(event))
            self.journal.append(note)
            if event.kind == "telephone":
                spoken = Note(event.time, sentence(self._spoken(event)))
                self.talk[event.side].append((spoken, known.id not in HEARD))
            if event.kind == "refusal" and self.message.text.startswith(note.text):
                return
            # A refusal stays until something else happens at this post.
            if own or note.alarming or not self.message.alarming:
                self.message = note

    def _near(self, event: Event) -> bool:
        if event.kind == "health":
            return event.source in ("", self.neighbour(1), self.neighbour(2))
        if event.id == ACTION.id:
            return f" {event.args.get('statement')}".endswith(f" {quoted(self.name)}")
        return not event.source and self.name in data_in(event.args, "post")

    def _news(self, change: Event) -> str:
        """What a window has to say when it turns."""
        for window in self.face.windows:
            if window.indicator == change.args.get("indicator"):
                look, d = (
                    window.looks.get(str(change.args.get("word"))),
                    change.args.get("direction", 0),
                )
                if look and look.news:
                    return tr(
                        phrase(
                            "{news} in direction {direction}", news=Phrase(look.news), direction=d
                        )
                    )
        return ""

    def _worded(self, event: Event) -> str:
        names = self.driver.plan.names
        if event.kind in ("health", "telephone") or (event.kind == "action" and event.source):
            return f"{event.source} {tr(event, names)}".lstrip()
        if event.kind == "hazard":
            return told(event, names)
        return tr(event, names) if event.kind in _JOURNALLED else ""

    def _spoken(self, event: Event) -> str:
        """On a handset, where the post is not named before it."""
        if event.id == IS_CALLED.id:
            return tr(phrase("called by {speaker}, {call}: {meaning}", **event.args))
        return tr(event, self.driver.plan.names)
