"""What the panels of a post and of a cabin share: the hint, the lesson, and the other screens."""

from textual.binding import Binding, BindingType

from line.lesson.tutor import Tutor
from post.phrases import phrase, term
from tui.language import tr
from tui.panel_model import PanelModel
from tui.screens.base import HELP_KEY
from tui.screens.seat import SHARED, Seat
from tui.session_state import SessionState
from tui.widgets.coach import progress

FIRST_KEYS: list[BindingType] = [
    HELP_KEY,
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
]
LATER_KEYS: list[BindingType] = [
    Binding(
        "w", "overview", term("Line"), tooltip=term("Shows the whole line, and its fault desk.")
    ),
    Binding("c", "rack", term("Relays"), tooltip=term("Opens the relay rack.")),
    Binding("f", "telephone", term("Phone"), tooltip=term("Opens the telephone.")),
    Binding("b", "books", term("Books"), tooltip=term("Opens the block books and the register.")),
    *SHARED,
    Binding(
        "right_square_bracket",
        "move(1)",
        term("Post"),
        key_display="]",
        tooltip=term("The next post."),
    ),
    Binding("left_square_bracket", "move(-1)", "", False, "[", tooltip=term("The post before.")),
]
HOLD = Binding(
    "full_stop",
    "hold",
    show=False,
    key_display=".",
    tooltip=term("Holds in the next button that you press, as a right click does."),
)


class PostScreen(Seat):
    def __init__(self, session: SessionState) -> None:
        super().__init__(session, session.model)
        self.model = session.model
        self._holding = False

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "show":
            return self.session.tutor is not None
        return super().check_action(action, parameters)

    def lesson_heading(self) -> str:
        tutor = self.session.tutor
        return f"{progress(tutor)} · {tr(phrase('Tab shows · ? help'))}" if tutor else ""

    async def work(self, model: PanelModel, key: str, hold: bool = False) -> None:
        hold, self._holding = hold or self._holding, False
        await model.work(model.knobs[key], hold)
        self.redraw()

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
