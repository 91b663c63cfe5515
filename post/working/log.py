"""A post's clock, and the events that it stamps."""

from post.happenings import Happening
from post.phrases import Argument, Phrase
from post.relay.rack import NEVER_DUE
from post.views import Event, Outcome, Outlook


class PostClock:
    """Turns the apparatus's milliseconds into line time, reckoning on from the last outlook."""

    def __init__(self, now: int) -> None:
        self.now = now
        """The moment that the post has got to."""
        self.known_until = NEVER_DUE
        self.set(Outlook(), now)

    def set(self, outlook: Outlook, now: int) -> None:
        self._time, self._rate, self._set_at = outlook.time, outlook.clock, now

    def time(self, now: int) -> float:
        until = now if now < self.known_until else self.known_until
        return self._time + (until - self._set_at) * self._rate / 1000


class EventLog:
    """Takes happenings, and holds them in `events` with the post's name and the line's time."""

    def __init__(self, name: str, clock: PostClock) -> None:
        self._name, self._clock = name, clock
        self.events: list[Event] = []

    def tell(self, what: Happening, /, **args: Argument) -> Outcome:
        """Log it, and give it as the outcome of a command that is done."""
        event = what.at(self._clock.time(self._clock.now), self._name, **args)
        self.events.append(event)
        return Outcome("done", event.text, phrase=Phrase(what.template, args))

    def repeat(self, event: Event) -> None:
        """Log one that was made beforehand. Most events recur, and need be worded only once."""
        time, e = self._clock.time(self._clock.now), event
        self.events.append(
            Event(time, self._name, e.kind, e.text, e.side, e.signal, e.ms, e.id, e.args)
        )
