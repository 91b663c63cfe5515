"""The public Python interface: one shape for a simulated line and a live one.

Everything in `__all__` keeps working in later releases. Nothing else in these packages is public.
What it returns is plain data, in English: phrases are not public.
"""

from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from pathlib import Path

from msgspec.structs import replace

from line.drill.conditions import Condition, parse_condition
from line.drill.drill import Step, load_drill, read_steps
from line.drill.runner import Failed, Runner
from line.drill.statements import GIVE_UP_S, Pause, WaitUntil
from line.drill.words import split
from line.driver import Driver, NoAnswer
from line.plan.reader import load_plan
from line.plan.track import check_clock
from line.state import LineState, PostState, state_of
from line.world.views import Hazard, TrainView
from post.phrases import Phrase, phrase
from post.signaller.books import Entry
from post.views import Event, Outcome
from post.words import BadInput, Cursor

__all__ = [
    "BadInput",
    "Entry",
    "Event",
    "Failed",
    "Hazard",
    "Line",
    "LineState",
    "NoAnswer",
    "Outcome",
    "PostState",
    "TrainView",
    "attach",
    "launch",
    "simulate",
]

_LONGEST_S = 30 * 86_400


class Line:
    """Get one from `simulate`, `launch` or `attach`. Times are seconds of line time."""

    def __init__(self, driver: Driver) -> None:
        self._driver, self._runner = driver, Runner(driver)

    @property
    def posts(self) -> list[str]:
        return list(self._driver.plan.names)

    def relays(self, post: str) -> list[str]:
        """The names that "fault POST relay ..." takes."""
        plan = self._driver.plan
        if cabin := plan.cabin(plan.index(post)):
            return list(cabin.relays)
        board = plan.apparatus(plan.index(post)).board
        return board.spellings(board.names(board.relays))

    async def do(self, *statements: str) -> None:
        """Carry out drill statements. Raises Failed if one is refused or not borne out."""
        for step in self._steps(*statements):
            await self._runner.carry_out(step)

    async def attempt(self, action: str) -> Outcome:
        """Try one action, and return what came of it without raising for a refusal."""
        step, *others = self._steps(f"try {action}")
        if others:
            raise BadInput(phrase("attempt takes one action. Give several statements to do."))
        outcomes = await self._runner.carry_out(step)
        order = ("refused", "done", "already")
        return replace(min(outcomes, key=lambda each: order.index(each.status)), phrase=None)

    async def inject(self, fault: str) -> None:
        """Such as "wire A/B cut" or "B power"."""
        await self.do(f"fault {fault}")

    async def repair(self, what: str = "all") -> None:
        await self.do(f"repair {what}")

    async def wait(self, seconds: float) -> None:
        await self._runner.carry_out(Step("", "wait", Pause(_checked(seconds))))

    async def wait_until(self, condition: str, timeout: float = GIVE_UP_S) -> None:  # noqa: ASYNC109
        """Raises Failed if the condition has not come in `timeout` seconds of line time."""
        statement = WaitUntil(self._condition(condition), _checked(timeout))
        await self._runner.carry_out(Step("", f"wait until {condition}", statement))

    async def run(self, drill: str | Path) -> None:
        """Run a drill file, or a bundled drill, on this line as it now stands."""
        steps = load_drill(drill, self._driver.plan).steps
        # A runner of its own, so that the drill answers only for its own hazards.
        with closing(Runner(self._driver)) as runner:
            await runner.run(steps)

    def holds(self, condition: str) -> bool:
        """Such as "B signal 1 open" or "train 1223 arrived"."""
        return self._condition(condition).look(self._runner.observer)[0]

    def state(self) -> LineState:
        state = state_of(self._driver)
        return replace(state, hazards=[replace(each, phrase=None) for each in state.hazards])

    async def books(self, post: str) -> list[Entry]:
        """A post's block books and register, in the order of writing. A cabin's, for all lines."""
        plan = self._driver.plan
        entries = await self._driver.books(plan.names[plan.index(post)])
        return [replace(entry, phrase=None) for entry in entries]

    @contextmanager
    def follow(self, listener: Callable[[Event], None] | None = None) -> Iterator[list[Event]]:
        """Within the block, each event goes to `listener`, or else into the list."""
        events: list[Event] = []
        told = listener or events.append

        def tell(event: Event) -> None:
            args = {k: str(v) if isinstance(v, Phrase) else v for k, v in event.args.items()}
            told(replace(event, args=args))

        self._driver.listeners.append(tell)
        try:
            yield events
        finally:
            self._driver.listeners.remove(tell)

    def _steps(self, *statements: str) -> list[Step]:
        texts = [text for statement in statements for text in statement.splitlines()]
        return read_steps(self._driver.plan, texts, [""] * len(texts), bare=True)

    def _condition(self, text: str) -> Condition:
        parts = split(text)
        if len(parts) != 1:
            raise BadInput(
                phrase('"{text}" is not one condition. Write it as after "expect".', text=text)
            )
        return parse_condition(self._driver.plan, Cursor(parts[0]))


def _checked(seconds: float) -> float:
    if not 0 <= seconds <= _LONGEST_S:
        raise BadInput(
            phrase("cannot wait {seconds} s. Give a time from 0 to 30 days.", seconds=str(seconds))
        )
    return seconds


@asynccontextmanager
async def simulate(line: str | Path, *, seed: int = 0) -> AsyncIterator[Line]:
    """A fresh line in virtual time. `line` is a line file or a bundled line's name."""
    from line.sim.simulation import Simulation

    yield Line(Simulation(load_plan(line), seed=seed))


@asynccontextmanager
async def launch(
    line: str | Path,
    *,
    clock: float = 1.0,
    seed: int = 0,
    broker: str | None = None,
    key: str | None = None,
    ca_file: str | None = None,
) -> AsyncIterator[Line]:
    """A fresh line as real processes, on `broker` or an embedded one. They end with the block."""
    from line.net.processes.launch import launch_line
    from line.net.transport.access import names_a_broker, read_access

    plan, access = load_plan(line), read_access(broker, key, ca_file)
    speed, embedded = check_clock(plan, clock), not names_a_broker(broker)
    async with launch_line(plan, access, embedded=embedded, clock=speed, seed=seed) as live:
        yield Line(live)


@asynccontextmanager
async def attach(
    name: str | None = None,
    *,
    broker: str | None = None,
    key: str | None = None,
    ca_file: str | None = None,
) -> AsyncIterator[Line]:
    """The line that is running. Its `name` is needed only if several share the broker."""
    from line.net.live import watch_line
    from line.net.transport.access import read_access
    from line.net.transport.discovery import ASKING_S, find_plan

    access = read_access(broker, key, ca_file)
    async with watch_line(await find_plan(access, name, ASKING_S), access) as live:
        yield Line(live)
