"""Locks between levers, in the logic of Notions élémentaires d'exploitation technique, chapter VI.

They say nothing of tracks, so they serve a bare frame as well as a station's.
"""

from collections.abc import Iterable
from typing import NamedTuple

from post.relay.expr import ALWAYS, Contact, Expr, parallel, series

POSITIONS = {"normal": False, "reversed": True, "either": None}


class Need(NamedTuple):
    lever: str
    reversed: bool | None
    """None: it is held wherever it is."""

    @property
    def position(self) -> str:
        return next(word for word, value in POSITIONS.items() if value is self.reversed)

    @property
    def met(self) -> Expr:
        return ALWAYS if self.reversed is None else Contact(lever(self.lever).name, self.reversed)


class Lock(NamedTuple):
    """`lever` can be reversed only with one of these as stated, and then holds it so."""

    lever: str
    needs: tuple[Need, ...]

    @property
    def met(self) -> Expr:
        return parallel(need.met for need in self.needs)


def lever(name: str) -> Contact:
    """Closed while the lever is reversed."""
    return Contact(f"L.{name}")


class Locking:
    """Says when the locks let each lever move. Every lever is normal at first."""

    def __init__(self, levers: Iterable[str], locks: Iterable[Lock]) -> None:
        self.levers, self.locks = tuple(levers), tuple(locks)
        self.own: dict[str, list[Lock]] = {name: [] for name in self.levers}
        """By lever: what it needs to be pulled."""
        self.holding: dict[str, list[Lock]] = {name: [] for name in self.levers}
        """By lever: the locks of others that name it."""
        for lock in self.locks:
            self.own[lock.lever].append(lock)
            for name in dict.fromkeys(need.lever for need in lock.needs):
                self.holding[name].append(lock)

    def to_pull(self, name: str) -> Expr:
        return series(lock.met for lock in self.own[name]) & self._unheld(name, True)

    def to_restore(self, name: str) -> Expr:
        return self._unheld(name, False)

    def _unheld(self, name: str, to_reversed: bool) -> Expr:
        """No lever that is reversed needs this one where it is, unless another would do instead."""
        return series(
            ~lever(holder) | parallel(need.met for need in needs if need.lever != name)
            for holder, needs in self.holding[name]
            if Need(name, to_reversed) not in needs
        )
