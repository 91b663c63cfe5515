"""Fits a stored world to a timetable that may have been edited since it was stored."""

import math

from line.plan.booked import DAY_S
from line.plan.model import Plan
from line.world.kept import JourneyRecord, KeptWorld
from line.world.timetable import Progress, in_order, mark_of
from post.phrases import NOTHING, Phrase, phrase
from post.views import clock_text
from post.words import fold


def fit_timetable(kept: KeptWorld, plan: Plan) -> Phrase:
    """Changes `kept` as need be, and returns what to tell the user, if anything."""
    progress = kept.progress or Progress()
    booked = in_order(plan)
    trains = [train for _, train in booked]
    if progress.whole_mark == mark_of(plan.start, trains):
        return NOTHING
    time = kept.time - progress.days * DAY_S
    past = [train for when, train in booked if when <= time]
    if progress.whole_mark is None:
        # An earlier release kept no marks, so only the numbers can be compared.
        if time >= plan.start and {train.number for train in past} == set(progress.timetabled):
            return NOTHING
    elif progress.past_mark == mark_of(plan.start, past):
        now = clock_text(kept.time)[:5]
        return phrase(
            "The timetable has changed, for trains after {time} only. "
            "The line goes on from {time}.",
            time=now,
        )
    _begin_again(kept, plan, progress)
    again = phrase(
        "The timetable or its start has changed, so it begins again, with the clock at {time}.",
        time=clock_text(plan.start)[:5],
    )
    if kept.running:
        return phrase("{news} Trains that were on the line stay on it.", news=again)
    return again


def _begin_again(kept: KeptWorld, plan: Plan, progress: Progress) -> None:
    """On the next day if need be. Posts compare the times that they keep, so none may go back."""
    days = max(0, math.ceil((kept.time - plan.start) / DAY_S))
    start = plan.start + days * DAY_S
    leap, kept.time = start - kept.time, start
    kept.progress = Progress(made_up=progress.made_up, turn=progress.turn, days=days)
    numbers = {fold(train.number) for train in plan.trains}
    kept.arrivals = [train for train in kept.arrivals if fold(train.number) not in numbers]
    # No time passes for a train, or it would leap along the line.
    for train in kept.running:
        train.t += leap
        train.until += leap
        if isinstance(train, JourneyRecord):
            for visit in train.visits:
                visit.hold_until += leap
        elif train.stood is not None:
            train.stood += leap
    kept.spent = [(post, signal, then + leap) for post, signal, then in kept.spent]
    for post in (each for world in (kept, *kept.lines) for each in world.posts):
        post.spent = {way: (serial, then + leap) for way, (serial, then) in post.spent.items()}
