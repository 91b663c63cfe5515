"""At a cabin, a line's name stands where a post has a direction.

A terminal has most things in one direction only: it announces outwards and releases inwards. Where
it has both, a bare name means outwards, and "from west" or "to west" says which.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from post.cabin.spec import CabinSpec, Port
from post.phrases import Argument, Phrase, phrase
from post.words import BadInput, Lacking, fold, matching, one_of, pick

Meaning = TypeVar("Meaning")
Words = tuple[str, ...]
_WITH_A_DIRECTION = {"{deed} in direction {direction}": "deed", "{word} {direction}": "word"}


def with_direction(
    cabin: CabinSpec,
    words: Sequence[str],
    at: int,
    read: Callable[[Port, Words], Meaning],
    bare: bool = False,
) -> tuple[int, Words, Meaning]:
    """The word at `at` names a line. Returns its place, the words as its terminal takes them, and
    what `read` makes of those. With `bare`, the terminal wants no direction there."""
    before, (word, *after) = words[:at], words[at:] or ("",)
    if not word:
        said = phrase(
            'something is missing after "{word}". Add {what}.',
            word=before[-1],
            what=one_of(cabin.places),
        )
        raise BadInput(said)
    way = fold(word) if fold(word) in ("from", "to") and not matching(word, cabin.places) else ""
    if way and after:
        word, *after = after
    place = cabin.places[pick(word, cabin.places, phrase("line"))]
    port, errors = cabin.ports[place], []
    outward, inward = (str(port.outward),), (str(port.inward),)
    readings: list[Words] = [()] if bare else [outward, inward, ()]
    for direction in [inward] if way == "from" else [outward] if way else readings:
        tried = (*before, *direction, *after)
        try:
            return place, tried, read(port, tried)
        except BadInput as error:
            errors.append(error)
    raise next((each for each in errors[:2] if not isinstance(each, Lacking)), errors[0])


def with_line(
    port: Port, words: Sequence[str], at: int, is_sound: Callable[[Words], bool]
) -> Words:
    """The reverse: a terminal's words, with a direction at `at` if they have one, as a cabin's."""
    before, direction, after = words[:at], words[at : at + 1], words[at + 1 :]
    if direction and direction[0] not in ("1", "2"):
        return (*before, port.line, *direction, *after)
    both_ways = tuple(direction) == (str(port.inward),) and is_sound(
        (*before, str(port.outward), *after)
    )
    return (*before, *("from",) * both_ways, port.line, *after)


def without_directions(said: Argument) -> Argument:
    """What a terminal says, less the direction numbers that mean nothing at a cabin."""
    if not isinstance(said, Phrase):
        return said
    if said.template in _WITH_A_DIRECTION:
        return without_directions(said.args[_WITH_A_DIRECTION[said.template]])
    return Phrase(
        said.template, {k: without_directions(v) for k, v in said.args.items()}, said.many
    )
