"""Takes a pupil through a lesson, on any driver, and checks each step against the line itself."""

import asyncio
from typing import Literal

from line.drill.drill import Step
from line.drill.runner import Failed, Runner
from line.drill.statements import GIVE_UP_S
from line.driver import Driver, NoAnswer
from line.lesson.lesson import Lesson, LessonStep
from post.phrases import NOTHING, Phrase, phrase
from post.words import BadInput


def _why(failure: Failed) -> Phrase:
    seen = failure.seen_phrase or failure.seen
    return phrase("{where}: {what}", where=failure.statement, what=seen)


class Tutor:
    def __init__(self, lesson: Lesson, driver: Driver) -> None:
        self.lesson, self._driver, self._runner = lesson, driver, Runner(driver)
        self.number = 0
        self.state: Literal["going", "passed", "failed"] = "going"
        self.why = NOTHING
        """What went wrong, where the lesson cannot go on."""
        self._begun = self._read = False
        self._next_held = True
        self._done_early: set[int] = set()
        self._busy = asyncio.Lock()

    @property
    def step(self) -> LessonStep:
        return self.lesson.steps[min(self.number, len(self.lesson.steps) - 1)]

    async def set_the_scene(self) -> None:
        try:
            for step in self.lesson.setup:
                await self._runner.carry_out(step)
        except (Failed, NoAnswer) as failure:
            why = _why(failure) if isinstance(failure, Failed) else failure.phrase
            raise BadInput(phrase("the lesson's scene cannot be set. {why}", why=why)) from None

    def read(self) -> None:
        """The pupil has read a step that asks for nothing else."""
        self._read = not self.step.until

    async def show(self) -> None:
        """Do the step for the pupil."""
        async with self._busy:
            await self._carry_out(self.step.solution)
        await self.check()

    async def rehearse(self) -> bool:
        """Go through the lesson by its own solutions. Says whether they reach its end."""
        await self.check()
        while self.state == "going":
            number = self.number
            self.why = await self._carry_out(self.step.solution)
            self.read()
            if self.step.until:
                await self._driver.until(lambda: self.is_met(self.number), GIVE_UP_S)
            await self.check()
            if self.number == number:
                return False
        return self.state == "passed"

    async def check(self) -> bool:
        """Go on as far as the pupil has got. Says whether that was anywhere."""
        self._look_ahead()
        if self._busy.locked():
            return False
        before = self.number, self.state
        async with self._busy:
            while self.state == "going" and await self._advance():
                pass
        return before != (self.number, self.state)

    async def _advance(self) -> bool:
        step = self.step
        if not self._begun:
            self._begun, self._next_held = True, self.is_met(self.number + 1)
            if why := await self._carry_out(step.do):
                self.state, self.why = "failed", why
        elif self._driver.hazard_count() or any(map(self._runner.holds, step.never)):
            self.state = "failed"
        elif self._read or self.number in self._done_early or self.is_met(self.number):
            self.number, self._begun, self._read = self.number + 1, False, False
            self.state = "passed" if self.number == len(self.lesson.steps) else "going"
        else:
            return False
        return True

    def is_met(self, number: int) -> bool:
        steps = self.lesson.steps[number : number + 1]
        return any(step.until and all(map(self._runner.holds, step.until)) for step in steps)

    def _look_ahead(self) -> None:
        """A pupil who runs ahead of a step keeps what is done: it may not hold for long."""
        number = self.number + 1
        held, self._next_held = self._next_held, self.is_met(number)
        if held and number not in self._done_early:
            return
        while number in self._done_early:
            number += 1
        if self.is_met(number) and not self.lesson.steps[number].do:
            self._done_early.add(number)

    async def _carry_out(self, steps: list[Step]) -> Phrase:
        try:
            for step in steps:
                await self._runner.carry_out(step)
        except Failed as failure:
            return _why(failure)
        except (NoAnswer, BadInput) as error:
            return error.phrase
        return NOTHING
