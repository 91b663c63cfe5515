"""The telephone: formal messages and free talk with each neighbour."""

import re
from collections.abc import Iterator
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input, OptionList

from post.phrases import Phrase, phrase, term
from post.telephone.bell_codes import BELL_CODES
from post.telephone.codes import CODES
from post.telephone.speech import LONGEST_TALK
from tui.cabin.model import CabinModel
from tui.language import tr
from tui.panel_model import PanelModel
from tui.screens.base import LineScreen
from tui.session_state import SessionState
from tui.widgets.banner import Banner
from tui.widgets.drawn import Drawn
from tui.widgets.handset import Handset
from tui.widgets.keys import Keys
from tui.widgets.notes import Notes

_LEAST_HANDSET = 36
_TO_A_SIDE = (("phone",), ("answer",), ("ring",), ("out-of-order",))
_ACKNOWLEDGE = term("Acknowledge {call}: {meaning}")
_YES, _NO = term("Yes to {call}: {meaning}"), term("No to {call}: {meaning}")

Choice = tuple[str, Phrase, tuple[str, ...]]
"""A code, what it means, and the words that send it."""


def _urgency(handset: Handset) -> tuple[bool, bool]:
    """Whether the hint is to use it, and whether it rings."""
    if (view := handset.model.view) is None:
        return False, False
    hinted = view.hint.words[:1] in _TO_A_SIDE and view.hint.words[1] == str(handset.side)
    return hinted, any(call.incoming and call.side == handset.side for call in view.calls)


