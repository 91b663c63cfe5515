"""The kinds of thing that can happen. An event is one of them, by its id, with arguments.

Programs go by the id and the arguments, which never change their meaning. People get the template,
which may be reworded.
"""

from typing import NamedTuple, Protocol

from post.phrases import Argument, Phrase, phrase, render
from post.views import Event, Outcome


class Happening(NamedTuple):
    id: str
    kind: str
    template: str

    def at(self, time: float, source: str = "", /, **args: Argument) -> Event:
        """The arguments `side`, `signal` and `ms` also fill the event's fields of those names."""
        side, signal, ms = args.get("side", 0), args.get("signal", ""), args.get("ms", 0)
        assert isinstance(side, int) and isinstance(signal, str) and isinstance(ms, int)
        text = render(Phrase(self.template, args))
        return Event(time, source, self.kind, text, side, signal, ms, self.id, args)


class Tell(Protocol):
    """Logs that something has just happened, and gives that as the outcome of a command."""

    def __call__(self, what: Happening, /, **args: Argument) -> Outcome: ...


HAPPENINGS: dict[str, Happening] = {}
"""By id. `post.events` and `line.world.events` fill it."""


def happening(id: str, kind: str, template: str) -> Happening:
    assert id not in HAPPENINGS
    known = HAPPENINGS[id] = Happening(id, kind, template)
    return known


def phrase_of(event: Event) -> Phrase | None:
    """None for an event that has no id, or one from a later release."""
    known = HAPPENINGS.get(event.id)
    said = Phrase(known.template, event.args) if known else None
    return on_line(said, event.args["on"]) if said and "on" in event.args else said


def on_line(said: Phrase, line: Argument) -> Phrase:
    """At a cabin, whatever concerns one line's instrument says which. Its event has `on`."""
    return phrase("{what} (line {line})", what=said, line=line)
