"""A drill that is written by doing it: each statement is carried out as it is put down."""

from collections.abc import Callable, Sequence

from line.drill.drill import read_steps
from line.drill.runner import Failed, Runner
from line.plan.model import Plan
from line.sim.simulation import Simulation
from post.cabin.cabin import Cabin
from post.cabin.commands import for_line
from post.phrases import NOTHING, Phrase
from post.station.locks import lever
from post.station.masts import Mast
from post.words import BadInput, quoted

_MOST_STEPS_ADVISED = 40
_LEAST_BEFORE_REPEATING_MS = 5000


class Stuck(Exception):
    """The simulator will not do what the drill needs."""


class Rehearsal:
    """One station of a network, worked by hand in virtual time. Robots have the other posts."""

    def __init__(self, plan: Plan, station: str) -> None:
        self.plan, self.line = plan, Simulation(plan)
        cabin = self.line.medium.boxes[plan.index(station)]
        assert isinstance(cabin, Cabin)
        self.cabin, self.station = cabin, cabin.spec.station
        self.name = '"all"' if station == "all" else quoted(station)
        self._runner = Runner(self.line)
        self._written: list[str] = []
        self._unwritten_ms = 0

    @property
    def drill(self) -> tuple[str, ...]:
        self._write()
        return tuple(self._written)

    def at_cabin(self, *words: str) -> str:
        return " ".join((self.name, *map(quoted, words)))

    def note(self, said: Phrase) -> None:
        self._write(f"# {said}")

    async def do(self, statement: str) -> None:
        if not await self.tries(statement):
            raise Stuck(statement)

    async def tries(self, statement: str, why: Phrase = NOTHING) -> bool:
        """One that is refused is left out, and so is the note of why it was wanted."""
        before = self.line.now()
        try:
            await self._runner.carry_out(read_steps(self.plan, [statement], [""])[0])
        except (Failed, BadInput):
            self._unwritten_ms += self.line.now() - before
            return False
        self._write(*[f"# {why}"] * bool(why), statement)
        return True

    async def wait(self, ms: int) -> None:
        await self.line.pause(ms / 1000)
        self._unwritten_ms += ms

    async def watch(self, done: Callable[[], bool], seconds: float, every_ms: int = 500) -> bool:
        """For what no condition of a drill can say. It is written as the time that it took."""
        end = self.line.now() + seconds * 1000
        while not done() and self.line.now() < end:
            await self.wait(every_ms)
        return done()

    async def work_instrument(self, line: str, done: Callable[[], bool], seconds: float) -> bool:
        """Follow the advice of that line's terminal, which leaves the signals to the frame."""
        terminal, now = self.cabin.terminals[line], self.line.now
        end, not_before = now() + seconds * 1000, dict[Sequence[str], int]()

        def advice() -> Sequence[str]:
            words = terminal.view(now()).hint.words
            return words if now() >= not_before.get(words, 0) else ()

        for _ in range(_MOST_STEPS_ADVISED):
            start = now()
            await self.line.until(lambda: done() or bool(advice()), max(0, end - start) / 1000)
            self._unwritten_ms += now() - start
            await self.wait(-self._unwritten_ms % 1000)
            if done() or now() >= end:
                break
            if words := advice():
                again = max(terminal.view(now()).hint.again_ms, _LEAST_BEFORE_REPEATING_MS)
                await self.tries(self.at_cabin(*for_line(terminal.port, words)))
                not_before[words] = now() + again
        return done()

    def shows(self, word: str, name: str) -> str:
        return self.cabin.instrument.reading.indications[f"{word} {name}"]

    def is_reversed(self, name: str) -> bool:
        instrument = self.cabin.instrument
        return bool(instrument.rack.bits & instrument.board.bit[lever(name).name])

    def beyond(self, number: str, mast: Mast) -> tuple[float, float] | None:
        """The metres by which a train's head and tail are past a signal. None once it has left."""
        train = self.line.train(number)
        spans = train.network.spans if train and train.network else ()
        own = [span for span in spans if span[0] == self.station.name]
        if not own:
            return None
        return mast.way * (own[0][2] - mast.node.x), mast.way * (own[-1][3] - mast.node.x)

    def stands_at(self, number: str, mast: Mast) -> bool:
        movements = self.line.medium.world.outlook(
            self.plan.index(self.station.name), self.line.now()
        ).movements
        return any((m.train, m.signal, m.standing) == (number, mast.name, True) for m in movements)

    def _write(self, *rows: str) -> None:
        if ms := self._unwritten_ms:
            self._written.append(f"wait {ms}ms" if ms % 1000 else f"wait {ms // 1000}s")
        self._unwritten_ms = 0
        self._written += rows
