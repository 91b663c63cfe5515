"""Trains as points on a stretch: where they can go next, and what that does to the posts."""

from collections.abc import Iterator
from typing import NamedTuple

from line.proof.conduct import GARAGING, RELEASES, rests_open
from line.proof.probe import Sense
from line.proof.stretch import Stretch
from post.apparatus.design import Site, key
from post.apparatus.keys import Key

Senses = tuple[tuple[int, Sense], ...]


class Spot(NamedTuple):
    direction: int
    post: int
    """The place in the stretch of the post whose signal comes next."""
    where: str = "section"
    """yard, section, over (a station's treadle, and still in the section) or siding."""


class Occupation(NamedTuple):
    """Where the trains of a stretch are, and all else in its state but posts and wires."""

    waiting: int
    """Trains yet to start."""
    trains: tuple[Spot, ...] = ()
    out: frozenset[int] = frozenset()
    garaged: frozenset[int] = frozenset()
    """Stations at which the last train over the treadle is in the siding."""
    uncovered: frozenset[tuple[int, str]] = frozenset()
    """Stations that have not announced the last train to leave, and where that left from."""
    failed: bool = False
    """The wire's fault has come."""


class TrainMove(NamedTuple):
    start: Spot
    end: Spot | None
    hazard: str = ""


