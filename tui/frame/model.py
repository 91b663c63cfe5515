"""Where the levers of a bare frame stand, and which locks hold them."""

from collections.abc import Iterable
from itertools import count

from line.plan.locking_table import written
from post.phrases import NOTHING, Phrase, both, phrase, plural, verbatim
from post.relay.expr import Contact, Expr, Group, Series
from post.station.locks import Lock, Locking, Need, lever

_MOST_NAMED = 3
_LONGEST_NUMBER = 4


def numbers_of(levers: Iterable[str]) -> dict[str, int]:
    """In the order of the frame. A lever that is named by a number keeps it."""
    own = {name: int(name) if _is_number(name) else 0 for name in levers}
    taken = set(own.values())
    spare = (number for number in count(1) if number not in taken)
    numbers = {name: number or next(spare) for name, number in own.items()}
    return dict(sorted(numbers.items(), key=lambda each: each[1]))


def _is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and name[0] != "0" and len(name) <= _LONGEST_NUMBER


class BareFrame:
    def __init__(self, name: str, locking: Locking) -> None:
        self.name, self.locking = name, locking
        self.numbers = numbers_of(locking.levers)
        self.levers = list(self.numbers)
        self.chosen = self.levers[0]
        self.pulled: list[str] = []
        """In the order of their pulling."""
        self.message, self.alarming = NOTHING, False
        self._up: set[str] = set()
        self._guards: dict[tuple[str, bool], list[tuple[Lock, Expr]]] = {}

    def is_reversed(self, name: str) -> bool:
        return lever(name).name in self._up

    def is_met(self, needs: tuple[Need, ...]) -> bool:
        return any(self._closed(need.met) for need in needs)

    def locks_of(self, name: str) -> list[Lock]:
        """Its own, and then those that name it."""
        return list(dict.fromkeys((*self.locking.own[name], *self.locking.holding[name])))

    def holding(self, name: str) -> list[Lock]:
        """The locks that keep it where it is. With none, it is free."""
        key = name, self.is_reversed(name)
        if key not in self._guards:
            self._guards[key] = [(lock, _guard(lock, *key)) for lock in self.locks_of(name)]
        return [lock for lock, guard in self._guards[key] if not self._closed(guard)]

    def throw(self, name: str) -> None:
        self.chosen, called = name, self.called(name)
        if locks := self.holding(name):
            self.say(self._refusal(name, locks), alarming=True)
            return
        self._up ^= {lever(name).name}
        if self.is_reversed(name):
            self.pulled.append(name)
            self.say(phrase("Lever {lever} is now reversed.", lever=called))
        else:
            self.pulled.remove(name)
            self.say(phrase("Lever {lever} is now normal.", lever=called))

    def reset(self) -> None:
        self.pulled, self._up = [], set()
        self.say(phrase("Every lever is normal."))

    def say(self, message: Phrase, alarming: bool = False) -> None:
        self.message, self.alarming = message, alarming

    def called(self, name: str) -> str:
        """By number, and by name if that is something else."""
        number = str(self.numbers[name])
        return name if name == number else f"{number} ({name})"

    def _refusal(self, name: str, locks: list[Lock]) -> Phrase:
        holders = {lock.lever for lock in locks if lock.lever != name}
        holders |= {need.lever for lock in locks if lock.lever == name for need in lock.needs}
        return phrase(
            "Lever {lever} is held {position} by {levers}: {locks}.",
            lever=self.called(name),
            position=phrase("reversed") if self.is_reversed(name) else phrase("normal"),
            levers=_few([self.called(each) for each in self.levers if each in holders]),
            locks=_few([phrase("“{lock}”", lock=written(lock)) for lock in locks]),
        )

    def _closed(self, expr: Expr) -> bool:
        if isinstance(expr, Contact):
            return (expr.name in self._up) == expr.front
        assert isinstance(expr, Group)
        return (all if isinstance(expr, Series) else any)(map(self._closed, expr.parts))


def _guard(lock: Lock, name: str, pulled: bool) -> Expr:
    """Closed while this lock, taken alone, lets the lever move."""
    alone = Locking((lock.lever, *(need.lever for need in lock.needs)), [lock])
    return alone.to_restore(name) if pulled else alone.to_pull(name)


def _few(items: list[str] | list[Phrase]) -> Phrase:
    said = [verbatim(each) if isinstance(each, str) else each for each in items]
    if (more := len(said) - _MOST_NAMED) > 1:
        said[_MOST_NAMED:] = [plural("{count} more", "{count} more", more)]
    return both(said)
