"""What a block circuit asks of the telegraph on one side of a post."""

from dataclasses import dataclass
from typing import Protocol

from post.phrases import Phrase
from post.relay.expr import NEVER, Contact, Expr


@dataclass(frozen=True)
class Sending:
    """One command relay: `trigger` raises it and so sends `code`."""

    relay: str
    what: Phrase
    code: str
    trigger: Expr
    held: Expr = NEVER
    """A button that keeps the relay up after its code, so that the code is not repeated."""


class Port(Protocol):
    def heard(self, code: str, name: str, meaning: str) -> Expr:
        """A path that is closed, fleetingly, when `code` has been received.

        `meaning` is a word that `term` has marked.
        """

    def send(self, sending: Sending) -> Contact:
        """Add a command relay."""

    def finish(self) -> None:
        """Wire everything up, once every command is known."""
