"""Whether a recording's events and views fit its plan."""

import math

from msgspec.structs import replace

from line.plan.model import Plan
from line.posts import make_post
from line.record.booked import BookedRun
from line.sentences import identified
from line.world.events import COMES_BY, LEAVES_BY
from line.world.views import Due, TrainView, WorldView
from post.apparatus.design import Apparatus
from post.cabin.desk import DESK_WORDS
from post.cabin.permit_words import WORKED_ON
from post.cabin.slot_words import ANSWERS
from post.events import SLOT_ANSWERS, SLOT_CALLS, SLOT_HEARS_ANSWER, SLOT_IS_CALLED
from post.phrases import Phrase, term
from post.signaller.book_indications import indication_words
from post.signaller.station_papers import DeskView
from post.spec import DIRECTIONS
from post.station.station import Station, station_of
from post.views import Event, PostView
from post.words import BadInput

LONGEST_MS = 10 * 366 * 86_400_000
_FURTHEST_KM, _FURTHEST_M = 20_000, 40_000
_BETWEEN_CABINS = {e.id for e in (SLOT_CALLS, SLOT_IS_CALLED, SLOT_ANSWERS, SLOT_HEARS_ANSWER)}


def check(sound: bool, cause: str) -> None:
    """`cause` is a term, so that a sound file builds no phrases."""
    if not sound:
        raise BadInput(Phrase(cause))


