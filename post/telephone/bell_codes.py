"""The bell codes (Notions élémentaires d'exploitation technique, chapter III, § 1 and § 2, 5°).

A dot is a short roll and a dash a long one. A code is acknowledged by repeating it. Three are
left out, since the scan loses them or gives them another's pattern: attention, understood, and
train in distress.
"""

from typing import NamedTuple

from post.phrases import Phrase, phrase, term


class BellCode(NamedTuple):
    pattern: str
    meaning: Phrase
    stands_for: str = ""
    """The telephone message that it replaces."""
    onward: bool = True
    """It is rung by the post that trains leave, not the one that they come to."""


BELL_CODES = {
    term("entered"): BellCode("..", phrase("The train has entered the section."), "C"),
    term("cleared"): BellCode("...", phrase("The train has left the section."), "D", onward=False),
    term("telephone-out"): BellCode("-.-.-.-.", phrase("The telephone is out of order.")),
    term("express"): BellCode(".-", phrase("Is the line clear for an express?"), "A"),
    term("passenger"): BellCode("..-", phrase("Is the line clear for a passenger train?"), "A"),
    term("goods"): BellCode("..-..", phrase("Is the line clear for a goods train?"), "A"),
    term("engine"): BellCode(".-.", phrase("Is the line clear for a light engine?"), "A"),
    term("railcar"): BellCode(".-..", phrase("Is the line clear for a railcar?"), "A"),
    term("occupied"): BellCode(".....", phrase("The section is occupied."), "X", onward=False),
    term("examine"): BellCode(".......", phrase("Stop the train and examine it.")),
    term("divided"): BellCode(
        ".........", phrase("The train has divided, and its tail follows it.")
    ),
    term("wrong-line"): BellCode("----", phrase("Trains will run on the wrong line.")),
    term("mistake"): BellCode("-...", phrase("Is there a mistake? I did not ask to be unblocked.")),
    term("out-of-order"): BellCode("..--", phrase("The instrument is out of order for a time.")),
}
BY_PATTERN = {code.pattern: name for name, code in BELL_CODES.items()}

PITCH_HZ = {1: 20, 2: 30}
"""Each track's circuit rings at a pitch of its own (ours), so that no code is in doubt."""
SHORT_MS, LONG_MS, BETWEEN_MS = 120, 360, 120
END_OF_CODE_MS = 450
