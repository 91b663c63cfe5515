"""The formal messages (Notions élémentaires d'exploitation technique, chapter II)."""

from typing import NamedTuple

from post.phrases import Argument, Phrase, term
from post.spec import Spec


class Code(NamedTuple):
    template: str
    yes: str
    no: str = ""
    onward: bool = True
    """It is about the track that leads away from the caller."""
    needs_train: bool = True
    track: str = ""
    """The only kind of track on which it is used."""
    instruments: bool | None = None
    """It is used only on lines that have, or lack, block instruments to fall back from."""

    @property
    def answers(self) -> tuple[str, ...]:
        return (self.yes, self.no) if self.no else (self.yes,)

    def meaning(self, train: str) -> Phrase:
        return Phrase(self.template, {"train": train})

    def used_at(self, spec: Spec, fallback: bool) -> bool:
        return self.track in ("", spec.track) and self.instruments in (None, fallback)


CODES = {
    "A": Code(term("May train {train} enter the section?"), "B", "X"),
    "C": Code(term("Train {train} has entered the section."), "CZ", track="double"),
    "D": Code(term("Train {train} has left the section."), "DZ", onward=False),
    "E": Code(term("Cancel the permission for train {train}."), "EZ"),
    "F": Code(term("Train {train} is held at my signal."), "FZ", onward=False),
    "S": Code(term("My exit signal is open for train {train}."), "SZ", onward=False),
    "KR": Code(term("I will send train {train} once yours is in."), "KRZ", "X", track="single"),
    "AM": Code(term("May train {train} shunt into the section?"), "BM", "XM", onward=False),
    "DM": Code(term("Train {train} has finished shunting."), "DMZ", onward=False),
    "CCV": Code(term("Train {train} will run on the wrong line."), "CCVZ", track="double"),
    "HS": Code(term("I am closing my post."), "HSZ", needs_train=False, instruments=False),
    "RS": Code(term("My post is open again."), "RSZ", needs_train=False, instruments=False),
    # The manual spells these two out; the letters are ours.
    "TT": Code(term("May works train {train} enter the section?"), "TTZ", "X", instruments=False),
    "TTR": Code(term("Works train {train} is back."), "TTRZ", instruments=False),
    # The albums call for a telephone when the instruments fail, but give no wording.
    "Q": Code(
        term("Is the line clear at your end?"), "QZ", "X", needs_train=False, instruments=True
    ),
    "RA": Code(
        term("Train {train} is not announced. Repeat it."), "RAZ", "X", False, instruments=True
    ),
    "TB": Code(term("Let us work by telephone."), "TBZ", "X", needs_train=False, instruments=True),
    "BN": Code(
        term("Let us go back to the instruments."), "BNZ", "X", True, False, instruments=True
    ),
}
ANSWERS = tuple(dict.fromkeys(word for code in CODES.values() for word in code.answers))
CLAIMING = {"A": "train", "TT": "works", "AM": "shunt"}
"""The calls that ask for the section, and for what."""


def call_name(code: str, train: str) -> str:
    return f"{code} {train}".rstrip()


def about(code: str, train: str) -> dict[str, Argument]:
    """The arguments by which a phrase or an event tells of a formal message."""
    meaning = CODES[code].meaning(train)
    return {"code": code, "train": train, "call": call_name(code, train), "meaning": meaning}
