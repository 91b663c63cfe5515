"""Makes one change of a contact that chatters."""

from dataclasses import dataclass
from typing import NamedTuple

_RETAINED_MS = 100
"""For all that a broker has retained to come, one message after another."""


class Level(NamedTuple):
    active: bool | None
    """None if the sensor says that it does not know."""
    at: int
    retained: bool = False
    """It was so before the bridge looked: a retained message, or a pin at the start."""
    late: bool = False


@dataclass
class Debouncer:
    """Passes a level on once it has lasted: `break_ms` to let go, and otherwise `make_ms`."""

    make_ms: int
    break_ms: int
    settled: Level | None = None
    _coming: Level | None = None

    def feel(self, level: Level) -> None:
        if self.settled and self.settled.active == level.active:
            self._coming = None
        elif self._coming is None or self._coming.active != level.active:
            self._coming = level

    @property
    def deadline(self) -> int | None:
        if (level := self._coming) is None:
            return None
        if self.settled is None and level.retained:
            # An open contact says little until its fellows have been heard.
            return level.at + _RETAINED_MS * (level.active is False)
        breaks = level.active is False or (self.settled is not None and self.settled.active)
        return level.at + (self.break_ms if breaks else self.make_ms)

    def take(self, now: int) -> Level | None:
        """The change that has now settled, if any."""
        if self.deadline is None or self.deadline > now:
            return None
        self.settled, self._coming = self._coming, None
        return self.settled