class Checks:
    """Each raises BadInput for what no screen, report or export could show."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._places = {name: place for place, name in enumerate(plan.names)}
        self._cabins = {n: cabin for n, at in self._places.items() if (cabin := plan.cabin(at))}
        self._stations = {each.name: station_of(each) for each in plan.stations}
        self._lines = {line.name for line in plan.lines}
        self._dues: dict[str, tuple[Due, ...]] = {}
        self._rest: dict[str, PostView] = {}
        self._words: dict[int, dict[str, list[str]]] = {}

    def source(self, name: str) -> None:
        check(not name or name in self._places, term("it names an unknown post"))

    def timetable(self, runs: tuple[BookedRun, ...]) -> None:
        for run in runs:
            for leg in run.legs:
                on_a_line = leg.line in (self._lines or {""}) and leg.direction in DIRECTIONS
                near = all(math.fabs(each.km) <= _FURTHEST_KM for each in leg.places)
                check(on_a_line and near and bool(leg.places), term("a train is off the line"))
            times = (time for at in run.places for time in (at.arrives, at.departs, at.dwell))
            check(all(map(_is_a_time, times)), term("a time is wrong"))

    def event(self, event: Event) -> None:
        check(0 <= event.time < LONGEST_MS and 0 <= event.ms <= 60_000, term("a time is wrong"))
        if event.id in _BETWEEN_CABINS:
            unwired = event.kind == "telephone" and not event.side
            check(unwired and event.source in self._cabins, term("a side is wrong"))
        elif event.kind in ("sent", "felt", "decoded", "telephone"):
            cabin = self._cabins.get(event.source)
            sides = [port.side for port in cabin.ports] if cabin else DIRECTIONS
            check(event.side in sides, term("a side is wrong"))
        if event.id in (COMES_BY.id, LEAVES_BY.id):
            whole = {"train", "post", "late"} <= event.args.keys()
            check(whole and _is_a_time(event.args["late"]), term("it is garbled"))
        garbled = event.kind == "indication" and not identified(event, self._plan.names).id
        check(not garbled, term("it is garbled"))

    def world(self, world: WorldView) -> None:
        check([post.name for post in world.posts] == self._plan.names, term("its posts are wrong"))
        check(0 < world.clock <= 1000 and 0 <= world.time < LONGEST_MS, term("its clock is wrong"))
        check(all(0 <= each.time < LONGEST_MS for each in world.hazards), term("a time is wrong"))
        dues = (due for t in world.trains for due in self._unchecked(t))
        check(all(_is_a_time(d.time) and _is_a_time(d.late) for d in dues), term("a time is wrong"))
        check(all(_is_a_time(t.late) for t in world.trains), term("a time is wrong"))
        check(all(map(self._is_on_the_plan, world.trains)), term("a train is off the line"))

    def post(self, name: str, view: PostView) -> PostView:
        """The view as today's apparatus would show it."""
        if name not in self._rest:
            self._rest[name] = make_post(self._plan, name).view(0)
        rest, cabin = self._rest[name], self._cabins.get(name)
        same_lines = [each.name for each in view.lines] == [each.name for each in rest.lines]
        check(same_lines, term("it is garbled"))
        lines = tuple(
            self._shown(port.apparatus, view.lines[place], rest.lines[place])
            for place, port in enumerate(cabin.ports if cabin else ())
        )
        rails = len(cabin.station.layout.rails) if cabin else 0
        covered = (rail for each in view.movements for rail in each.rails)
        check(all(0 <= rail < rails for rail in covered), term("a train is off the line"))
        if view.desk:
            check(cabin is not None and _fits(view.desk, cabin.station), term("it is garbled"))
        own = self._shown(self._plan.apparatus(self._places[name]), view, rest)
        return replace(own, name=name, lines=lines)

    def _shown(self, apparatus: Apparatus, view: PostView, rest: PostView) -> PostView:
        """An indicator that a later release has added shows what it shows at rest."""
        if (words := self._words.get(id(apparatus))) is None:
            words = self._words[id(apparatus)] = indication_words(apparatus.design)
        shown = {key: view.indications.get(key, word) for key, word in rest.indications.items()}
        known = all(word in words[key] for key, word in shown.items())
        check(known, term("an indication is unknown"))
        return replace(view, indications=shown, up=frozenset(apparatus.board.spellings(view.up)))

    def _unchecked(self, train: TrainView) -> tuple[Due, ...]:
        """A day's views share nearly all of these."""
        before, self._dues[train.number] = self._dues.get(train.number), train.due
        return () if before is train.due else train.due

    def _is_on_the_plan(self, train: TrainView) -> bool:
        posts = [train.origin, *filter(None, (train.at, train.past))]
        if not (
            all(each in self._plan.places for each in posts) and math.fabs(train.km) <= _FURTHEST_KM
        ):
            return False
        if (where := train.network) is None:
            # Only a train that is on one of a network's lines has a direction there.
            return train.direction in DIRECTIONS or (bool(self._lines) and not train.direction)
        on_a_line = where.line in self._lines and train.direction in DIRECTIONS
        return (
            (on_a_line or (not where.line and train.direction in (0, *DIRECTIONS)))
            and (not where.station or where.station in self._stations)
            and all(self._is_on_a_rail(*span) for span in where.spans)
        )

    def _is_on_a_rail(self, station: str, rail: int, *ends: float) -> bool:
        rails = len(self._stations[station].layout.rails) if station in self._stations else 0
        return 0 <= rail < rails and all(math.fabs(end) <= _FURTHEST_M for end in ends)


def _is_a_time(seconds: object) -> bool:
    return isinstance(seconds, int | float) and abs(seconds) < LONGEST_MS / 1000


def _fits(desk: DeskView, station: Station) -> bool:
    """It names only what the station has, in words that a panel knows."""
    speeches, cabins = (*desk.calling, *desk.ringing), range(len(station.plan.cabin_names))
    calls = [each.call for each in speeches if each.call]
    routes = [*(each.route for each in desk.claims), *(each.route for each in calls)]
    return (
        all(r in station.routes and station.cabin in station.routes[r].cabins for r in routes)
        and all(each.speaker in cabins and each.listener in cabins for each in speeches)
        and all(each.code in ANSWERS for each in calls)
        and all(p.part in WORKED_ON and p.stage in DESK_WORDS["permit"][:-1] for p in desk.permits)
        and all(mark in DESK_WORDS["mark"][:-1] for mark in desk.marks.values())
        and all(flag in DESK_WORDS["flag"][:-1] for flag in desk.flags.values())
    )
