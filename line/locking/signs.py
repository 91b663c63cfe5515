"""The signs of a locking diagram, after the manual's figures 206 to 218."""

from typing import Literal, NamedTuple

from post.phrases import Phrase, phrase

Kind = Literal["direct", "reciprocal", "indirect"]


class Sign(NamedTuple):
    mark: str
    """The nearest character to the manual's printed sign."""
    colour: str
    meaning: Phrase
    """What the lever of the column does to that of the row."""


SIGNS: dict[tuple[Kind, str], Sign] = {
    ("direct", "normal"): Sign("○", "blue", phrase("needs it normal")),
    ("direct", "reversed"): Sign("◎", "red", phrase("needs it reversed")),
    ("direct", "either"): Sign("●", "black", phrase("holds it either way")),
    ("reciprocal", "normal"): Sign("⊘", "blue", phrase("locks it normal, in return")),
    ("reciprocal", "reversed"): Sign("×", "red", phrase("releases it")),
    ("reciprocal", "either"): Sign("□", "black", phrase("moves only with it normal")),
    ("indirect", "normal"): Sign("⊗", "blue", phrase("needs it normal, indirectly")),
    ("indirect", "reversed"): Sign("⊛", "red", phrase("needs it reversed, indirectly")),
    ("indirect", "either"): Sign("◍", "black", phrase("holds it either way, indirectly")),
}
"""By kind and position."""
