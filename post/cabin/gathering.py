"""Passes on, as the cabin's own, what its frame has shown and its instruments have sent or said."""

from collections.abc import Sequence

from msgspec.structs import replace

from post import events
from post.cabin.line_words import without_directions
from post.cabin.terminal import Terminal
from post.happenings import phrase_of
from post.phrases import Phrase
from post.station.names import apart
from post.telegraph.signals import Signal, signal_of
from post.telephone.speech import Speech
from post.views import Event
from post.working.parts import PostParts

_LOGGED = ("garage", "supply", "trailed", "barrier", "bridge")


class Gatherer:
    """`gather` is to be called after every input. It owns `signals`, which the driver empties."""

    def __init__(self, parts: PostParts, terminals: Sequence[Terminal]) -> None:
        self._parts, self._terminals = parts, terminals
        self.signals: list[tuple[int, Signal | Speech, int]] = []
        self._shown = parts.instrument.reading.indications
        self._copied = [each.books.pages.serial for each in terminals]

    def gather(self, now: int) -> None:
        parts = self._parts
        for place, terminal in enumerate(self._terminals):
            side, books = terminal.port.side, parts.office.books
            if terminal.signals:
                self.signals += [(side, signal, at) for _, signal, at in terminal.signals]
                terminal.signals.clear()
            if terminal.events:
                for event in terminal.events:
                    self._pass_on(terminal, event, now)
                terminal.events.clear()
                parts.robot.notice(now)
            if terminal.books.pages.serial != self._copied[place]:
                for entry in terminal.books.after(self._copied[place]):
                    books.pages.serial += 1
                    books.entries.append(
                        replace(entry, serial=books.pages.serial, on=terminal.port.line)
                    )
                self._copied[place] = terminal.books.pages.serial
        before, self._shown = self._shown, parts.instrument.reading.indications
        if before is not self._shown:
            for key, word in (each for each in self._shown.items() if each[1] != before[each[0]]):
                what, name = apart(key)
                if what == "aspect":
                    parts.log.tell(events.ASPECT, name=name, word=word, shows=Phrase(word))
                elif (what, word) == ("route", "free"):
                    parts.log.tell(events.ROUTE_FREED, route=name)
                elif what in _LOGGED:
                    parts.log.tell(
                        events.SHOWS, what=Phrase(what), name=name, word=word, shows=Phrase(word)
                    )

    def _pass_on(self, terminal: Terminal, event: Event, now: int) -> None:
        args, side = event.args, terminal.port.side
        # The frame tells of its own signals, and the cabin of its own state.
        tied = args.get("verb") in ("open", "close") or args.get("indicator") == "signal"
        if tied or event.id == events.CAME_UP_BLOCKED.id:
            return
        if event.id == events.SENT.id and (signal := signal_of(event.signal, event.ms)):
            self._parts.sent.note(side, signal, now)
        args = {name: without_directions(value) for name, value in args.items()}
        args = {**args, "on": terminal.port.line, **({"side": side} if event.side else {})}
        event = replace(event, side=side if event.side else 0, args=args)
        self._parts.log.events.append(replace(event, text=str(phrase_of(event))))
