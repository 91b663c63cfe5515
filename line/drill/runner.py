"""Carries out statements on a line, simulated or live, and judges them."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

from line.drill.conditions import Condition, Safety, Scene
from line.drill.drill import Step
from line.drill.statements import Act, Action, Expect, Pause, PauseUntil, WaitUntil
from line.driver import LINE, Driver, NoAnswer, Request
from line.world.timetable import DAY_S
from post.views import Event, Outcome, clock_text
from post.words import BadInput, fold

_EVENTS_SHOWN = 12
_JUST_GONE_S = 3600
_TOO_FINE = ("felt", "decoded")
_ABOUT_A_TRAIN = (("fault", "train"), ("repair", "train"), ("move", "train"))


@dataclass
class Failed(Exception):
    """A statement was not borne out."""

    place: str
    statement: str
    expected: str
    seen: str
    events: tuple[Event, ...]

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.statement}" if self.place else self.statement]
        lines += [f"  expected: {self.expected}", f"  seen:     {self.seen}"]
        if self.events:
            lines += ["  last events:", *(f"    {event}" for event in self.events)]
        return "\n".join(lines)


def _seconds_until(time: float, now: float) -> float:
    if time >= max(now, DAY_S):
        return time - now + 0.01
    left = (time - now) % DAY_S
    # A time just gone is not tomorrow's: actions take a moment.
    return left + 0.01 if left < DAY_S - _JUST_GONE_S else 0


class Runner:
    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self._events: deque[Event] = deque(maxlen=_EVENTS_SHOWN)
        self._sent_before: dict[str, int] = {}
        self._hazards_expected = driver.hazard_count()
        self._note_sent()
        driver.listeners.append(self._remember)

    def close(self) -> None:
        self.driver.listeners.remove(self._remember)

    @property
    def scene(self) -> Scene:
        return Scene(self.driver, self._sent_before)

    async def run(self, steps: Iterable[Step]) -> None:
        """Carry out a whole drill. Raises Failed, BadInput or NoAnswer."""
        for step in steps:
            await self.carry_out(step)
        self.finish(step)

    def finish(self, last: Step) -> None:
        fresh = self.driver.hazard_count() - self._hazards_expected
        if fresh > 0:
            hazard = self.driver.world().hazards[-fresh:][0]
            seen = f"at {clock_text(hazard.time)}, {hazard.text}"
            raise self._failed(last, 'no hazard, since no "expect hazard" follows it', seen)

    async def carry_out(self, step: Step) -> list[Outcome]:
        match step.statement:
            case Act(actions):
                return await self._act(step, actions)
            case Pause(seconds):
                await self.driver.pause(seconds)
            case PauseUntil(time):
                await self.driver.pause(_seconds_until(time, self.driver.world().time))
            case Expect(condition):
                self._judge(step, condition, "")
            case WaitUntil(condition, seconds):
                await self.driver.until(lambda: self.holds(condition), seconds)
                waited = f"{seconds:g} s" if seconds % 60 else f"{seconds / 60:g} min"
                self._judge(step, condition, f", after {waited}")
        return []

    def holds(self, condition: Condition) -> bool:
        try:
            return condition.look(self.scene)[0]
        except NoAnswer:
            return False

    def _judge(self, step: Step, condition: Condition, when: str) -> None:
        holds, seen = condition.look(self.scene)
        if not holds:
            wanted = step.text.partition(" #")[0].split(None, 2 if when else 1)[-1].strip()
            raise self._failed(step, wanted, seen + when)
        if condition == Safety(safe=False):
            self._hazards_expected = self.driver.hazard_count()

    async def _act(self, step: Step, actions: tuple[Action, ...]) -> list[Outcome]:
        requests = [self._with_number(step, r) for action in actions for r in action.requests]
        self._note_sent()
        outcomes = await self.driver.send(requests)
        await self.driver.settle()
        remaining = iter(outcomes)
        for action in actions:
            for outcome in [next(remaining) for _ in action.requests]:
                if outcome.status == "invalid":
                    raise BadInput(f"{step.place}: {outcome.text}")
                if action.mode == "do" and outcome.status == "refused":
                    raise self._failed(step, "that it works", outcome.text)
                if action.mode == "refused" and outcome.status == "done":
                    raise self._failed(step, "a refusal", f"it worked: {outcome.text}".rstrip(": "))
        return outcomes + [Outcome("refused", each.lacking) for each in actions if each.lacking]

    def _with_number(self, step: Step, request: Request) -> Request:
        """A train's number may be in plain letters, and only now is it known which trains run."""
        words = request.words
        if request.target != LINE or tuple(map(fold, words[:2])) not in _ABOUT_A_TRAIN:
            return request
        try:
            return Request(LINE, (*words[:2], self.scene.number(words[2]), *words[3:]))
        except BadInput as error:
            raise BadInput(f"{step.place}: {error}" if step.place else str(error)) from None

    def _note_sent(self) -> None:
        for name in self.driver.plan.names:
            view = self.driver.post(name)
            if view and view.sent:
                self._sent_before[name] = max(each.serial for each in view.sent)

    def _remember(self, event: Event) -> None:
        if event.kind not in _TOO_FINE:
            self._events.append(event)

    def _failed(self, step: Step, expected: str, seen: str) -> Failed:
        return Failed(step.place, step.text, expected, seen, tuple(self._events))
