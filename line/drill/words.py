"""From a line of a drill to its words."""

from post.phrases import phrase
from post.words import BadInput

_QUOTES = {'"': '"”“', "“": '”“"', "”": '”"', "„": "“”", "«": "»"}
_SINGLE_QUOTES = {"'": "'’", "‘": "’'"}
LONGEST_LINE = 2000


class Quoted(str):
    """A word that was written in quotes, which tells a name from the keyword that it is like."""


def split(text: str) -> list[list[str]]:
    """The words of each part of a statement; `&` divides the parts and `#` starts a comment."""
    if len(text) > LONGEST_LINE:
        raise BadInput(
            phrase(
                "the statement is over {most} characters. Write one to a line.", most=LONGEST_LINE
            )
        )
    parts: list[list[str]] = [[]]
    word: str | None = None
    place = 0
    while place < len(text) and text[place] != "#":
        char = text[place]
        place += 1
        # An apostrophe inside a word is part of a name, as in L'Isle-Adam.
        closers = _QUOTES.get(char) or (_SINGLE_QUOTES.get(char) if word is None else None)
        ends = [end for closer in closers or "" if (end := text.find(closer, place)) >= 0]
        if ends:
            word = Quoted((word or "") + " ".join(text[place : min(ends)].split()))
            place = min(ends) + 1
        elif char in _QUOTES:
            raise BadInput(
                phrase(
                    "a quote is never closed. Add {quote} after the name.", quote=_QUOTES[char][0]
                )
            )
        elif char.isspace() or char == "&":
            if word is not None:
                parts[-1].append(word)
            word = None
            if char == "&":
                parts.append([])
        else:
            word = (word or "") + char
    if word is not None:
        parts[-1].append(word)
    if len(parts) > 1 and not all(parts):
        raise BadInput(phrase("& needs an action on each side. Add one, or remove it."))
    return parts if parts[0] else []
