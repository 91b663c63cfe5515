"""Whether a recording's events and views fit its plan."""

import math

from msgspec.structs import replace

from line.plan.model import Plan
from line.posts import make_post
from line.sentences import identified
from line.world.views import TrainView, WorldView
from post.apparatus.design import Apparatus
from post.phrases import Phrase, term
from post.signaller.book_indications import indication_words
from post.spec import DIRECTIONS
from post.views import Event, PostView
from post.words import BadInput

LONGEST_MS = 10 * 366 * 86_400_000
_FURTHEST_KM, _FURTHEST_M = 20_000, 40_000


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
        self._lines = {line.name for line in plan.lines}
        self._rest: dict[str, PostView] = {}
        self._words: dict[int, dict[str, list[str]]] = {}

    def source(self, name: str) -> None:
        check(not name or name in self._places, term("it names an unknown post"))

    def event(self, event: Event) -> None:
        check(0 <= event.time < LONGEST_MS and 0 <= event.ms <= 60_000, term("a time is wrong"))
        if event.kind in ("sent", "felt", "decoded", "telephone"):
            cabin = self._cabins.get(event.source)
            sides = [port.side for port in cabin.ports] if cabin else DIRECTIONS
            check(event.side in sides, term("a side is wrong"))
        garbled = event.kind == "indication" and not identified(event, self._plan.names).id
        check(not garbled, term("it is garbled"))

    def world(self, world: WorldView) -> None:
        check([post.name for post in world.posts] == self._plan.names, term("its posts are wrong"))
        check(0 < world.clock <= 1000 and 0 <= world.time < LONGEST_MS, term("its clock is wrong"))
        check(all(0 <= each.time < LONGEST_MS for each in world.hazards), term("a time is wrong"))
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

    def _is_on_the_plan(self, train: TrainView) -> bool:
        posts = [train.origin, *filter(None, (train.at, train.past))]
        if not (
            all(each in self._places for each in posts) and math.fabs(train.km) <= _FURTHEST_KM
        ):
            return False
        if (where := train.network) is None:
            # Only a train that is on one of a network's lines has a direction there.
            return train.direction in DIRECTIONS or (bool(self._lines) and not train.direction)
        on_a_line = where.line in self._lines and train.direction in DIRECTIONS
        return (
            (on_a_line or (not where.line and train.direction in (0, *DIRECTIONS)))
            and (not where.station or where.station in self._cabins)
            and all(self._is_on_a_rail(*span) for span in where.spans)
        )

    def _is_on_a_rail(self, station: str, rail: int, *ends: float) -> bool:
        cabin = self._cabins.get(station)
        rails = len(cabin.station.layout.rails) if cabin else 0
        return 0 <= rail < rails and all(math.fabs(end) <= _FURTHEST_M for end in ends)
