"""A drill that is written by doing it: each statement is carried out as it is put down."""

from collections.abc import Callable, Sequence

from line.drill.drill import read_steps
from line.drill.runner import Failed, Runner
from line.plan.model import Plan
from line.sim.simulation import Simulation
from post.cabin.cabin import Cabin
from post.cabin.commands import for_line
from post.phrases import NOTHING, Phrase
from post.station.masts import Mast
from post.station.names import named
from post.station.pointwork import BLADES_MS, GATE_MS
from post.words import BadInput, quoted

_MOST_STEPS_ADVISED = 40
_LEAST_BEFORE_REPEATING_MS = 5000


class Stuck(Exception):
    """The simulator will not do what the drill needs."""


def _spelt(name: str) -> str:
    return '"all"' if name == "all" else quoted(name)


class Rehearsal:
    """One station of a network, worked by hand in virtual time. Robots have the other posts."""

    def __init__(self, plan: Plan, station: str) -> None:
        self.plan, self.line = plan, Simulation(plan)
        self._posts = plan.joins.stations[station]
        boxes = (self.line.medium.boxes[post] for post in self._posts)
        self.cabins = [each for each in boxes if isinstance(each, Cabin)]
        self.station = self.cabins[0].spec.station
        self.name = _spelt(station)
        self.terminals = {n: t for each in self.cabins for n, t in each.terminals.items()}
        self._runner = Runner(self.line)
        self._written: list[str] = []
        self._unwritten_ms = 0

    @property
    def drill(self) -> tuple[str, ...]:
        self._write()
        return tuple(self._written)

    def at_cabin(self, cabin: int, *words: str) -> str:
        """A cabin goes by its place from the left."""
        return " ".join((_spelt(self.cabins[cabin].name), *map(quoted, words)))

    def at_line(self, line: str, *words: str) -> str:
        """At the cabin that has that line's instrument."""
        return self.at_cabin(self._cabin_for(line), *words)

    def cabin_with(self, word: str, name: str) -> int:
        """The one that has such an indication. A route's is the one that works its signal."""
        if word == "lever" and name in self.station.routes:
            return self.station.routes[name].cabins[0]
        for place, each in enumerate(self.cabins):
            if named(word, name) in each.apparatus.design.indicators:
                return place
        return self._cabin_for(name)

    def _cabin_for(self, line: str) -> int:
        return next(place for place, each in enumerate(self.cabins) if line in each.terminals)

    def has_lever(self, name: str) -> bool:
        return any(name in each.spec.station.levers for each in self.cabins)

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
        terminal, now = self.terminals[line], self.line.now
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
                await self.tries(self.at_line(line, *for_line(terminal.port, words)))
                not_before[words] = now() + again
        return done()

    def shows(self, word: str, name: str) -> str:
        cabin = self.cabins[self.cabin_with(word, name)]
        return cabin.instrument.reading.indications[named(word, name)]

    def is_reversed(self, name: str) -> bool:
        return self.shows("lever", name) == "reversed"

    def lie_of(self, link: str) -> tuple[str, str, bool | None]:
        """Of points or a gate: its indication's word, what that shows, and whether it is over."""
        word = next((each.kind for each in self.station.plan.gates if each.name == link), "points")
        shown = self.shows(word, link)
        return word, shown, None if shown == "moving" else shown in ("reversed", "closed")

    async def let_come_home(self, link: str) -> None:
        word, _, over = self.lie_of(link)
        if over != self.is_reversed(link):
            await self.wait((BLADES_MS if word == "points" else GATE_MS) + 500)

    def beyond(self, number: str, mast: Mast) -> tuple[float, float] | None:
        """The metres by which a train's head and tail are past a signal. None once it has left."""
        train = self.line.train(number)
        spans = train.network.spans if train and train.network else ()
        own = [span for span in spans if span[0] == self.station.name]
        if not own:
            return None
        return mast.way * (own[0][2] - mast.node.x), mast.way * (own[-1][3] - mast.node.x)

    def stands_at(self, number: str, mast: Mast) -> bool:
        movements = self.line.medium.world.outlook(self._posts[0], self.line.now()).movements
        return any((m.train, m.signal, m.standing) == (number, mast.name, True) for m in movements)

    def _write(self, *rows: str) -> None:
        if ms := self._unwritten_ms:
            self._written.append(f"wait {ms}ms" if ms % 1000 else f"wait {ms // 1000}s")
        self._unwritten_ms = 0
        self._written += rows
