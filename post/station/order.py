"""A route's order of levers under a table written by hand, which may ask for more, or another."""

from collections.abc import Mapping

from post.station.locking import IN_THE_TRACK, Lever
from post.station.locks import Locking, Need

Pulls = list[tuple[str, bool]]
"""Levers in the order of working, each with whether it is to be reversed."""


def order_under(locking: Locking, levers: Mapping[str, Lever], usual: Pulls) -> Pulls:
    """The usual order, with what the locks add to it, and without a distant that they forbid."""
    wanted = dict(usual)
    distants = [name for name in wanted if levers[name].job == "distant"]
    for name in distants:
        del wanted[name]
    for name in [name for name, over in wanted.items() if over]:
        _provide(locking, levers, wanted, name)
    for name in distants:
        with_it = {**wanted, name: True}
        if _provide(locking, levers, with_it, name):
            wanted = with_it
    order: dict[str, bool] = {}
    begun: set[str] = set()

    def place(name: str) -> None:
        if name in begun:
            return
        begun.add(name)
        for lock in locking.own[name] if wanted[name] else ():
            for need in lock.needs:
                if need.lever in wanted and need.reversed in (None, wanted[need.lever]):
                    place(need.lever)
        order[name] = wanted[name]

    for name in wanted:
        place(name)
    # Other routes and signals are put back when their own trains have gone, never for this one.
    return [(n, over) for n, over in order.items() if over or levers[n].job in IN_THE_TRACK]


def _provide(
    locking: Locking, levers: Mapping[str, Lever], wanted: dict[str, bool], name: str
) -> bool:
    """Add what this lever needs to `wanted`, and say whether all of it could be had."""

    def is_met(need: Need) -> bool:
        return need.reversed is None or wanted.get(need.lever) == need.reversed

    def is_open(need: Need) -> bool:
        own = levers[need.lever].job in IN_THE_TRACK
        return need.lever not in wanted and (own or not need.reversed)

    provided = True
    for lock in (each for each in locking.own[name] if not any(map(is_met, each.needs))):
        need = min(filter(is_open, lock.needs), key=lambda n: bool(n.reversed), default=None)
        if need is None:
            provided = False
            continue
        wanted[need.lever] = bool(need.reversed)
        if need.reversed:
            provided &= _provide(locking, levers, wanted, need.lever)
    return provided
