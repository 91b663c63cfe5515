"""All that `blocktel platforms` found, and its words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from line.platforms.assignment import MOST_CLASHES, Assignment
from line.platforms.booked import Day
from line.platforms.fit import Answer
from line.platforms.graph import PlatformGraph
from line.platforms.workings import Working
from post.phrases import Phrase, both, either, phrase, plural
from tui.platforms.rows import conflict_words, hhmm, period


class Section(NamedTuple):
    title: Phrase
    items: Sequence[tuple[str, Phrase]] = ()
    """Each with a short heading, such as its time."""


class Study(NamedTuple):
    day: Day
    workings: Sequence[Working]
    graph: PlatformGraph
    """With the new train on the first track that fits it, if one was asked about."""
    assignment: Assignment | None = None
    answers: Sequence[Answer] | None = None

    @property
    def fits(self) -> list[str]:
        return [each.track for each in self.answers or () if each.fits]

    def summary(self) -> list[Phrase]:
        trains = {train for each in self.workings for train in each.need.trains}
        return [
            plural("{count} train", "{count} trains", len(trains)),
            plural(
                "{count} movement", "{count} movements", sum(len(w.moves) for w in self.workings)
            ),
            plural("{count} conflict", "{count} conflicts", len(self.graph.conflicts)),
        ]

    def sections(self) -> Iterator[Section]:
        conflicts = [(period(c.start, c.end), conflict_words(c)) for c in self.graph.conflicts]
        yield (
            Section(phrase("Conflicts:"), conflicts)
            if conflicts
            else Section(phrase("No conflict."))
        )
        stuck = [each.need for each in self.workings if each.no_way] + self.day.left_out
        if stuck:
            title = phrase("Not drawn in full, since no routes allow their shunting:")
            items = [(hhmm(each.time), _train(each.trains)) for each in stuck]
            yield Section(title, items)
        if self.assignment is not None:
            yield from _assigned(self.assignment)
        if self.answers is not None:
            yield self._fitting(self.answers)

    def _fitting(self, answers: Sequence[Answer]) -> Section:
        title = phrase("The new train, +, fits no track.")
        if self.fits:
            title = phrase("The new train, +, fits track {tracks}.", tracks=either(self.fits))
        return Section(title, [(each.track, why) for each in answers for why in _reasons(each)])


def _train(numbers: Sequence[str]) -> Phrase:
    return phrase("train {train}", train="/".join(numbers))


def _reasons(answer: Answer) -> Iterator[Phrase]:
    if answer.too_short:
        yield phrase("is too short")
    elif answer.working is None:
        yield phrase("no route leads there and on")
    elif answer.fits:
        stay = next(each for each in answer.working.stays if each.stops)
        yield phrase("fits, and is on the track {period}", period=period(stay.start, stay.end))
    else:
        on_track = [each for each in answer.conflicts if each.kind == "track"]
        yield from map(conflict_words, on_track or answer.conflicts)


def _assigned(found: Assignment) -> Iterator[Section]:
    if found.clashes:
        sets = [
            (hhmm(min(n.time for n in needs)), both("/".join(n.trains) for n in needs))
            for needs in found.clashes
        ]
        title = phrase("These trains cannot all fit, on any tracks. Retime one of each set:")
        yield Section(title, sets)
        if len(sets) == MOST_CLASHES:
            yield Section(phrase("There may be more. Mend these first."))
    elif found.decided:
        given = [(hhmm(w.need.time), said) for w in found.workings if (said := _given(w))]
        some, none = phrase("Every train has a track:"), phrase("Every train keeps its track.")
        yield Section(some if given else none, given)
    if not found.complete:
        said = phrase("The search reached its limit. Fewer trains might be moved.")
        lost = phrase("The search reached its limit. Try a part of the timetable.")
        yield Section(said if found.workings else lost)


def _given(working: Working) -> Phrase | None:
    need = working.need
    if not working.tracks or (any(need.booked) and working.keeps_bookings):
        return None
    train, tracks = "/".join(need.trains), both(working.tracks)
    if not need.stops:
        return phrase("train {train} runs through on track {track}", train=train, track=tracks)
    if not any(need.booked):
        return phrase("train {train} has track {track}", train=train, track=tracks)
    return phrase(
        "train {train} has track {track}, in place of {booked}",
        train=train,
        track=tracks,
        booked=both(need.booked),
    )
