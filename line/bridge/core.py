"""The bridge's logic, with no input or output of its own.

A person's press is an event: it is carried out while it is fresh, or never. What the track tells
is a fact: it waits, in order, until the line has confirmed it.
"""

from collections import deque
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import assert_never

from line.bridge import outputs
from line.bridge.blades import Blades
from line.bridge.conventions import Device
from line.bridge.debounce import Debouncer, Level
from line.bridge.entries import Action, Button, Detector, Feedback, Input, Lever, Output, Turnout
from line.bridge.mapfile import Map
from line.bridge.sight import Sight
from line.drill.conditions import Indication
from line.driver import LINE, Driver, Request
from post.phrases import Phrase, phrase, unphrased
from post.views import Outcome

BEAT_MS = 500
_MOST_WAITING = 2000
_CATCHING_UP_MS = 250


@dataclass(frozen=True, eq=False)
class Job:
    device: Device
    request: Request
    expires: int | None = None
    """None for a fact, which never does."""


class Bridge:
    """Takes the levels of contacts and the time. Gives jobs for the line, and what to show."""

    def __init__(self, wiring: Map, driver: Driver, now: int) -> None:
        self.map, self.sight = wiring, Sight(driver)
        self.timing = driver.plan.timing
        self.jobs: dict[str, deque[Job]] = {name: deque() for name in (LINE, *driver.plan.names)}
        """By receiver, so that a lost post holds up no other. The first is the one in hand."""
        self.notices: list[Phrase] = []
        self._contacts = {device: self._debouncer(each) for device, each in wiring.inputs.items()}
        self._blades = Blades(e for _, e in self._inputs() if isinstance(e, Feedback))
        self._held: set[tuple[Device, Button]] = set()
        self._standing: dict[Hashable, Job] = {}
        """The last word on each track circuit and set of blades."""
        self._detecting: set[tuple[Device, Detector]] = set()
        self._unheard = {
            (d, e) for d, e in self._inputs() if isinstance(e, Detector) and e.standing
        }
        self._pulled: set[tuple[Device, Lever]] = set()
        self._overdue: set[Job] = set()
        """Facts from a time when their receiver, or the bridge, was away."""
        self._wary_until: dict[str, int] = {}
        """By receiver: until its signals have had time to answer an overdue fact."""
        self._astray: dict[Device, Indication] = {}
        self._used = self._receivers()
        self._heard: dict[str, bool] = {}
        self._now, self._asleep_until = now, now
        self.advance(now)

    def feel(self, device: Device, level: Level, now: int) -> None:
        self.advance(now)
        late = level.late or now < self._asleep_until
        self._contacts[device].feel(level._replace(late=late))
        self.advance(now)

    def turnout_lies(self, device: Device, thrown: bool | None) -> None:
        turnout = self.map.outputs[device]
        assert isinstance(turnout, Turnout)
        if turnout.points and (told := self._blades.by_turnout(turnout.points, thrown)):
            self._state(device, turnout.points, told)

    def let_go(self, kind: str | None = None) -> None:
        """Of every held button, or those of one table, since their release may never be heard."""
        for device, button in [each for each in self._held if kind in (None, each[0].kind)]:
            self._button(device, button, Level(False, self._now))

    @property
    def deadline(self) -> int:
        due = (each.deadline for each in self._contacts.values())
        return min([(self._now // BEAT_MS + 1) * BEAT_MS, *(at for at in due if at is not None)])

    def advance(self, now: int) -> None:
        if now - self._now > BEAT_MS + self.timing.fresh_ms:
            # What comes just after a sleep has lain in some buffer all that time.
            self._asleep_until = now + _CATCHING_UP_MS
        self._now = now
        self._notice_losses()
        due = [(at, d) for d, each in self._contacts.items() if (at := each.deadline) is not None]
        for _, device in sorted(due):
            if level := self._contacts[device].take(now):
                for entry in self.map.inputs[device]:
                    self._act(device, entry, level)
                if level.retained:
                    self._mark_overdue(*self.jobs)
        self._compare_levers()

    def next_job(self, target: str, now: int) -> Job | None:
        """Call `finish` with it before asking for another."""
        jobs, heard = self.jobs[target], self.sight.hears(target)
        while jobs and jobs[0].expires is not None and (jobs[0].expires <= now or not heard):
            self._drop(jobs.popleft().device)
        return jobs[0] if jobs and heard else None

    def finish(self, job: Job, outcome: Outcome | None) -> None:
        """With no outcome, it was not confirmed. Only a fact is tried again."""
        if outcome is None and job.expires is None:
            return
        self.jobs[job.request.target].popleft()
        if job in self._overdue and outcome and outcome.status == "done":
            self._wary_until[job.request.target] = self._now + self.timing.fresh_ms
        self._overdue.discard(job)
        if outcome is None:
            self._tell(job.device, phrase("was not confirmed, and will not be tried again."))
        elif outcome.status in ("refused", "invalid"):
            self._tell(job.device, outcome.phrase or unphrased(outcome.text))

    def shown(self, deaf: bool = False) -> dict[Device, str | None]:
        """While it is `deaf` to the track, it must not show that the track is clear."""
        beat = self.sight.hears(LINE) and self._now // BEAT_MS % 2 == 0
        astray = set(self._astray.values())
        behind = {job.request.target for job in self._overdue}
        behind |= {target for target, until in self._wary_until.items() if until > self._now}

        def word(output: Output) -> str | None:
            doubted = deaf or (behind and not behind.isdisjoint([LINE, *outputs.posts_of(output)]))
            if doubted and outputs.is_signal(output):
                return outputs.at_rest(output)
            return outputs.shown(output, self.sight, astray, beat)

        return {device: word(output) for device, output in self.map.outputs.items()}

    def _inputs(self) -> Iterator[tuple[Device, Input]]:
        return ((device, each) for device, found in self.map.inputs.items() for each in found)

    def _debouncer(self, entries: tuple[Input, ...]) -> Debouncer:
        """A press counts at its first touch. A train is gone only after the gaps between axles."""
        file, kinds = self.map.file, set(map(type, entries))
        make = file.debounce_ms if kinds & {Lever, Feedback} else 0
        return Debouncer(make, max(file.debounce_ms, file.clear_ms * (Detector in kinds)))

    def _receivers(self) -> list[str]:
        posts = [e.hold.target for _, e in self._inputs() if isinstance(e, Button)]
        posts += [e.over.post for _, e in self._inputs() if isinstance(e, Lever)]
        for output in self.map.outputs.values():
            posts += outputs.posts_of(output)
        return list(dict.fromkeys([LINE, *posts]))

    def _notice_losses(self) -> None:
        for target in self._used:
            heard, before = self.sight.hears(target), self._heard.get(target)
            if heard == before:
                continue
            self._heard[target] = heard
            who = target or phrase("the line")
            if heard:
                self._greet(target)
            if target and not self._heard[LINE]:
                continue
            if not heard:
                self.notices.append(phrase("{who} is lost: its signals show danger.", who=who))
            elif before is not None:
                self.notices.append(phrase("{who} is heard.", who=who))

    def _greet(self, target: str) -> None:
        """A line may have started afresh, and a post may hold a button for a bridge that died."""
        if target == LINE:
            jobs = self.jobs[LINE]
            jobs.extend([job for job in self._standing.values() if job not in jobs])
        self._mark_overdue(target)
        buttons = [(d, e) for d, e in self._inputs() if isinstance(e, Button)]
        for device, button in (each for each in buttons if each not in self._held):
            if button.hold.target == target and self.sight.holds(button.pressed):
                self._queue(Job(device, button.let_go))

    def _mark_overdue(self, *targets: str) -> None:
        self._overdue |= {job for each in targets for job in self.jobs[each] if job.expires is None}

    def _act(self, device: Device, entry: Input, level: Level) -> None:
        match entry:
            case Action(requests):
                for request in requests if level.active else ():
                    self._press(device, request, level)
            case Button():
                self._button(device, entry, level)
            case Lever():
                self._lever(device, entry, level)
            case Detector():
                self._detect(device, entry, level)
            case Feedback():
                self._state(device, entry.points, self._blades.by_contact(entry, level.active))
            case _:
                assert_never(entry)

    def _press(self, device: Device, request: Request, level: Level) -> bool:
        if level.retained:
            return False
        if level.late or not self.sight.hears(request.target):
            self._drop(device)
            return False
        return self._queue(Job(device, request, level.at + self.timing.flight_ms))

    def _button(self, device: Device, button: Button, level: Level) -> None:
        if level.active and self._press(device, button.hold, level):
            self._held.add((device, button))
        elif not level.active and (device, button) in self._held:
            self._held.remove((device, button))
            self.jobs[button.let_go.target].append(Job(device, button.let_go))

    def _lever(self, device: Device, lever: Lever, level: Level) -> None:
        """It is never too late to put a signal back, so that is a fact and not a press."""
        if level.active is None:
            return
        post, moved = lever.over.post, not level.retained or (device, lever) in self._pulled
        (self._pulled.add if level.active else self._pulled.discard)((device, lever))
        if self.sight.holds(lever.over) == level.active and not self.jobs[post]:
            return
        if level.active or not lever.of_a_signal:
            self._press(device, lever.pull if level.active else lever.restore, level)
        elif moved:
            self._queue(Job(device, lever.restore))

    def _detect(self, device: Device, detector: Detector, level: Level) -> None:
        """A section in doubt is occupied. A treadle in doubt proves neither coming nor going."""
        on = level.active is not False
        if not detector.standing and on and (level.active is None or level.retained):
            return
        (self._detecting.add if on else self._detecting.discard)((device, detector))
        # Several sensors may watch one section, which is clear only when they all are.
        self._unheard.discard((device, detector))
        occupied = any(each == detector for _, each in self._detecting)
        if not occupied and any(each == detector for _, each in self._unheard):
            return
        told = detector.on if occupied else detector.off
        if detector.standing:
            self._state(device, detector, told)
        else:
            self._queue(Job(device, told))

    def _state(self, device: Device, subject: Hashable, request: Request) -> None:
        self._standing[subject] = job = Job(device, request)
        self._queue(job)

    def _queue(self, job: Job) -> bool:
        jobs = self.jobs[job.request.target]
        if len(jobs) >= _MOST_WAITING:
            self._drop(job.device)
            return False
        jobs.append(job)
        return True

    def _compare_levers(self) -> None:
        for device, lever in self._inputs():
            if not isinstance(lever, Lever) or self.jobs[lever.over.post]:
                continue
            level, over = self._contacts[device].settled, self.sight.holds(lever.over)
            if level is None or over is None or (level.active != over) == (device in self._astray):
                continue
            if self._astray.pop(device, None):
                self._tell(device, phrase("the lever is in step again."))
            else:
                self._astray[device] = lever.over
                self._tell(device, phrase("the lever is out of step, and does nothing. Move it."))

    def _drop(self, device: Device) -> None:
        self._tell(device, phrase("could not be carried out in time, so nothing was done."))

    def _tell(self, device: Device, what: Phrase) -> None:
        self.notices.append(phrase("{where}: {what}", where=str(device), what=what))
