"""The one step that the panel suggests, out of all that the system advises."""

from collections.abc import Callable, Sequence

from post.apparatus.instrument import Instrument
from post.commands import Command, Work, parse
from post.phrases import NOTHING, Phrase, phrase
from post.views import Advice
from post.words import BadInput


def hint(
    advice: Sequence[Advice], instrument: Instrument, now: int, breach: Callable[[Command], Phrase]
) -> Advice:
    """The first step that would work and break no rule; failing that, what holds up the first."""
    held_up = None
    for step in (each for each in advice if each.words):
        try:
            command = parse(instrument.apparatus, step.words)
        except BadInput:
            continue
        outcome = instrument.would(command.control, now) if isinstance(command, Work) else None
        if outcome is None or outcome.status == "done":
            if not breach(command):
                return step
        elif outcome.status == "refused" and instrument.quiet and held_up is None:
            assert isinstance(command, Work)
            name, why = command.control.name, instrument.obstacle(command.control, now)
            held_up = Advice(phrase("Cannot {command} yet: {why}.", command=name, why=why))
    return held_up or next((s for s in advice if s.phrase and not s.words), Advice(NOTHING))
