"""Runs one case in virtual time, and writes down as a drill all that it does."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product

from line.drill.statements import Act, parse_statement
from line.plan.itinerary import Stage, itinerary_of
from line.plan.model import TrainPlan
from line.sim.simulation import Simulation
from line.world.timetable import Service
from line.world.world import World
from post.apparatus.roles import Fact
from post.box import Box
from post.cabin.commands import for_line
from post.cabin.terminal import Terminal
from post.views import Event
from post.words import BadInput
from tools.swarm import checks
from tools.swarm.case import JOIN_DIRECTLY, Case
from tools.swarm.checks import Trouble

_REACTS_S, _GLANCES_S = 0.3, 10
"""A person who has taken a post reads its hint after each event, and now and then besides."""
_TIDIES_S = 600
_STUCK_S = 3 * 3600
_LONGEST_S = 48 * 3600
_MOST_EVENTS = 60_000
_UNDONE_BY = {Fact.SWITCHED_OUT: "switch-in", Fact.REPLIES_BARRED: "unblock"}


def _left_undone(box: Box) -> Iterator[tuple[str, ...]]:
    for end in box.office.ends:
        for claim in end.claims:
            if claim.kind == "shunt" and not claim.inbound:
                yield "phone", str(end.side), "DM", claim.train
    design, shown = box.apparatus.design, box.instrument.reading.indications
    for (fact, d), indicator in design.roles.items():
        if fact in _UNDONE_BY and shown[indicator.key] == indicator.when:
            yield _UNDONE_BY[fact], str(d)


class Trial:
    def __init__(self, case: Case) -> None:
        self.case, self.plan = case, case.plan()
        service = Service(0, 0, real=True) if case.real else None
        self.line = Simulation(self.plan, seed=case.seed, service=service)
        self.events: list[Event] = []
        self.drill: list[str] = []
        self._expected = len(self.plan.trains)
        self._by_hand: set[str] = set()
        self._unreached: set[str] = set()
        self._written_ms = self.line.now()
        self._at_rest = checks.indications(self.line)
        self._rested: dict[tuple[str, ...], int] = {}
        self.line.listeners.append(self._hear)

    async def run(self) -> list[Trouble]:
        try:
            return await self._run()
        except Exception as error:
            self._write_wait(1)
            return [Trouble("exception", f"{type(error).__name__}: {error}")]

    def expectations(self) -> list[str]:
        """Statements to end the drill with, which fail as this run did where a drill can tell."""
        late = [t.number for t in self.line.world().trains if t.stage != "arrived"]
        moved = checks.indications(self.line).items() - self._at_rest.items()
        return [
            "expect safe",
            *(f"expect train {number} arrived" for number in late),
            *(f"expect {key} {self._at_rest[key]}" for key, _ in sorted(moved) if not late),
        ]

    async def _run(self) -> list[Trouble]:
        at_rest = self._at_rest
        if self.case.clock != 1:
            await self._do(f"clock {self.case.clock}")
        await self._do("auto all")
        for at, text in self.case.deeds:
            await self._wait(self.plan.start + at - self._time)
            await self._do(text)
        self._by_hand.clear()
        for text in ("repair all", "auto all"):
            await self._do(text)
        await self._bring_home()
        for number in range(101, 105 if checks.may_need_a_train(self.events) else 101):
            if self._is_home(or_at_closed_posts=True) and checks.unrest(self.line, at_rest):
                for text in self._over_every_section(number):
                    await self._do(text)
                await self._bring_home()
        self._write_wait()
        if self._unreached:
            # Only a train could bring such a line to rest, and none can be sent over all of it.
            at_rest = checks.indications(self.line)
        return checks.troubles(self.line, self.events, at_rest, self._expected)

    def _over_every_section(self, number: int) -> list[str]:
        names = self.plan.names
        if not self.plan.lines:
            first, second = names[number % 2 - 1], names[-(number % 2)]
            return [f"train {number} from {first}", f"train {number + 11} from {second}"]
        places = self.plan.places
        ends = [
            *dict.fromkeys(
                places[p.name] for p in self.plan.posts if p.kind in ("terminal", "cabin")
            )
        ]
        names = [*dict.fromkeys(places[name] for name in names)]
        wanted, trains = {Stage(line.name, d) for line in self.plan.lines for d in (1, 2)}, []
        for origin, via, to in product(ends, ["", *names], ends):
            with suppress(BadInput):
                train = TrainPlan("", origin, 0, length=10, to=to, via=(via,) * bool(via))
                if wanted and wanted & (way := {*itinerary_of(self.plan, train)}):
                    wanted -= way
                    trains.append(f"from {origin} to {to} length 10" + f" via {via}" * bool(via))
        self._unreached = {stage.on for stage in wanted}
        return [f"train {number}-{place} {text}" for place, text in enumerate(trains)]

    @property
    def _world(self) -> World:
        return self.line.medium.world

    @property
    def _time(self) -> float:
        return self._world.time(self.line.now())

    def _is_home(self, or_at_closed_posts: bool = False) -> bool:
        """A post cannot reopen in a section on telephone block, until a train has ended that."""
        world, there = self._world, self._world.arrived
        if or_at_closed_posts:
            kept = world.kept()
            yards = (
                t.plan for each in (kept, *kept.lines) for t in each.trains if t.stage == "yard"
            )
            for train in (*yards, *(kept.progress.held if kept.progress else ())):
                origin = self.plan.index(train.origin)
                there += not world.lineside.in_service(origin, train.direction)
        return there >= self._expected

    def _hear(self, event: Event) -> None:
        self.events.append(event)
        if len(self.events) > _MOST_EVENTS:
            raise RuntimeError("the line never comes to rest")

    async def _bring_home(self) -> None:
        """Undo what a person would undo before going home, until no train has moved for long."""
        while self._time - self.plan.start < _LONGEST_S and not self._world.hazard_count:
            await self._undo()
            await self._wait(_TIDIES_S, self._is_home)
            moved = next((e.time for e in reversed(self.events) if not e.source), self._time)
            if self._is_home() or self._time - moved > _STUCK_S + 600 * self.case.clock:
                break
        for _ in range(2):
            await self._wait(1800 + 100 * self.case.clock)
            await self._undo()
        await self._wait(200 * self.case.clock)

    async def _undo(self) -> None:
        for name, post in zip(self.plan.names, self.line.medium.boxes, strict=True):
            for box in [post] if isinstance(post, Box) else post.terminals.values():
                for words in _left_undone(box):
                    own = for_line(box.port, words) if isinstance(box, Terminal) else words
                    await self._do(f"try {name} carefully {' '.join(own)}")

    async def _wait(self, seconds: float, done: Callable[[], bool] | None = None) -> None:
        end = self._time + seconds
        clock, seen = self._world.clock, 0
        while self._by_hand and (left := end - self._time) > _REACTS_S * clock:
            if len(self.events) == seen:
                await self.line.until(partial(self._has_more, seen), min(left, _GLANCES_S * clock))
            await self.line.pause(max(0, min(end - self._time, _REACTS_S * clock)))
            seen = len(self.events)
            for name in sorted(self._by_hand):
                await self._follow_hint(name)
        if done:
            await self.line.until(done, max(0, end - self._time))
        else:
            await self.line.pause(max(0, end - self._time))

    def _has_more(self, events: int) -> bool:
        return len(self.events) > events

    async def _follow_hint(self, name: str) -> None:
        view, now = self.line.post(name), self.line.now()
        if view and view.hint.words and now >= self._rested.get((name, *view.hint.words), 0):
            self._rested[name, *view.hint.words] = now + view.hint.again_ms
            await self._do(f"try {name} carefully {' '.join(view.hint.words)}", hinted=True)
            await self.line.pause(0.1 * self._world.clock)

    async def _do(self, text: str, hinted: bool = False) -> None:
        """Words that this line has no use for, such as a message of another system, are skipped."""
        if text == JOIN_DIRECTLY:
            await self.line.join_directly()
            return
        statement = None
        with suppress(BadInput):
            statement = parse_statement(self.plan, text)
        if not isinstance(statement, Act) or not statement.actions[0].requests:
            return
        if text == "repair all":
            # Messages that wait in a stall would be overtaken, and so lost.
            await self.line.join_directly()
        self._write_wait()
        self.drill.append(text)
        outcomes = await self.line.send(statement.actions[0].requests)
        await self.line.settle()
        self._written_ms = self.line.now()
        if outcomes[0].status == "done" and checks.MEDDLING.search(text) and not hinted:
            self.events.append(Event(self._time, "person", checks.BY_A_PERSON, text))
        words = text.removeprefix("try ").split()
        self._expected += words[0] == "train" and outcomes[0].status == "done"
        if words[0] in ("manual", "auto"):
            (self._by_hand.add if words[0] == "manual" else self._by_hand.discard)(words[1])

    def _write_wait(self, more_ms: int = 0) -> None:
        if ms := self.line.now() - self._written_ms + more_ms:
            self.drill.append(f"wait {ms * self._world.clock / 1000:.10g}s")
        self._written_ms = self.line.now()
