"""Working a post on the unified principles (sheet 317 940-1): the next steps, most pressing first.

The BMU and both Lartigue blocks share the order of working, and differ in what the hands do.
"""

from collections.abc import Iterator

from post.apparatus.roles import Fact
from post.phrases import Phrase, phrase
from post.signaller.robot import Situation
from post.spec import DIRECTIONS, opposite
from post.systems import hours, routine
from post.systems.routine import step, then
from post.telephone import advice as telephone
from post.telephone import fallback
from post.views import Advice, Passage, Sighting

_IDLE_S, _IDLE_REAL_S = 120, 20


class Signaller:
    """With levers and push buttons, unless a system says otherwise."""

    def __init__(self, at: Situation) -> None:
        self.at = at

    def advise(self) -> Iterator[Advice]:
        """Lazily, since a robot stops at the first step that works."""
        at = self.at
        worked = [d for d in DIRECTIONS if not at.says(Fact.SWITCHED_OUT, d)]
        yield from fallback.hand_over(at)
        for d in worked:
            if at.notebook.to_announce:
                yield from self._protect(d)
            if len(at.sightings) > 1:
                yield from routine.warn_follower(at, d)
            if at.notebook.to_release:
                yield from self._release(d)
        for d in worked:
            if at.spec.has_siding:
                yield from routine.work_siding(at, d)
            yield from self._signal(d)
        yield from telephone.business(at)
        yield from self.hush()
        if at.spec.closed:
            for d in worked if hours.is_closing_time(at) else ():
                yield from self._switch_out(d)
            yield from hours.keep(at)
        for d in worked if at.sightings else ():
            yield from fallback.suspect(at, d)
        yield from telephone.waiting(at)
        for d in worked if at.for_a_person else ():
            yield from self._waiting(d)

    def hush(self) -> Iterator[Advice]:
        return routine.hush(self.at)

    def close(self, d: int, why: Phrase) -> Iterator[Advice]:
        if self.at.spec.departs(d):
            yield step("close", d, then(why, phrase("Put the signal lever back.")))
        else:
            yield step("close", d, then(why, phrase("Put the home signal lever back.")))

    def open(self, d: int, text: Phrase) -> Iterator[Advice]:
        yield step("open", d, text)

    def finish_opening(self, d: int) -> Iterator[Advice]:
        yield step("open-distant", d, phrase("Open the distant as well."))

    def start(self, d: int, train: Sighting) -> Iterator[Advice]:
        """For a train at a signal that rests closed, with the section ahead clear."""
        return self.open(d, phrase("Open the signal for train {train}.", train=train.train))

    def going_by(self, d: int, train: str) -> Iterator[Advice]:
        """What can be done before its tail is past."""
        return iter(())

    def cover(self, d: int, train: str) -> Iterator[Advice]:
        """Close the signal behind a train, and announce it."""
        if self.at.says(Fact.LEVER_PULLED, d):
            yield from self.close(d, phrase("Train {train} has gone by.", train=train))
        else:
            yield step(
                "announce", d, phrase("Announce train {train} to the post ahead.", train=train)
            )

    def release(self, d: int, last: Passage) -> Iterator[Advice]:
        if last.aside:
            yield step(
                "garage",
                d,
                phrase("Train {train} is in the siding. Use the garage release.", train=last.train),
            )
        else:
            yield step(
                "release",
                d,
                phrase("Train {train} has left the section. Release it.", train=last.train),
            )

    def tidy(self, d: int) -> Iterator[Advice]:
        """What is left to put back once the lever of an idle signal is."""
        return iter(())

    def is_idle(self, d: int) -> bool:
        """The signal rests closed, and there is no reason to have it open."""
        at = self.at
        wanted = at.spec.rests_open or at.trains(d)
        return not (wanted or (hours.is_closing_time(at) and not at.spec.single))

    def _protect(self, d: int) -> Iterator[Advice]:
        if gone := self.at.unannounced(d):
            at = self.at
            # With the lever back before the treadle has blocked the post, a test would be answered.
            unblocked = (
                at.spec.single
                and at.spec.blocked_by_treadle
                and at.passing(d)
                and at.says(Fact.SIGNAL_OPEN, d)
            )
            yield from (self.going_by if at.awaits_tail(d) or unblocked else self.cover)(
                d, gone[-1]
            )

    def _release(self, d: int) -> Iterator[Advice]:
        at = self.at
        cleared = [p for p in at.notebook.to_release if p.direction == d]
        if not cleared or any(each.in_section for each in at.trains(d)):
            return
        if not at.spec.departs(d) and at.says(Fact.LEVER_PULLED, d):
            yield from self.close(d, phrase("Train {train} is in.", train=cleared[-1].train))
        elif not all(p.complete for p in cleared):
            yield Advice(phrase("A train came without its tail lamp. Do not release the section."))
        elif at.is_announced(d):
            yield from self.release(d, cleared[-1])

    def _signal(self, d: int) -> Iterator[Advice]:
        at, spec = self.at, self.at.spec
        train, ahead, behind = at.wanting(d), at.ends.ahead(d), at.ends.behind(d)
        by_telephone = ahead is not None and ahead.governed
        if not by_telephone and at.unannounced(d):
            return
        pulled = at.says(Fact.LEVER_PULLED, d)
        expected = at.is_announced(d) or (behind is not None and behind.by_telephone)
        # A train let over the treadle before its announcement could never be released.
        early = train is not None and train.in_section and not (expected or train.wrong_line)
        if train and early and spec.kind != "station" and not spec.short_section:
            if pulled and train.place == "approaching":
                yield step(
                    "close",
                    d,
                    phrase("Train {train} is not announced. Stop it here.", train=train.train),
                )
            return
        other = at.ends.ahead(d, wrong_line=True)
        if by_telephone or (train and other and telephone.runs_wrong(at, other, train)):
            yield from telephone.send_on(at, d)
        elif pulled:
            if at.denies(Fact.SIGNAL_OPEN, d) and not at.passing(d):
                yield from self.close(d, phrase("The signal has closed by itself."))
            elif self.is_idle(d):
                due = at.notebook.pulled.get(d, 0.0) + at.patience(_IDLE_S, _IDLE_REAL_S)
                yield from at.at(due, self.close(d, phrase("No train needs the signal.")))
            elif at.says(Fact.SIGNAL_OPEN, d) and at.shows("distant-lever", d) == "normal":
                yield from () if routine.misleads(at, d) else self.finish_opening(d)
        elif self.is_idle(d):
            yield from self.tidy(d)
        elif not spec.departs(d):
            if train:
                yield from self.open(
                    d, phrase("Train {train} is coming. Open the home signal.", train=train.train)
                )
        elif not at.denies(Fact.AHEAD_BLOCKED, d):
            return
        elif spec.rests_open:
            yield from self.open(d, phrase("The section ahead is clear. Open the signal again."))
        elif train and at.gives_way(train):
            yield Advice(telephone.GIVING_WAY)
        elif train and not (spec.single and at.is_announced(opposite(d))):
            yield from self.start(d, train)

    def _switch_out(self, d: int) -> Iterator[Advice]:
        at, text = self.at, phrase("It is time to close the post.")
        if at.trains(d) or at.is_announced(d) or any(end.governed for end in at.ends):
            return
        if not at.spec.single and at.denies(Fact.LEVER_PULLED, d):
            yield from self.open(d, then(text, phrase("Open the signal.")))
        yield step("switch-out", d, then(text, phrase("Switch it out.")))

    def _waiting(self, d: int) -> Iterator[Advice]:
        at, train = self.at, self.at.wanting(d)
        if train and at.says(Fact.SIGNAL_OPEN, d):
            yield Advice(
                phrase(
                    "The signal is open for train {train}. Wait for it to go by.", train=train.train
                )
            )
        elif train and at.says(Fact.AHEAD_BLOCKED, d):
            yield Advice(
                phrase(
                    "Train {train} must wait until the post ahead releases the section.",
                    train=train.train,
                )
            )
        elif train and train.in_section and not at.is_announced(d):
            yield Advice(
                phrase(
                    "Train {train} must wait until the post behind announces it.", train=train.train
                )
            )
        elif passing := at.passing(d):
            yield Advice(
                phrase("Train {train} is going by. Watch for its tail lamp.", train=passing.train)
            )
        elif at.is_announced(d):
            yield Advice(
                phrase("A train is announced in direction {direction}. Wait for it.", direction=d)
            )
        elif at.says(Fact.AHEAD_BLOCKED, d):
            yield Advice(
                phrase(
                    "The post ahead in direction {direction} "
                    "will release the section behind the train.",
                    direction=d,
                )
            )
