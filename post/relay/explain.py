"""Why no current flows: a walk from a coil to its open contacts."""

from post.phrases import Phrase, both, phrase
from post.relay.board import Board
from post.relay.expr import Contact, Expr, Group, Series


def open_contacts(board: Board, expr: Expr, bits: int, through: str = "") -> list[Contact]:
    """The contacts that keep `expr` open. Of parallel paths, that of `through` is preferred."""
    # A path through a relay's own contact only holds it up: it is never why it failed to rise.
    own = {Contact(name) for name, element in board.elements.items() if element.coil is expr}

    def walk(part: Expr) -> list[Contact]:
        if board.closed(part, bits):
            return []
        if isinstance(part, Contact):
            return [part]
        assert isinstance(part, Group)
        if isinstance(part, Series):
            return list(dict.fromkeys(contact for each in part.parts for contact in walk(each)))
        paths = [p for p in part.parts if Contact(through) in p.contacts()] or part.parts
        return min(map(walk, paths), key=lambda c: (not own.isdisjoint(c), len(c)), default=[])

    return walk(expr)


def describe(board: Board, name: str, up: bool) -> Phrase:
    element = board.elements[name]
    meaning, position = element.up if up else element.down, Phrase(element.position(up))
    return phrase(
        "{meaning} ({relay} is {position})", meaning=meaning, relay=name, position=position
    )


def explain(board: Board, expr: Expr, bits: int, through: str = "") -> Phrase:
    contacts = open_contacts(board, expr, bits, through)
    return both([describe(board, c.name, not c.front) for c in contacts] or [phrase("nothing")])
