"""What one post's panel shows and does, apart from how it is drawn."""

from collections import deque
from typing import NamedTuple

from line.driver import Driver
from line.sentences import identified
from line.world.events import ACTION
from post.apparatus.design import Apparatus, key
from post.events import HEARD, IS_CALLED
from post.phrases import NOTHING, Phrase, data_in, phrase
from post.views import Event, PostView
from post.words import quoted
from tui.command_sender import ALARMING, CommandSender, Note, line_in, relays_in, sentence
from tui.faces.face import Face, Fitted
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

    def __init__(self, driver: Driver, name: str, apparatus: Apparatus, face: Face) -> None:
        super().__init__(driver)
        self.name, self.index = name, driver.plan.index(name)
        self.apparatus, self.face = apparatus, face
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

    @property
    def parts(self) -> "dict[str, PanelModel]":
        """Each apparatus that the post has: its own, and at a cabin one under each line's name."""
        return {"": self}

    def neighbour(self, side: int) -> str:
        index = self.driver.plan.topology.neighbour(self.index, side)
        return "" if index is None else self.driver.plan.names[index]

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
        part, side = self._heard_by(event)
        if own and event.kind in ("sent", "felt"):
            part.blips.append(Blip(self.driver.now(), side, event.kind == "sent", event.signal))
        if not (own or event.kind == "hazard" or self._near(known)):
            return
        if text := self._news(known) if event.kind == "indication" else self._worded(event):
            note = Note(
                event.time, sentence(text), event.kind in ALARMING, relays_in(event), line_in(event)
            )
            self.journal.append(note)
            if event.kind == "telephone" and side in part.talk:
                spoken = Note(event.time, sentence(self._spoken(event)))
                part.talk[side].append((spoken, known.id not in HEARD))
            if event.kind == "refusal" and self.message.text.startswith(note.text):
                return
            # A refusal stays until something else happens at this post.
            if own or note.alarming or not self.message.alarming:
                self.message = note

    def _heard_by(self, event: Event) -> "tuple[PanelModel, int]":
        """The apparatus that an event of this post is about, and the side as that one has it."""
        return self, event.side

    def _near(self, event: Event) -> bool:
        if event.kind == "health":
            beside = (part.neighbour(side) for part in self.parts.values() for side in (1, 2))
            return event.source in ("", *beside)
        if event.id == ACTION.id:
            return f" {event.args.get('statement')}".endswith(f" {quoted(self.name)}")
        here = {self.name, self.driver.plan.places[self.name]}
        return not event.source and not here.isdisjoint(data_in(event.args, "post"))

    def news_of(self, change: Event) -> Phrase:
        """What a window has to say when it turns."""
        for window in self.face.windows:
            look = window.looks.get(str(change.args.get("word")))
            if window.indicator == change.args.get("indicator") and look and look.news:
                return Phrase(look.news)
        return NOTHING

    def _news(self, change: Event) -> str:
        news, d = self.news_of(change), change.args.get("direction", 0)
        return tr(phrase("{news} in direction {direction}", news=news, direction=d)) if news else ""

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
