"""The live driver: drills, scripts and panels on a line that runs as processes."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING

from msgspec.structs import replace

from line.driver import LINE, LONGEST_SETTLING_S, SUPERVISOR, Driver, NoAnswer, Request
from line.net.nodes.console import Console, Followed
from line.net.nodes.message_faults import is_about_messages
from line.net.processes import process_faults
from line.net.protocol.endpoint import post_address
from line.net.protocol.messages import Command
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.discovery import client_endpoint
from line.net.transport.link import Linked, linked
from line.plan.model import Plan
from line.world.views import LinkView, WorldView
from post.phrases import phrase
from post.signaller.books import Entry
from post.views import Outcome, PostView
from post.words import quoted

if TYPE_CHECKING:
    from line.net.processes.supervisor import Supervisor

_STARTING_S = 30.0
_GREETING_S = 0.5


class LiveLine(Driver):
    """Sends requests to a line's processes, and keeps the views and events that they publish."""

    linked: Linked

    def __init__(self, plan: Plan, access: Access, posts: Sequence[str]) -> None:
        super().__init__()
        self.plan, self.access = plan, access
        self.supervisor: Supervisor | None = None
        """Set if this program started the line's processes."""
        self._addresses = {LINE: "line", SUPERVISOR: "keeper"} | {n: post_address(n) for n in posts}
        endpoint = client_endpoint(plan.slug, access)
        endpoint.timing = plan.timing
        self._answer_s = 2 * plan.timing.flight_ms / 1000
        self.console = Console(endpoint, list(self._addresses.values()), now_ms())
        self._posts = list(posts)
        self._shown: object = None

    async def send(self, requests: Sequence[Request]) -> list[Outcome]:
        # A post must be reachable, and then running, before its own faults are repaired.
        first = [r for r in requests if r.target == LINE and is_about_messages(r.words)]
        early = dict(zip(first, await self._command(first), strict=True))
        early |= {r: await self._to_supervisor(r.words) for r in requests if r.target == SUPERVISOR}
        rest = [request for request in requests if request not in early]
        outcomes = iter(await self._command(rest))
        return [early.get(request) or next(outcomes) for request in requests]

    async def settle(self) -> None:
        give_up = now_ms() + (LONGEST_SETTLING_S + self._answer_s) * 1000
        while (left := (give_up - now_ms()) / 1000) > 0:
            # The broker keeps order, so these answers come after whatever was on its way.
            for targets in (self._posts, [LINE], self._posts):
                await self._catch_up(targets)
            if self._quiet():
                return
            await self.linked.until(self._quiet, left)

    async def pause(self, seconds: float) -> None:
        """The apparatus keeps real time, so a timer that is running gets all of its own."""
        start = now_ms()
        await self.linked.until(lambda: False, seconds / self.world().clock)
        left = seconds - (now_ms() - start) / 1000
        await self.linked.until(lambda: not any(v.timing_ms for v in self._views()), max(0, left))
        await self._catch_up([LINE, *self._posts])

    async def until(self, condition: Callable[[], bool], seconds: float) -> bool:
        return await self.linked.until(condition, seconds / self.world().clock)

    async def books(self, name: str) -> list[Entry]:
        known = self._known(name)
        entries: list[Entry] = []
        while True:
            for _ in await self._greet([name], self._answer_s):
                raise self.no_answer(name)
            known.page, after = None, entries[-1].serial if entries else 0
            self.console.greet(self._addresses[name], now_ms(), after)
            self.linked.link.poke()
            await self.linked.until(lambda: known.page is not None, self._answer_s)
            if known.page is None:
                raise self.no_answer(name)
            if not known.page:
                return entries
            entries += [entry for entry in known.page if entry.serial > after]

    def follow_all(self) -> None:
        if len(self._posts) < len(self.plan.posts):
            self._posts = list(self.plan.names)
            for name in self._posts:
                address = self._addresses[name] = post_address(name)
                self.console.followed.setdefault(address, Followed())
            self.linked.link.resubscribe()

    def post(self, name: str) -> PostView | None:
        known = self._known(name) if name in self._addresses else None
        if known is None or known.post is None or not known.post.countdowns:
            return known.post if known else None
        age = now_ms() - known.viewed
        left = {name: max(0, ms - age) for name, ms in known.post.countdowns.items()}
        return replace(known.post, countdowns=left)

    def world(self) -> WorldView:
        known = self._known(LINE)
        if known.world is None:
            raise self.no_answer(LINE)
        age = (known.peer.heard if self.trouble(LINE) else now_ms()) - known.viewed
        return replace(known.world, time=known.world.time + age * known.world.clock / 1000)

    def trouble(self, target: str) -> str:
        if not self.linked.link.connected:
            return "broker lost"
        if target not in self._addresses or self._is_lost(target, now_ms()):
            return "line lost" if target == LINE else "post lost"
        return ""

    def dropped(self, target: str) -> dict[str, int]:
        return dict(self._known(target).dropped)

    def link(self, post: str) -> LinkView | None:
        view = self.console.links.get(post)
        if view is None or post not in self._addresses:
            return view
        own = self._known(post).dropped
        return replace(view, dropped=view.dropped + own.get("missing", 0) + own.get("late", 0))

    async def wait_until_manned(self) -> None:
        """Until the line and every post answer, and the line hears them all."""

        def manned() -> bool:
            if self.supervisor:
                self.supervisor.check()
            return self._all_up(self._posts)

        if not await self.linked.until(manned, _STARTING_S):
            raise self.no_answer(next(filter(self.trouble, (LINE, *self._posts)), LINE))

    async def meet(self, seconds: float) -> None:
        """Wait for the line's first view, and a moment for those of the posts that it hears."""
        await self.linked.reach_broker(seconds)
        if not await self.linked.until(lambda: not self.trouble(LINE), seconds):
            raise self.no_answer(LINE)
        heard = [p.name for p in self.world().posts if p.heard and p.name in self._posts]
        await self.linked.until(lambda: not any(map(self.trouble, heard)), self._answer_s)

    def changed(self) -> None:
        events, self.console.events = self.console.events, []
        for event in events:
            self._publish(event)
        now = now_ms()
        shown: list[object] = [self.linked.link.connected, now // 1000]
        for target in self._addresses:
            known = self._known(target)
            shown.append((id(known.post or known.world), known.viewed, self._is_lost(target, now)))
        if shown != self._shown:
            self._shown = shown
            self._notify()

    def _known(self, target: str) -> Followed:
        return self.console.followed[self._addresses[target]]

    def _is_lost(self, target: str, now: int) -> bool:
        """A post's views cross two links, so while the line hears it they are given longer."""
        unheard, timing = now - self._known(target).peer.heard, self.plan.timing
        if unheard < timing.silent_ms:
            return False
        world = self._known(LINE).world
        heard = world and any(post.heard and post.name == target for post in world.posts)
        return not heard or unheard >= timing.silent_ms + timing.fresh_ms

    def _views(self) -> list[PostView]:
        views = (self._known(name).post for name in self._posts if not self.trouble(name))
        return [view for view in views if view]

    def _quiet(self) -> bool:
        return all(v.quiet for v in self._views()) and (
            bool(self.trouble(LINE)) or self.world().quiet
        )

    def _all_up(self, posts: Sequence[str]) -> bool:
        """A post whose messages are meddled with is not waited for: it may never get through."""
        if self.trouble(LINE):
            return False
        return all(
            self._meddled_with(post.name) or (post.heard and not self.trouble(post.name))
            for post in self.world().posts
            if post.name in posts
        )

    def _meddled_with(self, post: str) -> bool:
        return post in self.world().meddled

    async def _catch_up(self, targets: Sequence[str]) -> None:
        await self._greet([t for t in targets if not self.trouble(t)], self._answer_s, self.trouble)

    async def _greet(
        self, targets: Sequence[str], seconds: float, gone: Callable[[str], str] = lambda _: ""
    ) -> list[str]:
        """Ask each for its view, and return those that do not answer and are not `gone`."""
        now = now_ms()
        before = {target: self._known(target).answers for target in targets}

        def missing() -> list[str]:
            known = ((target, self._known(target)) for target in targets if not gone(target))
            return [t for t, each in known if each.answered < now or each.answers == before[t]]

        while missing() and (left := seconds - (now_ms() - now) / 1000) > 0:
            for target in missing():
                self.console.greet(self._addresses[target], now_ms())
            self.linked.link.poke()
            await self.linked.until(lambda: not missing(), min(left, _GREETING_S))
        return missing()

    async def _command(self, requests: Sequence[Request]) -> list[Outcome]:
        targets = list(dict.fromkeys(request.target for request in requests))
        for target in await self._greet(targets, self._answer_s):
            raise self.no_answer(target)
        console, now = self.console, now_ms()
        commands = ((t, Command(words, together=len(targets) > 1)) for t, words in requests)
        tickets = [console.command(self._addresses[t], each, now) for t, each in commands]
        self.linked.link.poke()
        await self.linked.until(lambda: all(t in console.results for t in tickets), self._answer_s)
        for ticket, request in zip(tickets, requests, strict=True):
            if ticket not in console.results:
                who, words = request.target or phrase("the line"), " ".join(request.words)
                raise NoAnswer(
                    phrase(
                        '{who} did not confirm "{words}", which may or may not have been done. '
                        "Look with blocktel status.",
                        who=who,
                        words=words,
                    )
                )
        return [console.results.pop(ticket) for ticket in tickets]

    async def _to_supervisor(self, words: tuple[str, ...]) -> Outcome:
        fault = process_faults.parse(self.plan, words)
        running = [name for name in self._posts if not self.trouble(name)]
        concerned = [fault.post] if fault.post else self._posts
        if fault.how == "repaired" and set(concerned) <= set(running):
            return Outcome.of("already", phrase("There was nothing to repair."))
        known = self._known(fault.post)
        epoch, connections = known.peer.epoch, self.linked.link.connections
        if self.supervisor:
            outcome = self.supervisor.judge(fault)
            if outcome.status == "done":
                self.supervisor.inflict(fault)
        elif await self._greet([SUPERVISOR], self.plan.timing.flight_ms / 1000):
            why = phrase("These processes were started by hand, so stop and start them by hand.")
            return Outcome.of("already" if fault.how == "repaired" else "refused", why)
        else:
            (outcome,) = await self._command([Request(SUPERVISOR, words)])

        def took_effect() -> bool:
            if fault.how in ("killed", "frozen"):
                return bool(self.trouble(fault.post))
            if fault.how == "repaired":
                return self._all_up(concerned)
            if fault.what == "broker":
                return self.linked.link.connections > connections
            return known.peer.epoch != epoch and self._all_up(
                [*running, *filter(None, [fault.post])]
            )

        if outcome.status == "done":
            unsure = bool(fault.post) and self._meddled_with(fault.post)
            await self.linked.until(took_effect, self._answer_s if unsure else _STARTING_S)
            if fault.what == "broker":
                await self._greet([LINE, *running], _STARTING_S)
                await self.linked.until(lambda: self._all_up(running), _STARTING_S)
        return outcome

    def no_answer(self, target: str) -> NoAnswer:
        if not self.linked.link.connected:
            return NoAnswer(
                phrase("the broker at {broker} is lost. Start it again.", broker=str(self.access))
            )
        if target in (LINE, SUPERVISOR):
            return NoAnswer(
                phrase(
                    "the line {line} does not answer. Start it: blocktel line.", line=self.plan.name
                )
            )
        if not self.trouble(LINE) and self._meddled_with(target):
            return NoAnswer(
                phrase(
                    '{post} does not answer. Try "repair {spelt}".',
                    post=target,
                    spelt=quoted(target),
                )
            )
        return NoAnswer(phrase("{post} does not answer. Start it with blocktel post.", post=target))


@asynccontextmanager
async def watch_line(
    plan: Plan,
    access: Access,
    posts: Sequence[str] | None = None,
    supervisor: "Supervisor | None" = None,
) -> AsyncIterator[LiveLine]:
    """Follow these posts, or all. With their supervisor, wait until they have all started."""
    line = LiveLine(plan, access, plan.names if posts is None else posts)
    line.supervisor = supervisor
    async with linked(line.console, access, line.changed) as line.linked:
        await (line.wait_until_manned() if supervisor else line.meet(_STARTING_S / 3))
        yield line
