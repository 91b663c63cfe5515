"""A post's panel: the track, one cabinet a direction, the wires, and what has just happened."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.events import Key
from textual.timer import Timer

from line.lesson.tutor import Tutor
from post.phrases import phrase, term
from post.systems import SYSTEMS
from tui.language import tr
from tui.screens.help import HelpScreen
from tui.screens.seat import SHARED, Seat
from tui.session_state import SessionState
from tui.widgets import track
from tui.widgets.banner import Banner
from tui.widgets.cabinet import Cabinet
from tui.widgets.coach import progress
from tui.widgets.drawn import Drawn
from tui.widgets.keys import Keys
from tui.widgets.notes import Notes
from tui.widgets.wire import Wires

_KINDS = {"plain": term("plain post"), "station": term("station"), "terminal": term("terminal")}
_FRAME_S = 1 / 20


class PanelScreen(Seat):
    DEFAULT_CSS = """
    PanelScreen Cabinet { width: 1fr; height: 100%; }
    PanelScreen Notes { height: 1fr; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "question_mark,f1",
            "help",
            term("Help"),
            key_display="?",
            tooltip=term("Shows this page."),
        ),
        Binding(
            "enter",
            "next_step",
            term("Next"),
            key_display="⏎",
            tooltip=term("Does what the hint says."),
        ),
        Binding(
            "tab",
            "show",
            term("Show me"),
            key_display="Tab",
            tooltip=term("Does the lesson's step."),
        ),
        Binding(
            "w", "overview", term("Line"), tooltip=term("Shows the whole line, and its fault desk.")
        ),
        Binding("c", "rack", term("Relays"), tooltip=term("Opens the relay rack.")),
        Binding("f", "telephone", term("Phone"), tooltip=term("Opens the telephone.")),
        Binding(
            "b", "books", term("Books"), tooltip=term("Opens the block books and the register.")
        ),
        *SHARED,
        Binding(
            "right_square_bracket",
            "move(1)",
            term("Post"),
            key_display="]",
            tooltip=term("The next post."),
        ),
        Binding(
            "left_square_bracket", "move(-1)", "", False, "[", tooltip=term("The post before.")
        ),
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
        Binding(
            "full_stop",
            "hold",
            show=False,
            key_display=".",
            tooltip=term("Holds in the next button that you press, as a right click does."),
        ),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__(session, session.model)
        self.model = session.model
        self._holding = False
        self._animation: Timer | None = None

    def compose(self) -> ComposeResult:
        model, last = self.model, len(self.model.driver.plan.posts) - 1
        yield Banner(self.session, self._heading, model.name)
        shown = range(max(0, model.index - 1), min(last, model.index + 1) + 1)
        yield track.TrackStrip(model.driver, shown, model.index)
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
            await self._work(key.character, self._holding)

    async def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        if pressed.key in self.model.knobs:
            await self._work(pressed.key, pressed.hold or self._holding)
        else:
            self.app.simulate_key(pressed.key.replace("Enter", "enter"))

    def action_help(self) -> None:
        self.app.push_screen(HelpScreen.of_panel(self.model, self))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        design = self.model.apparatus.design
        if action == "show":
            return self.session.tutor is not None
        if action == "wrong_line" and design.spec.single:
            return False
        if action == "authorise":
            return design.telephone == "always" and design.spec.kind == "plain"
        fitted = bool(design.telephone) or action not in ("telephone", "order")
        return fitted and super().check_action(action, parameters)

    def action_overview(self) -> None:
        self.post_message(self.Moved(overview=True))

    def action_move(self, step: int) -> None:
        self.session.choose(step)
        self.post_message(self.Moved(overview=False))

    def action_rack(self) -> None:
        from tui.screens.rack import RackScreen

        self.app.push_screen(RackScreen(self.session))

    def action_show(self) -> None:
        assert self.session.tutor is not None
        self.app.run_worker(self.session.tutor.show())

    def action_telephone(self) -> None:
        from tui.screens.telephone import TelephoneScreen

        self.app.push_screen(TelephoneScreen(self.session))

    def action_books(self) -> None:
        from tui.screens.books import BooksScreen

        self.app.push_screen(BooksScreen(self.session))

    async def action_order(self, direction: int) -> None:
        await self.send(self.model.name, "order", str(direction))

    async def action_authorise(self, direction: int) -> None:
        await self.send(self.model.name, "authorise", str(direction))

    async def action_wrong_line(self, direction: int) -> None:
        await self.send(self.model.name, "wrong-line", str(direction))

    async def action_next_step(self) -> None:
        view, tutor = self.model.view, self.session.tutor
        if tutor and tutor.state != "going":
            self.app.exit("next" if tutor.state == "passed" else "again")
        elif tutor:
            tutor.read()
            self.app.run_worker(self._teach(tutor))
        elif view and view.hint.words:
            await self.send(self.model.name, *view.hint.words)

    async def _teach(self, tutor: Tutor) -> None:
        await tutor.check()
        self.redraw()

    def action_hold(self) -> None:
        self._holding = not self._holding
        self.model.say(tr(phrase("Press the button to hold in.")) if self._holding else "")
        self.redraw()

    async def _work(self, key: str, hold: bool) -> None:
        self._holding = False
        await self.model.work(self.model.knobs[key], hold)
        self.redraw()

    def _animate_wires(self) -> None:
        for wires in self.query(Wires):
            wires.redraw()
            if self._animation and not wires.moving:
                self._animation.pause()

    def _heading(self) -> tuple[str, str]:
        spec, view = self.model.apparatus.spec, self.model.view
        worked = term("ROBOT") if view and view.robot else term("by hand")
        worked = worked if self.model.apparatus.design.telephone else term("automatic")
        if tutor := self.session.tutor:
            return self.model.name, f"{progress(tutor)} · {tr(phrase('Tab shows · ? help'))}"
        parts = (tr(worked), tr(_KINDS[spec.kind]), tr(SYSTEMS[spec.system].title))
        return self.model.name, " · ".join(parts)
