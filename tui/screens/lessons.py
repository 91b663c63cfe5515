"""The list of lessons, as an application of its own: no line runs behind it."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import OptionList

from line.lesson.lesson import Lesson
from post.phrases import Phrase, phrase, plural, term
from tui.canvas import INKS
from tui.language import tr
from tui.screens.base import THEME, LineScreen
from tui.widgets.coach import in_my_language
from tui.widgets.keys import Keys


def _length(lesson: Lesson) -> Phrase:
    return plural("{count} step", "{count} steps", len(lesson.steps))


class _Contents(LineScreen):
    DEFAULT_CSS = """
    _Contents { align: center middle; }
    _Contents OptionList { width: 70; height: auto; max-height: 20; padding: 1 2; }
    _Contents Keys { dock: bottom; }
    """

    def __init__(self, lessons: Sequence[Lesson]) -> None:
        super().__init__()
        self._lessons = lessons

    def compose(self) -> ComposeResult:
        contents = OptionList(
            *(
                Text.assemble(
                    (f" {number}  {in_my_language(lesson.title)}\n", "bold"),
                    (f"    {lesson.post} · {tr(_length(lesson))}", INKS["dim"]),
                )
                for number, lesson in enumerate(self._lessons, 1)
            )
        )
        contents.border_title = tr(phrase("Learn block working"))
        contents.border_subtitle = tr(phrase("↑ ↓ and Enter"))
        yield contents
        yield Keys()


class LessonsApp(App[int]):
    TITLE = "block-telegraph"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,escape", "quit", term("Quit")),
        Binding("ctrl+c", "quit", show=False, priority=True),
    ]

    def __init__(self, lessons: Sequence[Lesson]) -> None:
        super().__init__()
        self._lessons = lessons

    def get_default_screen(self) -> LineScreen:
        return _Contents(self._lessons)

    def on_mount(self) -> None:
        self.register_theme(THEME)
        self.theme = THEME.name

    def on_option_list_option_selected(self, chosen: OptionList.OptionSelected) -> None:
        self.exit(chosen.option_index)
