"""A post's panel: the track, one cabinet a direction, the wires, and what has just happened."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.events import Key
from textual.timer import Timer

from post.phrases import term
from post.systems import SYSTEMS
from tui.language import tr
from tui.screens.help import HelpScreen
from tui.screens.post import FIRST_KEYS, HOLD, LATER_KEYS, PostScreen
from tui.session_state import SessionState
from tui.widgets import track
from tui.widgets.banner import Banner
from tui.widgets.cabinet import Cabinet
from tui.widgets.drawn import Drawn
from tui.widgets.keys import Keys
from tui.widgets.notes import Notes
from tui.widgets.wire import Wires

_KINDS = {"plain": term("plain post"), "station": term("station"), "terminal": term("terminal")}
_FRAME_S = 1 / 20


class PanelScreen(PostScreen):
    DEFAULT_CSS = """
    PanelScreen Cabinet { width: 1fr; height: 100%; }
    PanelScreen Notes { height: 1fr; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        *FIRST_KEYS,
        *LATER_KEYS,
        Binding(
            "i",
            "order(1)",
            term("Order"),
            tooltip=term("Orders a train past closed signal 1, at sight."),
        ),
        Binding("I", "order(2)", show=False, tooltip=term("The same at signal 2.")),
        Binding(
            "z", "authorise(1)", show=False, tooltip=term("Tells a crew to pass failed signal 1.")
        ),
        Binding("Z", "authorise(2)", show=False, tooltip=term("The same at signal 2.")),
        Binding(
            "v", "wrong_line(1)", show=False, tooltip=term("Waves a train on to the wrong line.")
        ),
        Binding("V", "wrong_line(2)", show=False, tooltip=term("The same in direction 2.")),
        HOLD,
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__(session)
        self._animation: Timer | None = None

    def compose(self) -> ComposeResult:
        model, line = self.model, self.model.driver.plan.line_of(self.model.index)
        own = line.names.index(model.name)
        yield Banner(self.session, self._heading, model.name)
        shown = range(max(0, own - 1), min(len(line.posts), own + 2))
        yield track.TrackStrip(model.driver, line, shown, own)
        with Horizontal(id="cabinets"):
            yield Cabinet(model, 1, hints=not self.session.tutor)
            yield Cabinet(model, 2, hints=not self.session.tutor)
        yield Wires(model)
        yield Notes(self.session)
        yield Keys()

    def on_mount(self) -> None:
        self._animation = self.set_interval(_FRAME_S, self._animate_wires, pause=True)

    def arrange_for(self, width: int, height: int) -> None:
        strip = track.TALL + (height >= 44) if height >= 34 else track.LOW
        wires = 4 + (height >= 44) if height >= 30 else 2
        notes = 3 if height < 27 else 4 + max(0, height - 38) // 2
        self.query_one(track.TrackStrip).styles.height = strip
        self.query_one(Wires).styles.height = wires
        self.query_one("#cabinets").styles.height = min(21, height - 2 - strip - wires - notes)
        # A lesson needs the row for its words.
        self.query_one(Keys).display = not self.session.tutor or height >= 27

    def redraw(self) -> None:
        super().redraw()
        if self._animation and any(wires.moving for wires in self.query(Wires)):
            self._animation.resume()

    async def on_key(self, key: Key) -> None:
        if key.character in self.model.knobs:
            key.stop()
            await self.work(self.model, key.character)

    async def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        if pressed.key in self.model.knobs:
            await self.work(self.model, pressed.key, pressed.hold)
        else:
            self.app.simulate_key(pressed.key.replace("Enter", "enter"))

    def action_help(self) -> None:
        self.app.push_screen(HelpScreen.of_panel(self.model, self))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        design = self.model.apparatus.design
        if action == "wrong_line" and design.spec.single:
            return False
        if action == "authorise":
            return design.telephone == "always" and design.spec.kind == "plain"
        fitted = bool(design.telephone) or action not in ("telephone", "order")
        return fitted and super().check_action(action, parameters)

    async def action_order(self, direction: int) -> None:
        await self.send(self.model.name, "order", str(direction))

    async def action_authorise(self, direction: int) -> None:
        await self.send(self.model.name, "authorise", str(direction))

    async def action_wrong_line(self, direction: int) -> None:
        await self.send(self.model.name, "wrong-line", str(direction))

    def _animate_wires(self) -> None:
        for wires in self.query(Wires):
            wires.redraw()
            if self._animation and not wires.moving:
                self._animation.pause()

    def _heading(self) -> tuple[str, str]:
        spec, view = self.model.apparatus.spec, self.model.view
        worked = term("ROBOT") if view and view.robot else term("by hand")
        worked = worked if self.model.apparatus.design.telephone else term("automatic")
        parts = (tr(worked), tr(_KINDS[spec.kind]), tr(SYSTEMS[spec.system].title))
        return self.model.name, self.lesson_heading() or " · ".join(parts)
