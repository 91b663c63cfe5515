"""A finding's steps, taken in the simulator with real trains and real block instruments."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple, assert_never

from line.proof.station import trains
from line.proof.station.rehearsal import Rehearsal, Stuck
from line.proof.station.results import Step
from line.proof.station.story import told
from post.apparatus.keys import key
from post.cabin.terminal import Terminal
from post.station.routes import TREADLE_M, Route
from post.station.station import Station, station_of

_FOR_THE_BLOCK_S = 120
_FOR_A_REPLY_S = 30
_FOR_A_TRAIN_S = 900


class Role(NamedTuple):
    """One train, and the routes that it is to take."""

    number: str
    way: tuple[Route, ...]
    kmh: int = trains.KMH


def roles(routes: Iterable[Route]) -> list[Role]:
    """As few trains as can enter these routes in turn."""
    cast: list[Role] = []
    for route in routes:
        at = next((n for n, each in enumerate(cast) if each.way[-1].onward == route.signal), None)
        if at is None:
            cast.append(Role(str(len(cast) + 1), (route,)))
        else:
            cast[at] = cast[at]._replace(way=(*cast[at].way, route))
    return cast


def signals_last(station: Station, steps: Sequence[Step]) -> list[Step]:
    """In each run of pulls, so that no waiting train is away before the rest are done."""

    def turn(step: Step) -> int:
        job = (
            station_of(station.plan, step.cabin).levers[step.name].job
            if step.verb == "pull"
            else ""
        )
        return {"signal": 1, "distant": 2}.get(job, 0)

    runs = groupby(steps, lambda step: step.verb in ("pull", "wait"))
    return [step for _, run in runs for step in sorted(run, key=turn)]


class Performance:
    """Raises `Stuck` at the first step that cannot be taken."""

    def __init__(self, at: Rehearsal, cast: Sequence[Role]) -> None:
        self.at, self.cast = at, cast
        self.brought: list[Role] = []
        self.on: dict[str, Role] = {}
        """By route: the last train to have entered it."""
        self._entered: set[tuple[str, str]] = set()

    async def set_the_stage(self) -> None:
        """One train at each signal. Starters go first: none is put in the way of an arrival."""
        at = self.at
        await at.do("auto all")
        for cabin in range(len(at.cabins)):
            await at.do(f"manual {at.at_cabin(cabin)}")
        first = {role.way[0].signal: role for role in reversed(self.cast)}
        waiting = [role for role in self.cast if role in first.values()]
        for role in sorted(waiting, key=lambda r: bool(at.station.masts[r.way[0].signal].line)):
            await self.bring(role)
        for role in (each for each in waiting if each.way[0].line):
            await self._obtain_block(at.terminals[role.way[0].line])

    async def bring(self, role: Role) -> None:
        if role not in self.brought:
            self.brought.append(role)
            await trains.bring(self.at, role.number, role.way, role.kmh)

    async def take(self, steps: Sequence[Step]) -> None:
        """Signals that are pulled one after another are pulled together."""
        at = self.at
        for together, run in groupby(steps, self._opens_a_signal):
            some = list(run)
            if not together:
                for step in some:
                    at.note(told(at.station, step))
                    await self._take(step)
                continue
            for step in some:
                await self._free_lever(step.name)
            for step in some:
                at.note(told(at.station, step))
            await at.do(" & ".join(at.at_cabin(step.cabin, "pull", step.name) for step in some))

    def _opens_a_signal(self, step: Step) -> bool:
        return step.verb == "pull" and step.name in self.at.station.masts

    async def _take(self, step: Step) -> None:
        at, name = self.at, step.name
        match step.verb:
            case "pull" | "restore" | "unseal" | "master-key" | "trail-key" | "fuse":
                await at.do(at.at_cabin(step.cabin, step.verb, name))
            case "wait":
                await at.let_come_home(name)
            case "enter":
                await self._enter(at.station.routes[name])
            case "pass":
                await self._run_past(at.station.routes[name], TREADLE_M, tail=True)
            case "reach" | "clear":
                route = at.station.routes[name]
                await self._run_past(route, route.freed_at, tail=step.verb == "clear")
            case "fault":
                part, _, rest = name.partition(" ")
                which, _, how = rest.rpartition(" ")
                await at.do("fault " + at.at_cabin(step.cabin, part, which.strip('"'), how))
            case "outside":
                raise Stuck(name)
            case _:
                assert_never(step.verb)

    async def _enter(self, route: Route) -> None:
        due = (
            r for r in self.cast if route in r.way and (r.number, route.name) not in self._entered
        )
        if (role := next(due, None)) is None:
            raise Stuck(route.name)
        await self.bring(role)
        self._entered.add((role.number, route.name))
        self.on[route.name] = role
        await self._run_past(route, min(TREADLE_M, route.freed_at), tail=False)

    async def _run_past(self, route: Route, metres: float, *, tail: bool) -> None:
        at, mast = self.at, self.at.station.masts[route.signal]
        if (role := self.on.get(route.name)) is None:
            raise Stuck(route.name)

        def is_past() -> bool:
            where = at.beyond(role.number, mast)
            return where is None or where[tail] > metres

        if not await at.watch(is_past, _FOR_A_TRAIN_S):
            raise Stuck(route.name)

    async def _free_lever(self, signal: str) -> None:
        """From the block of the line that its route leads to."""
        at = self.at
        for route in at.station.masts[signal].routes:
            if route.line and at.is_reversed(route.name):
                terminal = at.terminals[route.line]
                await self._obtain_block(terminal)
                test = key("test", terminal.port.outward)
                if test in terminal.apparatus.design.controls and not self._is_free(terminal):
                    # Nothing advises a test while no train is there to go.
                    await at.tries(at.at_line(route.line, "test", route.line))
                    await at.watch(partial(self._is_free, terminal), _FOR_A_REPLY_S, 1000)

    async def _obtain_block(self, terminal: Terminal) -> None:
        at = self.at
        if terminal.offered and not terminal.is_automatic:
            await at.work_instrument(
                terminal.port.line, lambda: terminal.may_send(at.line.now()), _FOR_THE_BLOCK_S
            )

    def _is_free(self, terminal: Terminal) -> bool:
        return not terminal.would("open", terminal.port.outward, self.at.line.now())[1]
