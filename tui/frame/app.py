"""The screen of a bare frame, as an application of its own: no line runs behind it."""

from time import monotonic
from typing import ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.events import Key

from post.phrases import phrase, term
from post.station.names import apart
from tui.frame.model import BareFrame
from tui.frame.widgets import FREE, HELD, BareLevers, Heading, Locks, Message
from tui.language import tr
from tui.screens.base import HELP_KEY, THEME, LineScreen
from tui.screens.help import HelpScreen, Section, keys_of
from tui.widgets.drawn import Drawn
from tui.widgets.keys import Keys

_SAME_STROKE_S = 1.0
_MARKS = (
    (FREE, phrase("A bright lever is free to move.")),
    (HELD, phrase("A grey lever is held. The locks that hold it have the same mark.")),
    ("5 6  3/4", phrase("The levers to pull first: both, or either.")),
)
_WORDS = (
    ("normal", phrase("That lever must be normal first, and is then held so.")),
    ("reversed", phrase("That lever must be reversed first, and is then held so.")),
    ("either", phrase("That lever is held wherever it is.")),
    ("or", phrase("One of these is enough, and the last that is met is held.")),
)


class FrameScreen(LineScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        HELP_KEY,
        Binding(
            "right",
            "lever(1)",
            term("Lever"),
            key_display="←→",
            tooltip=term("Chooses a lever. PgUp and PgDn go further."),
        ),
        Binding("left", "lever(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding(
            "space,enter",
            "throw",
            term("Move"),
            key_display="␣ 0-9",
            tooltip=term("Works the chosen lever. Typing a lever's number works that one."),
        ),
        Binding(
            "down",
            "locks(1)",
            term("Its locks"),
            key_display="↑↓",
            tooltip=term("Scrolls the chosen lever's locks."),
        ),
        Binding("up", "locks(-1)", show=False),
        Binding(
            "r,home",
            "reset",
            term("All normal"),
            tooltip=term("Puts every lever back, whatever holds it. So does Home."),
        ),
    ]

    def __init__(self, frame: BareFrame) -> None:
        super().__init__()
        self._frame, self._number_ends = frame, 0.0
        self._levers, self._locks = BareLevers(frame), Locks(frame)

    def compose(self) -> ComposeResult:
        yield Heading(self._frame)
        yield self._levers
        yield self._locks
        yield Message(self._frame)
        yield Keys()

    def arrange_for(self, width: int, height: int) -> None:
        self._levers.styles.height = 9 if height < 30 else 11

    async def on_key(self, key: Key) -> None:
        """Bindings are run here, since later digits would overtake them on their way to the app."""
        char, typed, self._levers.typed = key.character or "", self._levers.typed, ""
        until, self._number_ends = self._number_ends, 0.0
        active = self.active_bindings.get(key.key)
        if char.isascii() and char.isdigit():
            self._type(typed + char)
        elif active and active.binding.action == "throw" and typed:
            self._type(typed, whole=True)
        elif active and active.binding.action == "throw" and monotonic() < until:
            pass  # It ends a number that needed no ending, and must not undo that lever.
        elif active and active.node is self:
            await self.run_action(active.binding.action)
        else:
            self.redraw()
            return
        key.stop()
        self.redraw()

    def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        what, name = apart(pressed.key)
        if what == "␣":
            self.app.simulate_key("space")
            return
        self._levers.typed = ""
        if what == "lever":
            self._frame.chosen = name
            if not pressed.hold:
                self.action_throw()
        elif what == "scroll":
            self.action_lever(int(name))
        else:
            self.action_locks(1 if what == "down" else -1)
        self.redraw()

    def action_help(self) -> None:
        said = [("", tr(self._frame.message))] if self._frame.alarming else []
        sections: list[Section] = [
            (phrase("The last message, in full"), said),
            keys_of(self),
            (phrase("Levers: up is normal, down is reversed"), [(m, tr(t)) for m, t in _MARKS]),
            (phrase("What a lever needs of another"), [(word, tr(t)) for word, t in _WORDS]),
        ]
        self.app.push_screen(HelpScreen(sections))

    def action_lever(self, step: int) -> None:
        every = self._frame.levers
        place = every.index(self._frame.chosen) + step
        self._frame.chosen = every[max(0, min(place, len(every) - 1))]

    def action_page(self, step: int) -> None:
        self.action_lever(step * self._levers.in_view)

    def action_locks(self, step: int) -> None:
        self._locks.first += step

    def action_throw(self) -> None:
        self._frame.throw(self._frame.chosen)

    def action_reset(self) -> None:
        self._frame.reset()

    def _type(self, digits: str, whole: bool = False) -> None:
        """A lever is worked as soon as its number can be no other's beginning."""
        frame = self._frame
        numbered = {str(number): name for name, number in frame.numbers.items()}
        frame.chosen = numbered.get(digits, frame.chosen)
        if not whole and any(each.startswith(digits) and each != digits for each in numbered):
            self._levers.typed = digits
            return
        self._number_ends = 0.0 if whole else monotonic() + _SAME_STROKE_S
        if digits in numbered:
            self.action_throw()
        else:
            frame.say(phrase("There is no lever {number}.", number=digits), alarming=True)


class FrameApp(App[None]):
    TITLE = "block-telegraph"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q", "quit", term("Quit"), tooltip=term("Leaves the panel.")),
        Binding("ctrl+c", "quit", show=False, priority=True),
    ]

    def __init__(self, frame: BareFrame) -> None:
        super().__init__()
        self._frame = frame

    def get_default_screen(self) -> LineScreen:
        return FrameScreen(self._frame)

    def on_mount(self) -> None:
        self.register_theme(THEME)
        self.theme = THEME.name
