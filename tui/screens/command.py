"""The command box: one drill statement, with completion and help."""

from contextlib import closing
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen
from textual.widgets import Input

from line.drill.completion import completions
from line.drill.drill import read_steps
from line.drill.help import usage_of
from line.drill.runner import Failed, Runner
from line.drill.words import LONGEST_LINE
from line.driver import NoAnswer
from post.phrases import phrase
from post.words import BadInput
from tui.canvas import Canvas, wrapped
from tui.command_sender import CommandSender
from tui.language import tr
from tui.names import shared_start
from tui.screens.base import FIELDS
from tui.session_state import SessionState
from tui.widgets.drawn import Drawn
from tui.widgets.statement_help import StatementHelp


async def carry_out(sender: CommandSender, text: str) -> None:
    driver = sender.driver
    sender.say("")
    try:
        with closing(Runner(driver)) as runner:
            for step in read_steps(driver.plan, [text], [""], bare=True):
                outcomes = await runner.carry_out(step)
                said = dict.fromkeys(tr(o) for o in outcomes if o.text and o.status != "already")
                sender.say(tr(phrase("Done: {what}", what="; ".join(said) or text)))
    except Failed as failure:
        seen = failure.seen_phrase
        sender.say(tr(seen if failure.refused else phrase("Not so. Seen: {what}", what=seen)), True)
    except (BadInput, NoAnswer) as error:
        sender.say(tr(error.phrase), alarming=True)


class Choices(Drawn):
    DEFAULT_CSS = "Choices { height: 3; }"
    words: tuple[str, ...] = ()
    error = ""

    def draw(self, canvas: Canvas) -> None:
        if self.error:
            canvas.put(1, 0, "✖", "red bold")
        rows = wrapped(self.error or " · ".join(self.words), canvas.width - 4, canvas.height)
        canvas.rows(3, 0, rows, "red bold" if self.error else "cyan")


class CommandScreen(ModalScreen[str]):
    DEFAULT_CSS = f"CommandScreen {{ align: left bottom; background: transparent; }} {FIELDS}"
    SCOPED_CSS = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("tab", "complete", priority=True),
        Binding("up", "recall(-1)"),
        Binding("down", "recall(1)"),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self._session, self._recalled = session, len(session.history)
        self._input = Input(max_length=LONGEST_LINE, select_on_focus=False)
        self._choices, self._help = Choices(), StatementHelp()
        self._head = ""
        self._cycling = False

    def compose(self) -> ComposeResult:
        self._input.border_title = tr(phrase("Drill statement"))
        self._input.border_subtitle = tr(phrase("Tab completes · ↑ recalls · Enter · Esc"))
        yield self._help
        yield self._choices
        yield self._input

    def on_mount(self) -> None:
        self.on_input_changed()

    def on_input_changed(self) -> None:
        driver, cycling, self._cycling = self._session.driver, self._cycling, False
        if not cycling:
            trains = [each.number for each in driver.world().trains if each.stage != "arrived"]
            self._head, words = completions(driver.plan, self._input.value, trains)
            self._choices.words, self._choices.error = tuple(words), ""
            self._choices.redraw()
        # A word that can end in only one way is as good as typed.
        ways = self._choices.words
        text = self._head + ways[0] if len(ways) == 1 else self._input.value
        self._help.show(usage_of(driver.plan, text))

    def action_complete(self) -> None:
        """As far as the choices agree, and then through each in turn."""
        words, begun = self._choices.words, self._input.value[len(self._head) :]
        if len(words) == 1:
            self._show(f"{self._head}{words[0]} ")
        elif len(shared := shared_start(words)) > len(begun):
            self._show(self._head + shared)
        elif words:
            self._cycling = True
            self._show(
                self._head + words[(words.index(begun) + 1) % len(words) if begun in words else 0]
            )

    def action_recall(self, step: int) -> None:
        history = self._session.history
        self._recalled = max(0, min(len(history), self._recalled + step))
        self._show("".join(history[self._recalled : self._recalled + 1]))

    def on_input_submitted(self) -> None:
        text = self._input.value.strip()
        try:
            read_steps(self._session.driver.plan, [text], [""], bare=True)
        except BadInput as error:
            self._choices.error = tr(error.phrase)
            self._choices.redraw()
            return
        if text and self._session.history[-1:] != [text]:
            self._session.history.append(text)
        self.dismiss(text)

    def _show(self, text: str) -> None:
        self._input.value = text
        self._input.cursor_position = len(text)
