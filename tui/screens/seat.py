"""What the panel and the overview share: the keys that move about the line and drive it."""

from textual.binding import Binding, BindingType
from textual.message import Message

from line.driver import LINE
from line.plan.track import highest_clock
from post.phrases import phrase, term
from tui.command_sender import CommandSender
from tui.language import tr
from tui.player import next_speed
from tui.screens.base import LineScreen
from tui.session_state import SessionState

_PLAYING = ("play", "step", "restart")
_WORKING = (
    *("train", "robot", "command", "faults", "order", "wrong_line", "next_step", "hold"),
    *("menu", "throw", "hush"),
)
_NOT_FOR_A_PUPIL = ("train", "robot", "command", "faults", "move", "choose")

SHARED: list[BindingType] = [
    Binding(
        "space",
        "play",
        term("Pause"),
        key_display="␣",
        tooltip=term("Pauses the replay, or plays on."),
    ),
    Binding(
        "greater_than_sign",
        "step(1)",
        term("Step"),
        key_display=">",
        tooltip=term("To the next event."),
    ),
    Binding(
        "less_than_sign",
        "step(0)",
        show=False,
        key_display="<",
        tooltip=term("To the event before."),
    ),
    Binding("home", "restart", show=False, key_display="Home", tooltip=term("Back to the start.")),
    Binding("n", "train(1)", term("Train"), tooltip=term("Sends a train in direction 1.")),
    Binding("N", "train(2)", show=False, tooltip=term("Sends a train in direction 2.")),
    Binding(
        "r", "robot", term("Robot"), tooltip=term("Hands the post to its robot, or takes it over.")
    ),
    Binding(
        "colon",
        "command",
        term("Command"),
        key_display=":",
        tooltip=term("Takes a drill statement."),
    ),
    Binding(
        "plus,equals_sign",
        "clock(1)",
        term("Faster"),
        key_display="+",
        tooltip=term("Speeds up the clock."),
    ),
    Binding(
        "minus", "clock(-1)", show=False, key_display="-", tooltip=term("Slows down the clock.")
    ),
    Binding("m", "mute", term("Mute"), tooltip=term("Turns the bell's sound off, or on again.")),
]


class Seat(LineScreen):
    class Moved(Message):
        def __init__(self, overview: bool) -> None:
            super().__init__()
            self.overview = overview

    def __init__(self, session: SessionState, sender: CommandSender) -> None:
        super().__init__()
        self.session, self.sender = session, sender

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self.session.player:
            return action not in _WORKING
        return action not in _PLAYING and not (self.session.tutor and action in _NOT_FOR_A_PUPIL)

    async def send(self, target: str, *words: str) -> None:
        await self.sender.send(target, words)
        self.redraw()

    async def action_train(self, direction: int) -> None:
        await self.send(LINE, "send", "train", str(direction))

    async def action_robot(self) -> None:
        model = self.session.model
        await self.send(model.name, "manual" if model.view and model.view.robot else "auto")

    async def action_clock(self, step: int) -> None:
        driver = self.session.driver
        if player := self.session.player:
            player.speed = next_speed(player.speed, step)
            self.redraw()
        else:
            speed = min(next_speed(driver.world().clock, step), highest_clock(driver.plan))
            await self.send(LINE, "clock", f"{speed:g}")

    def action_mute(self) -> None:
        self.session.muted = not self.session.muted
        self.sender.say(
            tr(phrase("The sound is off.") if self.session.muted else phrase("The sound is on."))
        )
        self.redraw()

    def action_command(self) -> None:
        from tui.screens.command import CommandScreen

        self.session.driver.follow_all()
        self.app.push_screen(CommandScreen(self.session), self.carry_out)

    def carry_out(self, statement: str | None) -> None:
        """In the background, since a statement may wait for a train."""
        from tui.screens.command import carry_out

        async def work() -> None:
            await carry_out(self.sender, statement or "")
            self.redraw()

        if statement:
            self.app.run_worker(work())

    def action_play(self) -> None:
        assert self.session.player is not None
        self.session.player.toggle()
        self.redraw()

    def action_step(self, forward: int) -> None:
        assert self.session.player is not None
        self.session.player.step(bool(forward))

    def action_restart(self) -> None:
        assert self.session.player is not None
        self.session.player.replay.seek(0)
