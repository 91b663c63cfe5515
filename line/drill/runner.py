"""Carries out statements on a line, simulated or live, and judges them."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import assert_never

from line.drill.conditions import Condition, Observer, Safety, told
from line.drill.drill import Step
from line.drill.statements import USAGES, Act, Action, Expect, Pause, PauseUntil, WaitUntil
from line.driver import LINE, Driver, NoAnswer, Request
from line.plan.booked import DAY_S
from post.grammar import TRAIN
from post.phrases import NOTHING, Phrase, phrase, unphrased, verbatim
from post.views import Event, Outcome, clock_text
from post.words import BadInput, fold

_EVENTS_SHOWN = 12
_JUST_GONE_S = 3600
_TOO_FINE = ("felt", "decoded")
_ABOUT_A_TRAIN = {usage.words[:2] for usage in USAGES if usage.words[2:3] == (TRAIN,)}


def _told(event: Event, text: str) -> Phrase:
    said = verbatim(text)
    if event.source:
        said = phrase("{where}: {what}", where=event.source, what=said)
    return phrase("HAZARD: {what}", what=said) if event.kind == "hazard" else said


def _in_english(said: Phrase | Event) -> str:
    return said.text if isinstance(said, Event) else str(said)


@dataclass
class Failed(Exception):
    """A statement was not borne out. `expected` and `seen` are in English, for programs."""

    place: str
    statement: str
    expected: str
    seen: str
    events: tuple[Event, ...]
    expected_phrase: Phrase = NOTHING
    seen_phrase: Phrase = NOTHING
    refused: bool = False
    """An action that had to work was refused, and what was seen is the reason."""

    def __str__(self) -> str:
        return self.report()

    def report(self, say: Callable[[Phrase | Event], str] = _in_english) -> str:
        """For people, in the language that `say` speaks."""
        expected, seen = self.expected_phrase or self.expected, self.seen_phrase or self.seen
        lines = [f"{self.place}: {self.statement}" if self.place else self.statement]
        lines.append("  " + say(phrase("expected: {what}", what=expected)))
        lines.append("  " + say(phrase("seen:     {what}", what=seen)))
        if self.events:
            lines.append("  " + say(phrase("last events:")))
            lines += [
                f"    {clock_text(event.time)}  {say(_told(event, say(event)))}"
                for event in self.events
            ]
        return "\n".join(lines)


def _said(outcome: Outcome) -> Phrase:
    """A post of the first release sends only its English."""
    return outcome.phrase or unphrased(outcome.text)


def _seconds_until(time: float, now: float) -> float:
    if time >= max(now, DAY_S):
        return time - now + 0.01
    left = (time - now) % DAY_S
    # A time just gone is not tomorrow's: actions take a moment.
    return left + 0.01 if left < DAY_S - _JUST_GONE_S else 0


class Runner:
    """Takes a drill's steps, works the driver, and raises `Failed` at the first that is not so.

    It owns what a judgement needs of the past: the last events, what each post had sent before the
    last action, and how many hazards the drill has expected.
    """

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
    def observer(self) -> Observer:
        return Observer(self.driver, self._sent_before)

    async def run(self, steps: Iterable[Step]) -> None:
        """Carry out a whole drill. Raises Failed, BadInput or NoAnswer."""
        for step in steps:
            await self.carry_out(step)
        self.finish(step)

    def finish(self, last: Step) -> None:
        fresh = self.driver.hazard_count() - self._hazards_expected
        if fresh > 0:
            hazard = self.driver.world().hazards[-fresh:][0]
            seen = phrase("at {time}, {hazard}", time=clock_text(hazard.time), hazard=told(hazard))
            raise self._failed(last, phrase('no hazard, since no "expect hazard" follows it'), seen)

    async def carry_out(self, step: Step) -> list[Outcome]:
        match step.statement:
            case Act(actions):
                return await self._act(step, actions)
            case Pause(seconds):
                await self.driver.pause(seconds)
            case PauseUntil(time):
                await self.driver.pause(_seconds_until(time, self.driver.world().time))
            case Expect(condition):
                self._judge(step, condition)
            case WaitUntil(condition, seconds):
                await self.driver.until(lambda: self.holds(condition), seconds)
                waited = f"{seconds:g} s" if seconds % 60 else f"{seconds / 60:g} min"
                self._judge(step, condition, waited)
            case _:
                assert_never(step.statement)
        return []

    def holds(self, condition: Condition) -> bool:
        try:
            return condition.look(self.observer)[0]
        except NoAnswer:
            return False

    def _judge(self, step: Step, condition: Condition, waited: str = "") -> None:
        holds, seen = condition.look(self.observer)
        if not holds:
            wanted = step.text.partition(" #")[0].split(None, 2 if waited else 1)[-1].strip()
            if waited:
                seen = phrase("{seen}, after {time}", seen=seen, time=waited)
            raise self._failed(step, verbatim(wanted), seen)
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
                    raise BadInput(_said(outcome)).at(step.place)
                if action.mode == "do" and outcome.status == "refused":
                    raise self._failed(step, phrase("that it works"), _said(outcome), refused=True)
                if action.mode == "refused" and outcome.status == "done":
                    seen = phrase("it worked: {what}", what=_said(outcome))
                    raise self._failed(
                        step, phrase("a refusal"), seen if outcome.text else phrase("it worked")
                    )
        return outcomes + [Outcome.of("refused", each.lacking) for each in actions if each.lacking]

    def _with_number(self, step: Step, request: Request) -> Request:
        """A train's number may be in plain letters, and only now is it known which trains run."""
        words = request.words
        if request.target != LINE or tuple(map(fold, words[:2])) not in _ABOUT_A_TRAIN:
            return request
        try:
            return Request(LINE, (*words[:2], self.observer.number(words[2]), *words[3:]))
        except BadInput as error:
            raise (error.at(step.place) if step.place else BadInput(error.phrase)) from None

    def _note_sent(self) -> None:
        for name in self.driver.plan.names:
            view = self.driver.post(name)
            if view and view.sent:
                self._sent_before[name] = max(each.serial for each in view.sent)

    def _remember(self, event: Event) -> None:
        if event.kind not in _TOO_FINE:
            self._events.append(event)

    def _failed(self, step: Step, expected: Phrase, seen: Phrase, refused: bool = False) -> Failed:
        english, events = (str(expected), str(seen)), tuple(self._events)
        return Failed(step.place, step.text, *english, events, expected, seen, refused)
