"""Sends a user's command to the line and shows the reply."""

from collections.abc import Sequence
from typing import NamedTuple

from line.driver import LINE, Driver, NoAnswer, Request
from line.sentences import relays_named
from post.happenings import phrase_of
from post.phrases import data_in, phrase
from post.views import Event, Outcome
from tui.language import tr

ALARMING = ("refusal", "notice", "hazard", "overrun", "breach")
_WARNING_LASTS_MS = 15_000


class Note(NamedTuple):
    time: float
    text: str
    alarming: bool = False
    relays: Sequence[str] = ()
    """Those that a refusal names."""
    line: str = ""
    """At a cabin: the line whose instrument has them."""


def relays_in(said: Event | Outcome) -> list[str]:
    known = phrase_of(said) if isinstance(said, Event) else said.phrase
    return data_in(known.args, "relay") if known else relays_named(said.text)


def line_in(said: Event | Outcome) -> str:
    known = phrase_of(said) if isinstance(said, Event) else said.phrase
    return next(iter(data_in(known.args, "line")), "") if known else ""


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) or not text else ".")


class CommandSender:
    """Takes a command's words, and leaves the reply in `message` for a widget to draw."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.message = Note(0, "")
        self._warned: tuple[tuple[str, ...], int] = ((), 0)

    async def send(self, target: str, words: tuple[str, ...]) -> bool:
        """A breach of the rules is carried out only when it is asked for twice running."""
        (warned, until), self._warned = self._warned, ((), 0)
        insists = target == LINE or (words == warned and self.driver.now() < until)
        try:
            request = Request(target, words if insists else ("carefully", *words))
            (outcome,) = await self.driver.send([request])
        except NoAnswer as error:
            self.say(tr(phrase("Nothing was done: {why}", why=error.phrase)), alarming=True)
            return False
        names = self.driver.plan.names
        if outcome.warning:
            self._warned = words, self.driver.now() + _WARNING_LASTS_MS
            self.say(
                tr(phrase("{warning} Do it again to go ahead.", warning=tr(outcome, names))),
                alarming=True,
            )
        elif outcome.status != "done" or target == LINE:
            refused = outcome.status in ("refused", "invalid")
            self.say(tr(outcome, names), refused, relays_in(outcome), line_in(outcome))
        return outcome.status == "done"

    def say(
        self, text: str, alarming: bool = False, relays: Sequence[str] = (), line: str = ""
    ) -> None:
        """`text` is in the reader's language already."""
        self.message = Note(self.driver.world().time, sentence(text), alarming, relays, line)
