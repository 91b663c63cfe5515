"""What a map's entries mean, as data."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from line.drill.conditions import Condition, Indication
from line.driver import Request


@dataclass(frozen=True)
class Action:
    """Carried out once for each press."""

    requests: tuple[Request, ...]


@dataclass(frozen=True)
class Button:
    hold: Request
    let_go: Request
    pressed: Condition


@dataclass(frozen=True)
class Lever:
    over: Indication
    """Holds while the post's own lever is where an active contact says."""
    pull: Request
    restore: Request
    of_a_signal: bool = False
    whole: tuple[Request, Request] | None = None
    """For a signal's lever: the pair that works its distant too."""


@dataclass(frozen=True)
class Detector:
    """Feels trains. A track circuit tells a `standing` state, and a treadle a passage."""

    felt: Hashable
    """The same for all sensors of one treadle or section, however their entries spell it."""
    on: Request = field(compare=False)
    off: Request = field(compare=False)
    standing: bool


@dataclass(frozen=True)
class Points:
    cabin: str
    link: str


@dataclass(frozen=True)
class Feedback:
    """A contact that is active while the blades lie that way."""

    points: Points
    reversed: bool


Input = Action | Button | Lever | Detector | Feedback


@dataclass(frozen=True)
class Shown:
    """A lamp's condition. `in_doubt` is what it is taken to be while nobody can tell."""

    condition: Condition
    in_doubt: bool = False
    of_a_signal: bool = False


@dataclass(frozen=True)
class OutOfStep:
    """That lever, or with none any lever, is not where the post's own is."""

    lever: Indication | None


@dataclass(frozen=True)
class Heartbeat:
    """Blinks while the bridge runs and hears the line."""


@dataclass(frozen=True)
class Lamp:
    terms: tuple[Shown | OutOfStep | Heartbeat, ...]
    """It is on while all hold."""


@dataclass(frozen=True)
class Mast:
    indicator: Indication
    """Its word is the most restrictive that the signal has."""
    warns: bool
    """It is a distant: closed, it shows caution."""


@dataclass(frozen=True)
class Turnout:
    indicator: Indication
    """Its word is the one for thrown."""
    points: Points | None
    """None at a plain post, whose blades are not detected."""


Output = Lamp | Mast | Turnout