class Railway:
    """The prover's rules of movement: from an occupation, each move and the hazard that it makes.

    `line.world` has its own, for trains of real length. tests/line/proof/test_agreement.py holds
    the two against each other.
    """

    def __init__(self, stretch: Stretch, without: frozenset[str]) -> None:
        self._stretch, self._without = stretch, without
        self._plan, self._last = stretch.plan, len(stretch.posts) - 1
        self._specs = [stretch.plan.specs[post] for post in stretch.posts]
        self._designs = [stretch.plan.apparatus(post).design for post in stretch.posts]
        self._shared = {
            place
            for place, post in enumerate(stretch.posts)
            if self._specs[place].has_siding
            and rests_open(stretch.plan, post, stretch.directions[0])
            and "siding-covered" not in without
        }

    def moves(self, occupation: Occupation) -> Iterator[tuple[TrainMove, Senses, Occupation]]:
        yards = [Spot(d, 0 if d == 1 else self._last, "yard") for d in self._stretch.directions]
        for spot in dict.fromkeys([*occupation.trains, *(yards if occupation.waiting else ())]):
            d, post, where = spot
            spec, rest = self._specs[post], _without(occupation, spot)
            if where == "section" and spec.kind == "station":
                senses = ((post, Sense((), self._treadles(post, d, Site.BEFORE_POINTS))),)
                over = None if spec.has_loop else Spot(d, post, "over")
                then = _with(rest._replace(garaged=rest.garaged - {post}), over)
                yield TrainMove(spot, over), senses, then
                continue
            if where == "over" and spec.has_siding:
                aside, senses = (
                    Spot(d, post, "siding"),
                    ((post, Sense(((key("siding", d), True),))),),
                )
                then = _with(rest._replace(garaged=rest.garaged | {post}), aside)
                yield TrainMove(spot, aside), senses, then
            if self._may_leave(occupation, spot):
                yield self._past_signal(rest, spot)

    def allows(self, occupation: Occupation, post: int, verb: str, d: int) -> bool:
        """Whether the rules of conduct let this control be worked."""
        if verb.startswith("switch-"):
            return self._may_switch(occupation, post)
        if verb == "rails":
            gap = post if d == 1 else post - 1
            return not any(
                _gap(each) == gap and each.where != "siding" for each in occupation.trains
            )
        on_the_treadle = Spot(d, post, "over") in occupation.trains
        if verb in RELEASES and on_the_treadle and "sees-tail" not in self._without:
            return False
        cranked = verb == "release" and key("cancel", d) in self._designs[post].controls
        if (
            cranked
            and (post, "over") in occupation.uncovered
            and "covers-first" not in self._without
        ):
            return False
        garaging = verb in GARAGING and self._specs[post].has_siding
        return not garaging or post in occupation.garaged or "garage-honest" in self._without

    def worked(self, occupation: Occupation, post: int, verb: str) -> Occupation:
        if verb == "announce" and occupation.uncovered:
            return occupation._replace(
                uncovered=frozenset(u for u in occupation.uncovered if u[0] != post)
            )
        if verb.startswith("switch-"):
            return occupation._replace(out=occupation.out ^ {post})
        return occupation

    def _may_switch(self, occupation: Occupation, post: int) -> bool:
        """A plain post needs no rule: its own locks are enough."""
        if "switching-agreed" in self._without or not self._specs[post].has_siding:
            return True
        first, last = self._section(post, occupation.out | {post})
        return not any(first <= _gap(spot) < last for spot in occupation.trains)

    def _may_leave(self, occupation: Occupation, spot: Spot) -> bool:
        if spot.where == "siding":
            return spot.post not in occupation.out and all(
                u[0] != spot.post for u in occupation.uncovered
            )
        return (spot.post, "siding") not in occupation.uncovered

    def _past_signal(self, rest: Occupation, spot: Spot) -> tuple[TrainMove, Senses, Occupation]:
        d, post, where = spot
        needs = () if "drivers-obey" in self._without else ((key("signal", d), True),)
        treadles = self._treadles(post, d, Site.BEYOND_SIGNAL, approaching=where == "section")
        shunted = tuple((c, False) for c in self._designs[post].conditions if c == key("rails", d))
        senses: Senses = ((post, Sense(needs, treadles, shunted)),)
        ahead = post + (1 if d == 1 else -1)
        if where == "siding":
            rest = rest._replace(garaged=rest.garaged - {post})
        if not 0 <= ahead <= self._last:
            return TrainMove(spot, None), senses, rest
        if key("entry", d) in self._designs[ahead].treadles and self._adjoins(ahead, d):
            senses += ((ahead, Sense((), (key("entry", d),))),)
        if post in self._shared and post not in rest.out:
            others = {each for each in rest.uncovered if each[0] != post}
            rest = rest._replace(uncovered=frozenset({*others, (post, where)}))
        end = Spot(d, ahead)
        move = TrainMove(spot, end, self._hazard(rest, end))
        return move, senses, _with(rest, end)

    def _hazard(self, occupation: Occupation, spot: Spot) -> str:
        first, last = self._section(_gap(spot), occupation.out)
        for other in occupation.trains:
            if other.direction != spot.direction:
                return "head-on"
            if other.where != "siding" and first <= _gap(other) < last:
                return "following"
        return ""

    def _section(self, gap: int, out: frozenset[int]) -> tuple[int, int]:
        first, last = gap, gap + 1
        while first in out:
            first -= 1
        while last in out:
            last += 1
        return first, last

    def _adjoins(self, post: int, d: int) -> bool:
        """No station that is switched out lies between this post and the one behind it."""
        posts = self._stretch.posts
        return posts[post] + (-1 if d == 1 else 1) in posts

    def _treadles(self, post: int, d: int, site: Site, approaching: bool = True) -> tuple[Key, ...]:
        sites = [Site.APPROACH, site] if approaching else [site]
        if approaching and not self._adjoins(post, d):
            # It lies at a station that is switched out. Worked late, it leaves a stray record of
            # a passage for as long as any real train could.
            sites.insert(0, Site.SECTION_ENTRY)
        treadles = self._designs[post].treadles.items()
        return tuple(
            name
            for wanted in sites
            for name, treadle in treadles
            if treadle.site is wanted and treadle.direction == d
        )


def _gap(spot: Spot) -> int:
    return spot.post - 1 if spot.direction == 1 else spot.post


def _with(occupation: Occupation, spot: Spot | None) -> Occupation:
    return (
        occupation._replace(trains=tuple(sorted((*occupation.trains, spot))))
        if spot
        else occupation
    )


def _without(occupation: Occupation, spot: Spot) -> Occupation:
    if spot.where == "yard":
        return occupation._replace(waiting=occupation.waiting - 1)
    place = occupation.trains.index(spot)
    return occupation._replace(trains=occupation.trains[:place] + occupation.trains[place + 1 :])
