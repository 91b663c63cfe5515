"""A recording read back and checked, so that whatever shows it can trust it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from line.plan.model import Plan
from line.plan.reader import read_plan
from line.plan.table import LaterFormat
from line.record.booked import BookedRun
from line.record.checks import LONGEST_MS, Checks, check
from line.record.frames import FORMAT, KIND, Frame, Header, Label
from line.record.trains import TrainReader
from line.textfile import read_text
from line.world.views import WorldView
from post.phrases import phrase, term
from post.views import Event, PostView
from post.words import BadInput

MOST_BYTES = 200_000_000
View = TypeVar("View", PostView, WorldView)


class Trouble(NamedTuple):
    target: str
    words: str


class Moment(NamedTuple):
    at: int
    what: Event | PostView | WorldView | Trouble


@dataclass(frozen=True)
class Recording:
    plan: Plan
    moments: list[Moment]
    """The first is a view of the world."""
    cut_short: bool
    timetable: tuple[BookedRun, ...] = ()
    """Empty in a recording of an earlier release."""


def load_recording(path: Path) -> Recording:
    first, *lines = read_text(path, MOST_BYTES).strip().split("\n")
    plan, timetable = _header(path, first)
    reader = _Reader(plan)
    decoder, cut_short = msgspec.json.Decoder(Frame), False
    for number, text in enumerate(lines, 2):
        try:
            if text.strip():
                reader.take(decoder.decode(text))
        except (msgspec.MsgspecError, BadInput, ValueError, RecursionError) as error:
            # A recorder that was killed may have written half of its last line.
            cut_short = number == len(lines) + 1 and type(error) is msgspec.DecodeError
            if not cut_short:
                raise BadInput(
                    phrase(
                        "{place}: is damaged: {cause}. Delete the lines from there on to keep what "
                        "came before.",
                        place=f"{path}:{number}",
                        cause=error.phrase if isinstance(error, BadInput) else str(error),
                    )
                ) from None
    if not reader.moments:
        raise BadInput(
            phrase("{file}: ends before anything was recorded. Record it again.", file=str(path))
        )
    return Recording(reader.plan, reader.moments, cut_short, timetable)


def _header(path: Path, header: str) -> tuple[Plan, tuple[BookedRun, ...]]:
    try:
        label = msgspec.json.decode(header, type=Label)
    except (msgspec.MsgspecError, RecursionError):
        label = Label("", 0)
    if label.kind != KIND:
        raise BadInput(
            phrase("{file}: is not a recording. Make one with --record.", file=str(path))
        )
    later = BadInput(
        phrase(
            "{file}: this recording is from a later release. Upgrade block-telegraph.",
            file=str(path),
        )
    )
    if label.format > FORMAT:
        raise later
    try:
        read = msgspec.json.decode(header, type=Header)
        Checks(plan := read_plan(read.line)).timetable(read.timetable)
        return plan, read.timetable
    except LaterFormat:
        raise later from None
    except msgspec.MsgspecError as error:
        raise BadInput(
            phrase(
                "{place}: is damaged: {cause}. Record it again.",
                place=f"{path}:1",
                cause=str(error),
            )
        ) from None
    except BadInput as error:
        raise BadInput(
            phrase("{place}: its line is damaged: {cause}", place=f"{path}:1", cause=error.phrase)
        ) from None


class _Reader:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.moments: list[Moment] = []
        self._checks = Checks(plan)
        self._views: dict[str, Any] = {}
        self._trains = TrainReader()

    def take(self, frame: Frame) -> None:
        name = frame.post
        check(0 <= frame.at <= LONGEST_MS, term("its time is out of range"))
        self._checks.source(name)
        if frame.event:
            self._checks.event(frame.event)
            self._add(frame.at, frame.event)
        if frame.changed:
            view = self._view(name, frame.changed)
            self._views[name] = view
            self._add(frame.at, view)
        if frame.trouble is not None:
            self._add(frame.at, Trouble(name, frame.trouble))

    def _add(self, at: int, what: Event | PostView | WorldView | Trouble) -> None:
        check(bool(self.moments) or isinstance(what, WorldView), term("the first view is missing"))
        self.moments.append(Moment(max(at, self.moments[-1].at if self.moments else 0), what))

    def _view(self, name: str, changed: dict[str, Any]) -> PostView | WorldView:
        earlier = self._views.get(name)
        fields = _laid_over(earlier, changed)
        if not name:
            if changed.keys() & {"trains", "booked", "due"}:
                fields["trains"] = self._trains.take(changed)
                changed = {**changed, "trains": ()}
            self._checks.world(world := msgspec.convert(fields, WorldView))
            return _sharing(world, earlier, changed)
        news = msgspec.convert(changed.get("lines", []), list[dict[str, Any]])
        before = earlier.lines if earlier else [None] * len(news)
        if news:
            check(len(news) == len(before), term("it is garbled"))
            fields["lines"] = list(map(_laid_over, before, news))
        view = self._checks.post(name, msgspec.convert(fields, PostView))
        view = replace(view, lines=tuple(map(_sharing, view.lines, before, news)))
        return _sharing(view, earlier, changed)


def _laid_over(earlier: Struct | None, changed: dict[str, Any]) -> dict[str, Any]:
    return {**(msgspec.structs.asdict(earlier) if earlier else {}), **changed}


def _sharing(view: View, earlier: View | None, changed: dict[str, Any]) -> View:
    """Fields that have not changed are shared with the view before, to spare memory."""
    same = [key for key in view.__struct_fields__ if earlier and key not in changed]
    return replace(view, **{key: getattr(earlier, key) for key in same})
