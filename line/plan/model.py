"""A line as planned: its posts and its timetable, checked and with every default filled in."""

import hashlib
import math
import re
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import msgspec
from msgspec import Struct

from line.plan.links import LINKS, Timing
from line.plan.topology import Topology
from post.apparatus.design import Apparatus, Design
from post.spec import DIRECTIONS, Spec
from post.station.plan import StationPlan
from post.systems import apparatus_for
from post.words import fold, pick

if TYPE_CHECKING:
    from line.plan.joins import Joins
    from post.cabin.spec import CabinSpec

DEFAULT_SPEED_KMH = 90.0
_RUNNING_KMH = 60
"""The speed from which the running time of a section is reckoned (ours)."""
CROCODILE_M = 15.0
TREADLE_M = 5.0


def _differing(struct: Struct) -> dict[str, Any]:
    values = ((field, getattr(struct, field.name)) for field in msgspec.structs.fields(struct))
    return {field.name: value for field, value in values if value != field.default}


def _stated(value: object) -> object:
    """The same, for all that is within it too."""
    if isinstance(value, Struct):
        return {name: _stated(each) for name, each in _differing(value).items()}
    return [_stated(each) for each in value] if isinstance(value, tuple) else value


class PostPlan(Struct, frozen=True, omit_defaults=True):
    name: str
    km: float
    kind: str = "plain"
    blocking: str = "announcement"
    signals: str = "electric"
    temporary: bool = False
    formula: str = "a"
    short_section: bool = False
    preparation_treadle: bool = False
    books: tuple[tuple[int, int], ...] = ()
    """Each block book's first line and its step, unless they are the usual ones."""
    options: tuple[tuple[str, str], ...] = ()
    crocodile: str = ""
    crocodile_distance: float = CROCODILE_M
    treadle_distance: float = TREADLE_M
    """From the signal to the treadle beyond it."""
    cancelling_treadle: float = 0.0
    closed: tuple[float, ...] = ()
    """Its closing hours, if it has any: from and until, in seconds after midnight."""
    roads: int = 0
    """How many trains a station's loop, or each of its sidings, has roads for. 0 is any number."""
    road_length: float = 0.0
    """Metres. 0 is the length that the line's shortest section gives."""
    home: float = 0.0
    """For a line's terminal at a cabin: the metres from the station's edge to its home signal."""

    @property
    def in_cabin(self) -> bool:
        return self.home > 0

    def stated(self) -> dict[str, Any]:
        """The fields that differ from their defaults, by value: msgspec goes by identity."""
        return _differing(self)


class Halt(Struct, frozen=True):
    """A platform between two posts, where trains can call. It has no signals."""

    name: str
    km: float


class Call(Struct, frozen=True, omit_defaults=True):
    at: str
    track: str = ""
    arrives: float | None = None
    departs: float | None = None
    """Both in seconds after midnight."""
    runs_round: bool = False
    dwell: float = 0.0
    """The least that it stays, in seconds, if that is not the usual time."""


class ShuntPlan(Struct, frozen=True):
    """A movement from a post into the section towards its neighbour, and back."""

    at: str
    towards: str
    seconds: float
    """How long it stays there."""


class TrainPlan(Struct, frozen=True, omit_defaults=True):
    number: str
    origin: str
    direction: int
    departs: float = 0.0
    """Seconds after midnight; over a day for a time such as 24:05."""
    speed: float = DEFAULT_SPEED_KMH
    length: float = 0.0
    """Metres; 0 for a train of the usual length."""
    stops: tuple[str, ...] = ()
    sidings: tuple[str, ...] = ()
    goods: bool = False
    works: float = 0.0
    """For a works train: the seconds that it spends in the section before it comes back."""
    by_hand: bool = False
    to: str = ""
    """With none, it runs to the end of the line or, in a network, of the straightest way."""
    via: tuple[str, ...] = ()
    calls: tuple[Call, ...] = ()
    railcar: bool = False
    """It is too light to be sure of working a station's track circuits."""
    shunts: tuple[ShuntPlan, ...] = ()
    forms: str = ""
    """The train that its rake then works, which cannot start before it has arrived."""
    late: float = 0.0
    """Seconds for which it is not ready, once it is at its first post."""
    rake_on: str = ""
    """The track on which the train that forms it has left its rake."""
    leg: int = 0
    """While it runs: which leg of its booked run it is on."""
    onward: "tuple[TrainPlan, ...]" = ()
    """While it runs: what it does after each turning round at a post."""

    def call_at(self, post: str) -> Call | None:
        return next((call for call in self.calls if call.at == post), None)


