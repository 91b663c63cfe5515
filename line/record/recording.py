"""A recording read back and checked, so that whatever shows it can trust it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from line.plan.model import Plan
from line.plan.reader import read_plan
from line.plan.table import LaterFormat
from line.record.frames import FORMAT, KIND, Frame, Header, Label
from line.sentences import identified
from line.textfile import read_text
from line.world.views import WorldView
from post.box import Box
from post.phrases import Phrase, phrase, term
from post.signaller.book_indications import indication_words
from post.views import Event, PostView
from post.words import BadInput

MOST_BYTES = 200_000_000
_LONGEST_MS = 10 * 366 * 86_400_000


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


def load_recording(path: Path) -> Recording:
    first, *lines = read_text(path, MOST_BYTES).strip().split("\n")
    reader = _Reader(_plan(path, first))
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
    return Recording(reader.plan, reader.moments, cut_short)


def _plan(path: Path, header: str) -> Plan:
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
        return read_plan(msgspec.json.decode(header, type=Header).line)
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
        self._places = {name: place for place, name in enumerate(plan.names)}
        self._views: dict[str, Any] = {}
        self._rest: dict[str, tuple[dict[str, str], dict[str, list[str]]]] = {}

    def take(self, frame: Frame) -> None:
        name, event = frame.post, frame.event
        _check(0 <= frame.at <= _LONGEST_MS, term("its time is out of range"))
        _check(not name or name in self._places, term("it names an unknown post"))
        if event:
            _check(
                0 <= event.time < _LONGEST_MS and 0 <= event.ms <= 60_000, term("a time is wrong")
            )
            sided = event.kind in ("sent", "felt", "decoded", "telephone")
            _check(event.side in (1, 2) or not sided, term("a side is wrong"))
            garbled = event.kind == "indication" and not identified(event, self.plan.names).id
            _check(not garbled, term("it is garbled"))
            self._add(frame.at, event)
        if frame.changed:
            view = self._view(name, frame.changed)
            self._views[name] = view
            self._add(frame.at, view)
        if frame.trouble is not None:
            self._add(frame.at, Trouble(name, frame.trouble))

    def _add(self, at: int, what: Event | PostView | WorldView | Trouble) -> None:
        _check(bool(self.moments) or isinstance(what, WorldView), term("the first view is missing"))
        self.moments.append(Moment(max(at, self.moments[-1].at if self.moments else 0), what))

    def _view(self, name: str, changed: dict[str, Any]) -> PostView | WorldView:
        """Fields that have not changed are shared with the view before, to spare memory."""
        earlier = self._views.get(name)
        fields = {**(msgspec.structs.asdict(earlier) if earlier else {}), **changed}
        view = msgspec.convert(fields, PostView) if name else msgspec.convert(fields, WorldView)
        if isinstance(view, WorldView):
            self._check_world(view)
        else:
            view = self._checked_post(name, view)
        same = [key for key in view.__struct_fields__ if earlier and key not in changed]
        return replace(view, **{key: getattr(earlier, key) for key in same})

    def _check_world(self, world: WorldView) -> None:
        _check([post.name for post in world.posts] == self.plan.names, term("its posts are wrong"))
        _check(
            0 < world.clock <= 1000 and 0 <= world.time < _LONGEST_MS, term("its clock is wrong")
        )
        _check(all(0 <= each.time < _LONGEST_MS for each in world.hazards), term("a time is wrong"))
        for train in world.trains:
            known = all(not name or name in self._places for name in (train.at, train.past))
            sound = train.direction in (1, 2) and math.fabs(train.km) <= 20_000
            _check(
                known and sound and train.origin in self._places, term("a train is off the line")
            )

    def _checked_post(self, name: str, view: PostView) -> PostView:
        """An indicator that a later release has added shows what it shows at rest."""
        if name not in self._rest:
            box = Box(name, self.plan.specs[self._places[name]])
            self._rest[name] = box.view(0).indications, indication_words(box.apparatus.design)
        rest, words = self._rest[name]
        shown = {key: view.indications.get(key, word) for key, word in rest.items()}
        _check(
            all(word in words[key] for key, word in shown.items()), term("an indication is unknown")
        )
        up = self.plan.apparatus(self._places[name]).board.spellings(view.up)
        return replace(view, name=name, indications=shown, up=frozenset(up))


def _check(sound: bool, cause: str) -> None:
    """`cause` is a term, so that a sound file builds no phrases."""
    if not sound:
        raise BadInput(Phrase(cause))
