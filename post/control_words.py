"""The verbs that work a post's levers, buttons and keys. A system's design says which it has."""

from typing import NamedTuple

from post.apparatus.design import Control, Design, key
from post.phrases import NOTHING, Phrase, phrase
from post.words import BadInput, Cursor, Lacking, one_of


class Verb(NamedTuple):
    help: Phrase
    fitted: Phrase = NOTHING
    """Which posts have it. With this, every post knows the verb, and can say why it lacks it."""
    arguments: str = "1|2"


_LEVERS = phrase("Automatic signals have no levers.")
_SEAL = phrase('A station has a seal with garage = "sealed".')
_FLAP = phrase('A BMU post has one with flaps = "announce".')
_RELEASE_FLAP = phrase('A BMU post has one with flaps = "both".')
_PEG = phrase("A BLUS auxiliary lever has one with reminder_peg = true.")
_SIDING = phrase("Only a double-track station has a siding.")
_SWITCHES = phrase("Only single track has blocking switches, one for each neighbour.")
_TEMPORARY = phrase("Only a post with temporary = true can be switched out.")

VERBS = {
    "open": Verb(phrase("Open the signal and its distant, in their proper order."), _LEVERS),
    "close": Verb(phrase("Close the signal and its distant, in their proper order."), _LEVERS),
    "announce": Verb(
        phrase("Announce a train to the post ahead."),
        phrase("Only a BMU or Lartigue post with a section ahead announces."),
    ),
    "release": Verb(
        phrase("Release the section behind."),
        phrase("Only a signaller with block instruments and a section behind releases."),
    ),
    "garage": Verb(
        phrase("Release behind a train that was put in the siding."),
        phrase("Only a double-track station of the BMU or the BLU has a garage release."),
    ),
    "unseal": Verb(phrase("Break the seal of the garage button."), _SEAL),
    "reseal": Verb(phrase("Replace the broken seals."), _SEAL),
    "lower-flap": Verb(phrase("Cover the announce button, as a reminder."), _FLAP),
    "raise-flap": Verb(phrase("Uncover the announce button."), _FLAP),
    "lower-release-flap": Verb(phrase("Cover the release button, as a reminder."), _RELEASE_FLAP),
    "raise-release-flap": Verb(phrase("Uncover the release button."), _RELEASE_FLAP),
    "insert-peg": Verb(phrase("Hold the auxiliary lever down with the reminder peg."), _PEG),
    "remove-peg": Verb(phrase("Take the reminder peg out."), _PEG),
    "siding": Verb(phrase("Set the points for the siding."), _SIDING),
    "main": Verb(phrase("Set the points for the main line."), _SIDING),
    "dispatch": Verb(phrase("Call a train out of the siding."), _SIDING),
    "test": Verb(
        phrase("Test the single line ahead."),
        phrase("Only a single-track station tests, towards its neighbour."),
    ),
    "block": Verb(phrase("Reverse the blocking switch on that side."), _SWITCHES),
    "unblock": Verb(phrase("Put the blocking switch back. It is counted."), _SWITCHES),
    "switch-out": Verb(
        phrase("Switch out one track of a temporary post, or the whole post."), _TEMPORARY, "[1|2]"
    ),
    "switch-in": Verb(
        phrase("Switch in one track of a temporary post, or the whole post."), _TEMPORARY, "[1|2]"
    ),
    "hush": Verb(phrase("Silence the bell."), NOTHING, ""),
    "open-signal": Verb(phrase("Open the signal alone.")),
    "close-signal": Verb(phrase("Close the signal alone.")),
    "open-distant": Verb(phrase("Open the distant alone.")),
    "close-distant": Verb(phrase("Close the distant alone.")),
    "take-key": Verb(phrase("Take the key out of its lock.")),
    "return-key": Verb(phrase("Put the key back in its lock, which frees the crank.")),
    "repeat": Verb(phrase("Announce again while the crank is over. It is counted.")),
    "cancel": Verb(phrase("Work the continuity canceller, to release with no train past.")),
    "reblock": Verb(phrase("Block the post again behind a train.")),
    "hand-red": Verb(phrase("Break the seal and turn the receiver red by hand.")),
    "hand-white": Verb(phrase("Break the seal and turn the receiver white by hand.")),
    "hand-field": Verb(phrase("Break the seal and free the treadle field by hand.")),
    "hand-transmitter": Verb(phrase("Break the seal and turn the transmitter red by hand.")),
    "hand-unblock": Verb(
        phrase("Break the seal and turn the transmitter white, sending no current.")
    ),
    "push": Verb(phrase("Press the emergency button, which asks for track current.")),
    "wind": Verb(phrase("Wind up the signal's weights.")),
    "open-disc": Verb(phrase("Switch the station's disc on.")),
    "close-disc": Verb(phrase("Switch the station's disc off, which holds it closed.")),
    "unlock": Verb(phrase("Free the points with the emergency key. It is counted.")),
}


def known_at(design: Design) -> tuple[str, ...]:
    """The post's own verbs, and then those that it can explain the lack of."""
    own = (control.verb for control in design.controls.values())
    return tuple(dict.fromkeys([*own, *(name for name, verb in VERBS.items() if verb.fitted)]))


def control_named(design: Design, verb: str, cursor: Cursor) -> Control:
    controls = design.controls
    direction = cursor.direction() if cursor.peek().isdigit() else 0
    if key(verb, direction) in controls:
        return controls[key(verb, direction)]
    others = [str(c.direction) for c in controls.values() if c.verb == verb]
    if others == ["0"]:
        raise BadInput(
            phrase(
                "{verb} takes no direction. Remove the {direction}.", verb=verb, direction=direction
            )
        )
    if others and not direction:
        if cursor.more:
            cursor.direction()
        raise BadInput(
            phrase("{verb} needs a direction. Add {choices}.", verb=verb, choices=one_of(others))
        )
    mend = (VERBS[verb].fitted if verb in VERBS else NOTHING) or phrase("Try another post.")
    if not direction:
        raise Lacking(phrase("this post has no {verb}. {mend}", verb=verb, mend=mend))
    raise Lacking(
        phrase(
            "this post has no {verb} in direction {direction}. {mend}",
            verb=verb,
            direction=direction,
            mend=mend,
        )
    )