class TelephoneScreen(LineScreen):
    AUTO_FOCUS = "OptionList"
    DEFAULT_CSS = """
    TelephoneScreen #handsets { height: 1fr; }
    TelephoneScreen Handset { width: 1fr; height: 100%; }
    TelephoneScreen OptionList { height: 1fr; max-height: 20; text-wrap: nowrap; }
    TelephoneScreen #fields { height: 3; }
    TelephoneScreen #train { width: 22; }
    TelephoneScreen #talk { width: 1fr; }
    TelephoneScreen Notes { height: 3; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,f", "dismiss", term("Back"), key_display="Esc"),
        Binding("left", "lift(-1)", term("Neighbour"), key_display="← →", priority=True),
        Binding("right", "lift(1)", show=False, priority=True),
        Binding("tab", "app.focus_next", term("Next field"), key_display="Tab", priority=True),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session, post = session, session.model
        # The handsets stand as the neighbours do: direction 2's on the left.
        self._handsets = [
            Handset(part, side)
            for part in post.parts.values()
            if part.apparatus.design.telephone
            for side in sorted(part.apparatus.spec.sides, reverse=True)
        ]
        for place, handset in enumerate(self._handsets):
            handset.target = str(place if isinstance(post, CabinModel) else handset.side)
        chosen = post.instrument if isinstance(post, CabinModel) else post
        self._lifted = max(
            self._handsets, key=lambda each: (*_urgency(each), each.model is chosen, -each.side)
        )
        view = self.model.view
        hinted = view.hint.words if view and view.hint.words[:1] in _TO_A_SIDE else ()
        trains = (*hinted[3:4], *view.trains) if view and hinted[:1] == ("phone",) else ()
        self._offered = next((t for t in trains if t != "track"), self._likeliest_train())
        self._list = OptionList(markup=False)
        self._train = Input(self._offered, tr(phrase("number")), id="train", max_length=70)
        self._talk = Input(
            "", tr(phrase("say anything; it goes in no book")), id="talk", max_length=LONGEST_TALK
        )
        self._choices: list[Choice] = []

    @property
    def model(self) -> PanelModel:
        return self._lifted.model

    @property
    def _side(self) -> int:
        return self._lifted.side

    def compose(self) -> ComposeResult:
        yield Banner(self.session, self._heading, self.model.name)
        yield Horizontal(*self._handsets, id="handsets")
        self._list.border_title = tr(phrase("Formal messages: ↑ ↓ and Enter"))
        self._train.border_title, self._talk.border_title = (
            tr(phrase("Train")),
            tr(phrase("Free talk")),
        )
        yield self._list
        yield Horizontal(self._train, self._talk, id="fields")
        yield Notes(self.session, keys=False)
        yield Keys()

    def on_mount(self) -> None:
        self._lift(self._lifted)

    def redraw(self) -> None:
        trains = self._trains()
        if self._train.value == self._offered and trains and self._offered not in trains:
            self._train.value = self._offered = trains[0]
        choices = list(self._possible())
        if choices != self._choices:
            # The mark stays on its message: a call that comes in must not move it to an answer.
            place = self._list.highlighted
            marked = self._choices[place][0] if place is not None else ""
            self._choices = choices
            self._list.set_options(
                Text.assemble((f"{code:9} ", "bold"), tr(meaning)) for code, meaning, _ in choices
            )
            codes = [code for code, _, _ in choices]
            self._list.highlighted = codes.index(marked) if marked in codes else None
        super().redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "lift" or (len(self._handsets) > 1 and not isinstance(self.focused, Input))

    def arrange_for(self, width: int, height: int) -> None:
        room = max(2, width // _LEAST_HANDSET)
        at = self._handsets.index(self._lifted)
        first = max(0, min(at - room // 2, len(self._handsets) - room))
        for place, handset in enumerate(self._handsets):
            handset.display = first <= place < first + room

    def action_lift(self, step: int) -> None:
        place = self._handsets.index(self._lifted) + step
        if 0 <= place < len(self._handsets):
            self._lift(self._handsets[place])

    def _lift(self, lifted: Handset) -> None:
        self._lifted = lifted
        for handset in self._handsets:
            handset.lifted = handset is lifted
        self.fit()
        self.redraw()
        view = self.model.view
        hinted = view.hint.words[:3] if view else ()
        starts = [words[:3] for _, _, words in self._choices]
        self._list.highlighted = starts.index(hinted) if hinted in starts else 0

    def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        for handset in (each for each in self._handsets if each.target == pressed.key):
            self._lift(handset)

    async def on_option_list_option_selected(self, chosen: OptionList.OptionSelected) -> None:
        await self.model.send(self.model.name, self._choices[chosen.option_index][2])
        self.redraw()

    def on_input_changed(self) -> None:
        self.redraw()

    async def on_input_submitted(self, given: Input.Submitted) -> None:
        words = ("say", str(self._side), given.value)
        if given.input is self._train:
            self._list.focus()
        elif given.value.strip() and await self.model.send(self.model.name, words):
            self._talk.clear()
        self.redraw()

    def _heading(self) -> tuple[str, str]:
        count = len(self._handsets)
        which = f" {self._handsets.index(self._lifted) + 1}/{count}" * (count > 2)
        return self.model.name, tr(phrase("telephone")) + which

    def _likeliest_train(self) -> str:
        return next(iter(self._trains()), "")

    def _trains(self) -> list[str]:
        view = self.model.view
        return [*view.trains, *(call.train for call in view.calls if call.train)] if view else []

    def _possible(self) -> Iterator[Choice]:
        view, side, design = self.model.view, str(self._side), self.model.apparatus.design
        for call in (c for c in view.calls if c.side == self._side) if view else ():
            about = f"{call.code} {call.train}".rstrip()
            if not call.incoming:
                yield (
                    tr(phrase("Hang up")),
                    phrase("Give up the call {call}.", call=about),
                    ("hang-up", side),
                )
                continue
            code, on = CODES[call.code], ("track", str(call.track)) if call.track else ()
            for word in code.answers:
                how = _ACKNOWLEDGE if not code.no else _YES if word == code.yes else _NO
                meaning = Phrase(how, {"call": about, "meaning": code.meaning(call.train)})
                yield word, meaning, ("answer", side, word, *on)
        typed = re.fullmatch(r"(.*?)(?: (track) ([12]))?", self._train.value.strip())
        assert typed is not None
        train, *track = typed.groups("")
        for name, code in CODES.items():
            if code.used_at(design.spec, design.telephone == "fallback"):
                named = train if code.needs_train else ""
                words = ("phone", side, name, *filter(None, (named, *track)))
                yield name, code.meaning(train or "…"), words
        if design.telephone == "always" and design.spec.kind == "plain":
            meaning = phrase("Tell this neighbour that the other telephone is dead.")
            yield "Dérangé", meaning, ("out-of-order", side)
        for name, bell in BELL_CODES.items() if design.bell_codes else ():
            rolls = bell.pattern.replace(".", "•").replace("-", "—")
            meaning = phrase("Ring {code}: {meaning}", code=Phrase(name), meaning=bell.meaning)
            yield rolls, meaning, ("ring", side, name, *filter(None, track))
