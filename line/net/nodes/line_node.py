"""The line on the network: it owns the world, and has one link to each post."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from random import Random

from msgspec import Struct
from msgspec.structs import replace

from line.net.nodes import message_faults
from line.net.nodes.message_faults import MessageFault, MessageFaults
from line.net.nodes.node import Served
from line.net.protocol.endpoint import HEARTBEAT_MS, Endpoint, Peer, post_address
from line.net.protocol.freshness import RoundTrips
from line.net.protocol.messages import (
    Beat,
    Body,
    Current,
    Memory,
    Message,
    Offer,
    Refusal,
    Scene,
    Update,
)
from line.net.protocol.pacer import Timeline
from line.plan.model import Plan
from line.world import events
from line.world.kept import KeptWorld
from line.world.views import LinkView
from line.world.world import World
from post.phrases import phrase
from post.views import Outcome
from post.words import BadInput

RESUMING_MS = 1500
"""Trains stand still for this long after a restart or a pause, while the posts are found again."""
_PAUSED_MS = 1000
"""The line wakes every heartbeat, so after this long it was not running."""
_LINKS_EVERY_MS = 2000
_RIVALS_KEPT = 100


class StoredLine(Struct):
    world: KeptWorld
    memories: list[Memory | None] = []
    message_faults: list[MessageFault] = []


@dataclass
class _Link:
    address: str
    memory: Memory | None
    peer: Peer = field(default_factory=Peer)
    sides: dict[int, Timeline] = field(default_factory=lambda: defaultdict(Timeline))
    trips: RoundTrips = field(default_factory=RoundTrips)
    told: LinkView | None = None
    """As last published."""
    dropped: int = 0
    too_slow: bool = False
    rivals: dict[int, int] = field(default_factory=dict)
    """The epochs of other processes that claim to be this post, and when each first did."""
    echo: int = 0
    """The latest of our stamps that the post has echoed: it was alive after that."""


class LineNode(Served):
    def __init__(
        self,
        endpoint: Endpoint,
        world: World,
        save: Callable[[StoredLine], None],
        now: int,
        *,
        stored: StoredLine | None = None,
        watched: bool = True,
    ) -> None:
        super().__init__(endpoint, now, watched=watched)
        self.world, self._save = world, save
        endpoint.timing = world.plan.timing
        names = world.plan.names
        memories = stored.memories if stored else [None] * len(names)
        self._links = [_Link(post_address(n), m) for n, m in zip(names, memories, strict=True)]
        self._from = {endpoint.topic(link.address, "out"): i for i, link in enumerate(self._links)}
        self._message_faults = MessageFaults(
            Random(endpoint.epoch), stored.message_faults if stored else []
        )
        self._carried: list[tuple[int, Current]] = []
        self._awake = self._links_due = now
        self._judges_from = now + HEARTBEAT_MS
        """Until then no post is taken for silent: it has had no chance to be heard."""
        self._stands_until = now + RESUMING_MS + HEARTBEAT_MS
        """Watchers reckon line time on from the last view, so they get new ones until it runs."""
        self._unsaved, self._paused_ms = True, 0

    @property
    def subscriptions(self) -> list[str]:
        return [self._inbox, self.endpoint.topic("post/+", "out")]

    @property
    def deadline(self) -> int:
        return min(self._next_beat, self.world.deadline, self._message_faults.deadline)

    @property
    def quiet(self) -> bool:
        return self.world.wires.quiet and self._message_faults.quiet

    @property
    def message_faults(self) -> dict[str, str]:
        """Each with the statement that ends it."""
        plan = self.world.plan
        return {fault.describe(plan): fault.mend(plan) for fault in self._message_faults.faults}

    @property
    def lag_ms(self) -> int:
        """The most that message faults hold up a message which is still acted on."""
        return self._message_faults.lag_ms(self.endpoint.timing.fresh_ms)

    def receive(self, topic: str, data: bytes, now: int) -> None:
        self._wake(now)
        post = self._from.get(topic)
        if post is not None:
            through = self._message_faults.meddle(post, topic, data, now)
            if through is not None:
                self._from_post(post, topic, through, now)
        elif topic != self._inbox:
            self.endpoint.dropped["unexpected"] += 1
        elif message := self.endpoint.open(topic, data):
            self._serve(topic, message, now)

    def advance(self, now: int) -> None:
        self._wake(now)
        for topic, data in self._message_faults.due(now):
            if topic in self._from:
                self._from_post(self._from[topic], topic, data, now)
            else:
                self.endpoint.outbox.append((topic, data))
        beat = self._beat_is_due(now)
        if beat and now >= self._judges_from:
            if self._paused_ms:
                # Not sooner: a long pause ends every connection, and nobody would hear of it.
                seconds, self._paused_ms = self._paused_ms / 1000, 0
                self.events.append(events.PAUSED.at(self.world.time(now), seconds=round(seconds)))
            for post, link in enumerate(self._links):
                if self.world.lineside.heard[post] and self.endpoint.is_silent(link.peer, now):
                    self._set_report(post, None, now)
        self._flush(now, beat)

    def obey(self, words: Sequence[str], now: int) -> Outcome:
        self._wake(now)
        if message_faults.is_about_messages(words):
            outcome = self._meddle(words, now)
        else:
            outcome = self.world.command(words, now)
        self._unsaved = True
        self._flush(now)
        return outcome

    def _wake(self, now: int) -> None:
        """While the line itself was not running, no train moved and no post was at fault."""
        since, self._awake = self._awake, now
        if now - since >= _PAUSED_MS:
            resumes = now + RESUMING_MS + self.endpoint.timing.silent_ms - _PAUSED_MS
            self.world.stand_still(since, resumes)
            self._judges_from, self._stands_until = resumes - HEARTBEAT_MS, resumes + HEARTBEAT_MS
            self._paused_ms += now - since
        elif now - since > 2 * HEARTBEAT_MS or now > self._next_beat + HEARTBEAT_MS:
            # What the posts sent meanwhile has yet to be read.
            self._judges_from = max(self._judges_from, now + 1)

    def _meddle(self, words: Sequence[str], now: int) -> Outcome:
        try:
            command = message_faults.parse(self.world.plan, words)
        except BadInput as error:
            return Outcome.of("invalid", error.phrase)
        if not self._message_faults.change(command):
            return Outcome.of("already", phrase("There was nothing to change."))
        text, what = " ".join(words), events.REPAIR
        if isinstance(command, MessageFault):
            text, what = f"fault {command.describe(self.world.plan)}", events.FAULT
        self.events.append(what.at(self.world.time(now), statement=text))
        return Outcome("done", text)

    def _from_post(self, post: int, topic: str, data: bytes, now: int) -> None:
        endpoint, link = self.endpoint, self._links[post]
        message = endpoint.open(topic, data)
        if message is None:
            return
        body = message.body
        new_beat = isinstance(body, Beat) and not endpoint.is_repeat(topic, message)
        # A post that has just started cannot know our epoch, which is no fault to be counted.
        greeting, missing = new_beat and not message.to, endpoint.dropped["missing"]
        if new_beat and message.to == endpoint.epoch and message.sender == link.address:
            self._time(post, message, now)
        if message.sender != link.address or not isinstance(body, Beat | Current):
            endpoint.dropped["unexpected"] += 1
        elif greeting or not endpoint.admit(topic, message, now):
            if new_beat:
                self._send(post, Offer(self.world.plan.offered, link.memory), now, message)
        elif message.epoch != link.peer.epoch and not endpoint.is_silent(link.peer, now):
            self._turn_away(post, message, now)
        else:
            newcomer = not self.world.lineside.heard[post] or message.epoch != link.peer.epoch
            link.peer.follow(message, now)
            link.echo = message.echo
            # Whatever was refused leaves a gap in the numbers, as what never came does.
            link.dropped += endpoint.dropped["missing"] - missing
            if isinstance(body, Current):
                lead = endpoint.lead(topic, message, now)
                self._carry(post, body, link.sides[body.side].place(body.at, message.epoch, lead))
            else:
                link.memory = body.memory
                if not newcomer and body.report == self.world.lineside.posts[post].report:
                    return
                self._set_report(post, body, now)
                if newcomer:
                    self.world.lineside.changed.add(post)
            self._flush(now)

    def _time(self, post: int, beat: Message, now: int) -> None:
        """A post on too slow a link would otherwise wait for ever, with nobody told why."""
        link, limit = self._links[post], self.endpoint.timing.fresh_ms
        link.trips.note(beat, now)
        if not self.world.lineside.heard[post] and (delay := link.trips.delay):
            slow = 2 * delay[0] > limit
            if slow and not link.too_slow and not self._message_faults.faults:
                time, name = self.world.time(now), self.world.plan.names[post]
                self.events.append(events.TOO_SLOW.at(time, name, trip=2 * delay[0]))
            link.too_slow = slow

    def _turn_away(self, post: int, message: Message, now: int) -> None:
        """A rival is refused only once the first has shown that it outlived the rival's coming."""
        link = self._links[post]
        if link.echo > link.rivals.setdefault(message.epoch, now):
            self._send(post, Refusal(), now, message)
        if len(link.rivals) > _RIVALS_KEPT:
            del link.rivals[next(iter(link.rivals))]

    def _set_report(self, post: int, beat: Beat | None, now: int) -> None:
        world = self.world
        if world.lineside.heard[post] != (beat is not None):
            time, name = world.time(now), world.plan.names[post]
            seconds = f"{self.endpoint.timing.silent_ms / 1000:g}"
            silent = events.SILENT.at(time, name, seconds=seconds)
            self.events.append(events.ON_THE_LINE.at(time, name) if beat else silent)
        world.report(post, beat.report if beat else None, now)
        self._unsaved = True

    def _flush(self, now: int, beat: bool = False) -> None:
        world = self.world
        self._unsaved |= world.deadline <= now
        world.advance(now)
        self._collect(now)
        currents, self._carried = self._carried, []
        changed = world.changed_posts()
        news = self._unsaved or bool(changed)
        if news:
            memories = [link.memory for link in self._links]
            self._save(StoredLine(world.kept(), memories, self._message_faults.faults))
            self._unsaved = False
        for post, current in currents:
            current.outlook = world.outlook(post, now)
            self._send(post, current, now)
        for post in range(len(self._links)) if beat else changed:
            self._send(post, Scene(world.outlook(post, now)), now)
        self.events += world.events
        world.events.clear()
        if news or beat or self.events:
            moving = world.field.moving
            self._publish(now, changed=news or moving or now < self._stands_until)

    def _carry(self, post: int, current: Current, sent: int) -> None:
        """It goes on at once, with the time at which it began: the far post restores the gaps."""
        world = self.world
        self._unsaved |= bool(world.wires.faults or world.telephones.faults)
        self._collect(self._awake)
        world.carry(post, current.side, current.signal, sent)
        self._collect(sent, current.last)

    def _collect(self, at: int, last: bool = False) -> None:
        deliveries = self.world.wires.deliveries
        self._carried += [(p, Current(side, each, at, last=last)) for p, side, each in deliveries]
        deliveries.clear()

    def _send(self, post: int, body: Body, now: int, to: Message | None = None) -> None:
        endpoint, link = self.endpoint, self._links[post]
        if to is None and not (self.world.lineside.heard[post] and link.peer.epoch):
            link.dropped += isinstance(body, Current)
            return
        topic = endpoint.topic(link.address, "in")
        endpoint.send(topic, body, now, to or link.peer)
        if self._message_faults.faults:
            through = self._message_faults.meddle(post, topic, endpoint.outbox.pop()[1], now)
            if through is not None:
                endpoint.outbox.append((topic, through))

    def _view(self, now: int) -> Update:
        view = self.world.view(now)
        meddled = tuple(self.world.plan.names[each.post] for each in self._message_faults.faults)
        view = view.with_faults(self.message_faults)
        return Update(world=replace(view, meddled=meddled, quiet=self.quiet))

    def _link_views(self, now: int, *, every: bool) -> dict[str, LinkView] | None:
        if not every and now < self._links_due:
            return None
        views = {}
        for name, link in zip(self.world.plan.names, self._links, strict=True):
            view = LinkView(*delay, link.dropped) if (delay := link.trips.delay) else None
            if view and (every or view != link.told):
                views[name] = view
                link.told = link.told if every else view
        self._links_due = self._links_due if every else now + _LINKS_EVERY_MS
        return views or None

    def _plan(self) -> Plan:
        return replace(self.world.plan, trains=())
