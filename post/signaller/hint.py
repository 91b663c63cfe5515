"""The one step that the panel suggests, out of all that the system advises."""

from collections.abc import Callable, Sequence

from post.apparatus.instrument import Instrument
from post.commands import Command, Work, parse
from post.views import Advice
from post.words import BadInput


def hint(
    advice: Sequence[Advice], instrument: Instrument, now: int, breach: Callable[[Command], str]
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
        elif outcome.status == "refused" and instrument.quiet:
            reason = outcome.text.partition(": ")[2]
            held_up = held_up or Advice(f"Cannot {' '.join(step.words)} yet: {reason}")
    return held_up or next((s for s in advice if s.phrase and not s.words), Advice(""))
