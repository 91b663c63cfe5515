"""Words that can be read in two ways, because a post is named like a keyword."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from post.words import BadInput, Lacking, closest

Way = TypeVar("Way")
Meaning = TypeVar("Meaning")


def first_sound(
    words: Sequence[str], ways: Iterable[Way], read: Callable[[Way], Meaning]
) -> Meaning:
    """The first reading that makes sense. If none does, the error of the likeliest is raised."""
    errors: list[BadInput] = []
    for way in ways:
        try:
            return read(way)
        except BadInput as error:
            errors.append(error)
    if len(errors) == 1:
        raise errors[0]
    likeliest = max(errors, key=lambda error: _likelihood(words, error))
    # Completion offers what any reading would take as the last word.
    if at_end := [error for error in errors if error.word == words[-1]]:
        likeliest.choices = tuple(choice for error in at_end for choice in error.choices)
        likeliest.word = words[-1]
    raise likeliest


def _likelihood(words: Sequence[str], error: BadInput) -> tuple[bool, bool, int]:
    """Sound words come first, then a mere slip, then whichever got furthest."""
    if error.word is None or error.word not in words:
        return isinstance(error, Lacking), False, len(words)
    return False, closest(error.word, error.choices) is not None, words.index(error.word)
