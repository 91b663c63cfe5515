"""The whole import: read, tidy, lay out the line, check it with the real reader, and try it."""

import asyncio
from pathlib import Path
from typing import NamedTuple

from line.importing import layout, running, writing
from line.importing.graph import runs_of
from line.importing.sources import Choice, naming, read_source
from line.importing.tidying import tidy
from line.importing.timetable import Notes, Progress, Timetable, check_size, some, too_much
from line.importing.trial import try_out
from line.plan.model import Plan
from line.plan.reader import TRACKS, read_plan
from line.plan.trains import can_end_at
from line.textfile import MOST_BYTES
from post.phrases import phrase
from post.systems import SYSTEMS
from post.words import BadInput, pick

_HEADING_BYTES = 30_000
_MODEL_POSTS = 'post = [{name="A", km=0}, {name="B", km=5, kind="station"}, {name="C", km=9}]'


class Imported(NamedTuple):
    text: str
    plan: Plan
    notes: Notes


def import_timetable(
    path: Path,
    choice: Choice,
    track: str = "double",
    system: str = "bmu-coded",
    *,
    words: writing.Words = str,
    progress: Progress = lambda doing, share: None,
    trial: bool | None = None,
) -> Imported:
    """Raises BadInput. It writes nothing. With `trial` None, a long day is tried in part."""
    track, system = pick(track, TRACKS, phrase("track")), pick(system, SYSTEMS, phrase("system"))
    # The reader says at once if that system was never used on that track.
    model = read_plan(f'track = "{track}"\nsystem = "{system}"\n{_MODEL_POSTS}')
    single = model.single
    timetable = read_source(path, choice, progress)
    with naming(path):
        calls = sum(len(trip.visits) for trip in timetable.trips)
        check_size(len(timetable.places), len(timetable.trips), calls)
        progress(phrase("Laying out the line"), 0.0)
        tidy(timetable)
        if not can_end_at(model, 1, 0.0):
            _check_through(timetable, system)
        running.find_passing(timetable)
        layout.choose_kinds(timetable, single)
        line, meeting = layout.add_posts(timetable, single)
        running.choose_speeds(timetable, meeting)
        body = writing.body(timetable, line, track, system, words)
        if len(body.encode()) > MOST_BYTES - _HEADING_BYTES:
            raise too_much()
        plan = _checked(body)
    if trial is not False:
        timetable.notes.timing += asyncio.run(try_out(plan, progress, bool(trial)))
    text = writing.heading(timetable, words) + body
    with naming(path):
        if len(text.encode()) > MOST_BYTES:
            raise too_much()
        return Imported(text, _checked(text), timetable.notes)


def _check_through(timetable: Timetable, system: str) -> None:
    ends = (0, len(timetable.places) - 1)
    if short := [
        t.number for t in timetable.trips if any(r[-1].place not in ends for r in runs_of(t))
    ]:
        said = phrase(
            "on {system} a train can end only at a terminal, which these do not: {trains}. Choose "
            "another --system.",
            system=system,
            trains=some(short),
        )
        raise BadInput(said)


def _checked(text: str) -> Plan:
    try:
        return read_plan(text)
    except BadInput as error:
        said = phrase("makes a line that cannot be loaded: {error}", error=error.phrase)
        raise BadInput(said) from None