class SpeedLimit(Struct, frozen=True, omit_defaults=True):
    start_km: float
    end_km: float
    kmh: float
    direction: int = 0
    """On double track that direction's track, on single track its trains. 0 is both."""
    goods_kmh: float = 0.0
    """A lower one for goods trains, if there is one."""
    temporary: bool = False
    line: str = ""
    """In a network, for a limit that a statement has imposed."""


class Plan(Struct, frozen=True, dict=True):
    """One line, or a network of `lines` that meet at `stations`.

    A network has no track or system of its own. Its `posts` are those of all its lines, with each
    cabin once, and its gaps are numbered through its lines in turn.
    """

    name: str
    track: str
    system: str
    formula: str
    posts: tuple[PostPlan, ...]
    trains: tuple[TrainPlan, ...] = ()
    reply_seconds: int = 60
    start: float = 8 * 3600.0
    crossing_guard: bool = True
    switching_guard: bool = True
    link: str = "local"
    limits: tuple[SpeedLimit, ...] = ()
    lines: "tuple[Plan, ...]" = ()
    stations: tuple[StationPlan, ...] = ()
    halts: tuple[Halt, ...] = ()

    @property
    def timing(self) -> Timing:
        return LINKS[self.link]

    @property
    def single(self) -> bool:
        return self.track == "single"

    @cached_property
    def names(self) -> list[str]:
        return [post.name for post in self.posts]

    @cached_property
    def slug(self) -> str:
        return slug(self.name)

    @cached_property
    def topology(self) -> Topology:
        return self.joins.topology if self.lines else Topology.chain(len(self.posts))

    @cached_property
    def joins(self) -> "Joins":
        from line.plan.joins import Joins  # a post of a plain line never loads a cabin's code

        return Joins(self)

    def cabin(self, index: int) -> "CabinSpec | None":
        return self.joins.cabins.get(index) if self.lines else None

    def line_of(self, index: int) -> "Plan":
        """The line on which a post stands. For a cabin, the first that ends there, if any does."""
        if not self.lines:
            return self
        return self.lines[next((each.line for each in self.joins.places[index]), 0)]

    @cached_property
    def places(self) -> dict[str, str]:
        """By post or station: what a train's way calls it. A cabin goes by its station's name."""
        own = {name: each.name for each in self.stations for name in (each.name, *each.cabin_names)}
        return {name: name for name in self.names} | own

    @cached_property
    def halt_names(self) -> list[str]:
        return [halt.name for line in self.lines or [self] for halt in line.halts]

    def calling_place(self, word: str) -> str:
        """A post, a station or a halt."""
        found = pick(word, [*self.places, *self.halt_names], "post")
        return self.places.get(found, found)

    def along(self, post: int, direction: int) -> list["PostPlan | Halt"]:
        """What a train comes to after this post of a line, in order."""
        posts = [self.posts[end.post] for _, end in self.topology.onward(post, direction)]
        start = self.posts[post].km
        if not (posts and self.halts):
            return [*posts]
        halts = (each for each in self.halts if (each.km - start) * (posts[0].km - start) > 0)
        ahead: list[PostPlan | Halt] = [*posts, *halts]
        return sorted(ahead, key=lambda each: abs(each.km - start))

    def place(self, word: str) -> str:
        return self.places[pick(word, self.places, "post")]

    def line_of_gap(self, gap: int) -> "Plan":
        return self.lines[self.joins.gaps[gap].line] if self.lines else self

    def design_of_gap(self, gap: int) -> Design:
        """That of a post on its line, which tells what wires it has."""
        return self.line_of_gap(gap).apparatus(0).design

    @cached_property
    def specs(self) -> list[Spec]:
        if self.lines:
            return self.joins.specs
        return [self._spec(index) for index in range(len(self.posts))]

    @cached_property
    def fingerprint(self) -> str:
        """Names the railway itself. The timetable, halts, hours, limits and link are no part of it.

        Stored state carries it, so it must stay the same in every release: a field added
        later is left out while it has its default.
        """
        posts = [msgspec.structs.replace(post, closed=()).stated() for post in self.posts]
        railway = (self.slug, self.track, self.system, self.formula, posts)
        if self.lines:
            parts = ([line.fingerprint for line in self.lines], _stated(self.stations))
            return hashlib.sha256(msgspec.json.encode((self.slug, *parts))).hexdigest()[:16]
        changed: tuple[str, ...] = () if self.crossing_guard else ("no crossing guard",)
        changed += () if self.switching_guard else ("no switching guard",)
        return hashlib.sha256(msgspec.json.encode((*railway, *changed))).hexdigest()[:16]

    @property
    def offered(self) -> str:
        """What a post must agree to. One started for another link would keep the wrong times."""
        return self.fingerprint if self.link == "local" else f"{self.fingerprint}/{self.link}"

    def index(self, name: str) -> int:
        """The place of the post that someone has named, in whatever case.

        A station with several cabins stands for the first of them.
        """
        found = pick(name, self.places, "post")
        return self.names.index(
            next((s.cabin_names[0] for s in self.stations if s.name == found), found)
        )

    def apparatus(self, index: int) -> Apparatus:
        if (known := self._apparatus.get(index)) is None:
            cabin = self.cabin(index)
            known = cabin.frame if cabin else apparatus_for(self.specs[index])
            self._apparatus[index] = known
        return known

    @cached_property
    def _apparatus(self) -> dict[int, Apparatus]:
        return {}

    def _spec(self, index: int) -> Spec:
        post = self.posts[index]
        beside = [self.topology.neighbour(index, side) for side in DIRECTIONS]
        return Spec(
            self.system,
            self.track,
            post.kind,
            tuple(side for side in DIRECTIONS if beside[side - 1] is not None),
            self.formula,
            post.blocking,
            post.signals,
            post.temporary,
            post.formula,
            post.short_section,
            post.preparation_treadle,
            self.reply_seconds,
            (self._stretch(index, 1), self._stretch(index, 2)) if self.single else (1, 1),
            self.crossing_guard,
            post.options,
            tuple(() if each is None else self.posts[each].options for each in beside),
            post.books or self._usual_books(index),
            tuple(self._running_s(index, index if each is None else each) for each in beside),
            post.closed,
            self.timing.reply_ms,
            post.in_cabin,
        )

    def _running_s(self, index: int, other: int) -> int:
        """In whole minutes, as a timetable would have it."""
        far = self.posts[other]
        return 60 * math.ceil(round(60 * abs(far.km - self.posts[index].km) / _RUNNING_KMH, 6))

    def _usual_books(self, index: int) -> tuple[tuple[int, int], ...]:
        """On single track, neighbours number differently, so that a number shows whose it is."""
        if not self.single:
            return ((1, 2), (2, 2))
        if self.posts[index].kind == "plain":
            return ((51, 1),)
        return ((1 + sum(post.kind != "plain" for post in self.posts[:index]) % 2, 2),)

    def _stretch(self, index: int, side: int) -> int:
        beyond = (self.posts[end.post] for _, end in self.topology.onward(index, side))
        return 1 + sum(1 for _ in takewhile(lambda p: p.kind == "plain" or p.temporary, beyond))


def slug(name: str) -> str:
    """A name made safe for topics, client ids and file names. Different names stay different."""
    folded = fold(name)
    if re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", folded) and len(folded) <= 40:
        return folded
    plain = re.sub(r"[^a-z0-9]+", "-", folded).strip("-")[:32]
    digest = hashlib.sha256(folded.encode(errors="surrogatepass")).hexdigest()
    return f"{plain}_{digest[:6]}"
