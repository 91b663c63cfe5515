"""What a train's driver decides, from the signals and trains in view. Nothing here moves one."""

import math

from msgspec import Struct

from line.plan.model import Plan
from line.plan.track import Stand
from line.track.graph import Graph
from line.world.lineside import Lineside
from line.world.trains import works
from line.world.trains.cab import FOG_SIGHT_M, Cab
from line.world.trains.lookout import Lookout
from line.world.trains.train import Train
from line.world.trains.turns import Turns
from line.world.trains.watch import Watch
from post.spec import opposite
from post.views import Order

_KEEPS_BACK_M = 20.0
_LOOKS_AGAIN_S = 5.0
_NEAR_ENOUGH_M = 2.0
_READS_THE_BOARD_S = 30.0
_HELD_ON_THE_WRONG_LINE_S = 900.0


class Intent(Struct, frozen=True):
    target: float
    """Where to stop; infinite to run on."""
    calls: bool
    """The stop is a booked one."""
    review: float
    """When to think again, even if nothing has changed."""
    queues: bool = False
    """The stop is not at a signal: it is short of another train, an obstacle or a flag."""
    halt: str = ""
    """The one at which the stop is."""


class Driving:
    def __init__(
        self, plan: Plan, graph: Graph, lineside: Lineside, turns: Turns, watch: Watch, cab: Cab
    ) -> None:
        self._cab = cab
        self._plan, self._lineside, self._turns, self._watch = plan, lineside, turns, watch
        self._graph = graph
        self.lookout = Lookout(plan, cab.conditions, self._track_at)

    def stand(self, train: Train) -> Stand:
        return self._graph.stands[train.next_post, train.direction]

    def intent(self, train: Train, time: float) -> Intent:
        """For a train on the running line. Its driver heeds a signal from the distant on."""
        intent = self._by_the_signals(train, time)
        if train.heeds and (stop := self.lookout.stop(train)) < intent.target:
            intent = Intent(stop, intent.calls, intent.review, queues=True)
        if not train.at_sight:
            return intent
        short = self._watch.obstacle(train, time) - _KEEPS_BACK_M
        return Intent(
            min(intent.target, short),
            intent.calls,
            min(intent.review, time + _LOOKS_AGAIN_S) if short < math.inf else intent.review,
            intent.queues or short < intent.target,
        )

    def order(self, train: Train) -> str:
        """What lets the train past its next signal, whatever that shows."""
        post = train.next_post
        orders = self._lineside.posts[post].report.orders if self._lineside.heard[post] else ()
        kinds = ("wrong-line", "at-sight", "verbal") if orders else ()
        return next((kind for kind in kinds if Order(kind, train.number) in orders), "")

    def _track_at(self, train: Train, position: float) -> int:
        """The track that it will be on there, as far as its driver knows."""
        post, d = train.next_post, train.direction
        keeps_to_it = train.is_trip or works.is_out(train) or self._plan.specs[post].kind == "plain"
        if keeps_to_it or position < self.stand(train).signal:
            return train.rails
        stranded = train.wrong_line and self.is_plain_line(train, post)
        return opposite(d) if stranded or self.order(train) == "wrong-line" else d

    def _by_the_signals(self, train: Train, time: float) -> Intent:
        if works.is_out(train):
            return Intent(works.destination(self._plan, self._graph, train), False, math.inf)
        if self._plan.posts[train.next_post].in_cabin:
            # A station's signals are its own affair, and none faces the wrong line.
            return Intent(self._graph.length if train.wrong_line else math.inf, False, math.inf)
        stand, watching = self.stand(train), bool(train.place)
        fog, review = self._cab.conditions.fog, math.inf
        blind = fog and stand.signal - train.s > FOG_SIGHT_M + _NEAR_ENOUGH_M
        if blind and watching:
            review = time + (stand.signal - train.s - FOG_SIGHT_M) / train.top_speed
        clear_from = self.clear_from(train, time) if watching and not blind else -math.inf
        wary = train.caution and (blind or not fog) and not self.order(train)
        booked = self._plan.names[stand.post] in train.plan.stops
        # The siding is out of reach from the wrong line, so a train that ends here just stops.
        booked |= train.wrong_line and self._plan.names[stand.post] == train.plan.to
        calls = watching and booked and train.served != train.next_post
        held = clear_from > time
        stops = calls or held or train.aside or wary
        return Intent(
            stand.signal if stops else math.inf,
            calls,
            clear_from if held else review,
        )

    def clear_from(self, train: Train, time: float) -> float:
        """From when the next signal lets this train by, as things stand."""
        post, d = train.next_post, train.direction
        if self.order(train):
            return -math.inf
        # On the wrong line the fixed signals count only where a crossover leads back to them.
        if train.wrong_line and self.is_plain_line(train, post):
            return -math.inf
        if train.wrong_line and self._plan.specs[post].kind == "plain":
            return math.inf
        if not self._lineside.is_open(post, "signal", d):
            return -math.inf if train.overruns else self.waited_by(train, time)
        return self.open_from(train, post)

    def drawn_in_at(self, train: Train) -> float:
        """When a station takes a train that is held on the wrong line into its yard (ours).

        Two such trains, one on each track, could otherwise bar each other's way for ever.
        """
        if train.wrong_line and train.stood is not None and train.place == "standing":
            post = train.next_post
            if self._plan.specs[post].has_siding and not self.is_plain_line(train, post):
                return train.stood + _HELD_ON_THE_WRONG_LINE_S
        return math.inf

    def is_plain_line(self, train: Train, post: int) -> bool:
        """Nobody at this post works the track that the train is on."""
        lineside = self._lineside
        board = lineside.shows(post, "board", train.direction)
        return board or not lineside.in_service(post, train.rails)

    def open_from(self, train: Train, post: int) -> float:
        """From when an opening of the signal is this train's, and not another's."""
        d = train.direction
        if self._lineside.is_plain_line(post, d):
            return math.inf if train.stage == "yard" or train.wrong_line else -math.inf
        if not self._turns.is_first(train, post) or self._turns.is_in_use(post, d):
            return math.inf
        if train.stage == "yard" and self._turns.would_close_one_behind(post, d):
            return math.inf
        return self._lineside.usable_from(post, d)

    def waited_by(self, train: Train, time: float) -> float:
        """When its driver may pass the closed signal: on a closed post's board, or by the block."""
        post, d = train.next_post, train.direction
        if train.stood is None or train.wrong_line:
            return math.inf
        if self._lineside.is_plain_line(post, d):
            return max(train.stood + _READS_THE_BOARD_S, self.open_from(train, post))
        wait = self._plan.apparatus(post).design.permissive_s * self._plan.specs[post].departs(d)
        if not (wait and self._lineside.heard[post] and self._turns.is_first(train, post)):
            return math.inf
        if self._turns.is_in_use(post, d):
            return math.inf
        if train.stage == "yard" and self._turns.would_close_one_behind(post, d):
            return math.inf
        spent = self._lineside.posts[post].spent.get(d)
        return max(train.stood, spent[1] if spent else 0) + wait
