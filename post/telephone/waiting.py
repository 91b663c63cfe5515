"""Word between the two ends of a single line that a train is waiting to use it (ours).

Neither the instruments nor the formal messages tell a station that its trains keep another
waiting. This is no formal message: it goes in no book, and lapses unless it is repeated.
"""

from collections.abc import Callable, Mapping

from post.relay.rack import NEVER_DUE

_REPEATED_MS, _LAPSES_MS = 60_000, 150_000


class Waiting:
    def __init__(self, speak: Callable[[int], None]) -> None:
        """`speak` takes a side, and says there what is now in `told`."""
        self._speak = speak
        self.told: Mapping[int, float] = {}
        self.heard: dict[int, float] = {}
        """Both give, by side, the line time since which a train has waited."""
        self.deadline = NEVER_DUE
        self._repeats = NEVER_DUE
        self._lapses: dict[int, int] = {}

    def tell(self, waiting: Mapping[int, float], now: int) -> None:
        if waiting != self.told:
            before, self.told = self.told, waiting
            for side in (1, 2):
                if before.get(side) != waiting.get(side):
                    self._speak(side)
            self._repeats = min(self._repeats, now + _REPEATED_MS) if waiting else NEVER_DUE
            self._book()

    def hear(self, side: int, since: float | None, now: int) -> bool:
        """Says whether that is news."""
        before = self.heard.pop(side, None)
        self._lapses.pop(side, None)
        if since is not None:
            self.heard[side], self._lapses[side] = since, now + _LAPSES_MS
        self._book()
        return since != before

    def advance(self, now: int) -> None:
        for side in [side for side, due in self._lapses.items() if due <= now]:
            self.hear(side, None, now)
        if self._repeats <= now:
            self._repeats = now + _REPEATED_MS
            for side in self.told:
                self._speak(side)
        self._book()

    def _book(self) -> None:
        self.deadline = min((self._repeats, *self._lapses.values()))
