"""Writes what a driver shows to a file, as it happens, so that a crash loses at most a line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import msgspec
from msgspec.structs import replace

from line.driver import LINE, Driver
from line.plan.writer import line_file
from line.record.booked import booked_runs
from line.record.frames import FORMAT, KIND, Frame, Header
from line.record.tape import Tape
from line.record.trains import apart, changed_dues
from line.sim.simulation import Simulation
from line.world.views import TrainView, WorldView
from post.phrases import Phrase, phrase
from post.views import Event, PostView

_ALWAYS_CHANGING = {"time", "timing_ms"}
_LEAST_BETWEEN_S = 3


class Recorder:
    def __init__(self, driver: Driver, tape: Tape, complain: Callable[[Phrase], None]) -> None:
        self._driver, self._start = driver, driver.now()
        self._tape, self._complain = tape, complain
        self._views: dict[str, dict[str, Any]] = {}
        self._alike: object = None
        self._troubles: dict[str, str] = {}
        # A header with no views is no recording, so the two are written together.
        header = Header(KIND, FORMAT, line_file(driver.plan), booked_runs(driver.plan))
        opening = [header, *self._changes(last=False)]
        tape.begin(b"".join(map(_encoded, opening)))

    def hear(self, event: Event) -> None:
        self._write(Frame(self._at, event))

    def look(self, last: bool = False) -> None:
        for frame in self._changes(last):
            self._write(frame)

    def _changes(self, last: bool) -> Iterator[Frame]:
        driver = self._driver
        for name in (LINE, *driver.plan.names):
            view = driver.post(name) if name else self._world(last)
            if view is None and not name:
                continue
            fields = _fields(view) if view else {}
            changed, trouble = _changed(self._views.get(name, {}), fields), driver.trouble(name)
            news = None if trouble == self._troubles.get(name, "") else trouble
            if _is_news(changed) or news is not None or (last and not name):
                self._views[name], self._troubles[name] = fields, trouble
                yield Frame(self._at, None, name, changed, news)

    def _world(self, last: bool) -> WorldView | None:
        """Without the trains that arrived earlier; or None, if trains have only crept on."""
        world, before = self._driver.world(), self._views.get(LINE, {})
        known = (*before.get("trains", ()), *before.get("booked", ()))
        running = {t.number for t in known if t.stage != "arrived"}
        trains = tuple(t for t in world.trains if t.stage != "arrived" or t.number in running)
        stages = [(t.number, t.stage, t.at, t.past, t.cab, _whereabouts(t)) for t in trains]
        alike = stages, replace(world, time=0.0, trains=()), self._driver.trouble(LINE)
        if alike == self._alike and world.time < before["time"] + _LEAST_BETWEEN_S and not last:
            return None
        self._alike = alike
        return replace(world, trains=trains)

    @property
    def _at(self) -> int:
        return self._driver.now() - self._start

    def _write(self, frame: Frame) -> None:
        try:
            self._tape.add(_encoded(frame))
        except OSError as error:
            # A full disk must not stop the trains.
            self._complain(phrase("The recording ends here: {cause}.", cause=str(error.strerror)))


def _fields(view: PostView | WorldView) -> dict[str, Any]:
    fields = msgspec.structs.asdict(view)
    if isinstance(view, WorldView):
        fields |= apart(view.trains)
    if lines := fields.pop("lines", None):
        fields["lines"] = [_fields(each) for each in lines]
    return fields


def _changed(before: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    changed = {key: value for key, value in fields.items() if before.get(key, ...) != value}
    if "lines" in changed and "lines" in before:
        changed["lines"] = list(map(_changed, before["lines"], fields["lines"]))
    if "due" in changed:
        changed["due"] = changed_dues(before.get("due", {}), fields["due"])
    return changed


def _is_news(changed: dict[str, Any]) -> bool:
    own = changed.keys() - {*_ALWAYS_CHANGING, "lines"}
    return bool(own) or any(map(_is_news, changed.get("lines", ())))


def _whereabouts(train: TrainView) -> object:
    return train.network and replace(train.network, spans=())


def _encoded(item: object) -> bytes:
    return msgspec.json.encode(item, order="deterministic") + b"\n"


@contextmanager
def recording(driver: Driver, tape: Tape, complain: Callable[[Phrase], None]) -> Iterator[None]:
    if isinstance(driver, Simulation):
        driver.filmed = True
    recorder = Recorder(driver, tape, complain)
    driver.listeners.append(recorder.hear)
    driver.watchers.append(recorder.look)
    try:
        yield
    finally:
        driver.listeners.remove(recorder.hear)
        driver.watchers.remove(recorder.look)
        recorder.look(last=True)
