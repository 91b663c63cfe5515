"""What comes of each mark that a train reaches: treadles, points, signals and the posts' notes."""

from typing import TYPE_CHECKING, Literal, assert_never

from msgspec.structs import replace

from line.track.graph import Leg, What
from line.world import events
from line.world.trains import works
from line.world.trains.path import Mark, Path
from line.world.trains.roads import OUT_OF_THE_WAY
from line.world.trains.train import Train
from line.world.trains.watch import wagons_of
from post.spec import opposite
from post.views import Passage
from post.words import fold

if TYPE_CHECKING:
    from line.world.trains.traffic import Traffic

DRAWING_UP_S = 20.0
"""For the next train in a yard to come up to the signal."""
WAGONS_M = 30.0


class Passing:
    def __init__(self, traffic: "Traffic") -> None:
        self._traffic, self._plan, self._lineside = traffic, traffic.plan, traffic.lineside

    def meet(self, train: Train) -> None:
        """Its head is at its next mark."""
        mark = train.path.take_mark()
        at_the_far_post = works.is_out(train) and mark.post == train.next_post
        if train.returning or (at_the_far_post and mark.what is not What.CROCODILE):
            self._pass_unseen(train, mark)
        else:
            self._pass(train, mark)

    def clear(self, train: Train, post: int) -> None:
        """It is out of the section behind this post."""
        gap = self._plan.topology.gap_behind(post, train.direction)
        if gap in train.sections:
            wrong_line = not self._plan.single and train.sections[gap] != train.direction
            self.note(post, train, "cleared", wrong_line)
            self._traffic.watch.leave(train, gap)
            self._traffic.signal_changed(post, train.direction)

    def draw_clear(self, train: Train) -> None:
        """It leaves the running line where it stands, tail and all."""
        for post, treadle in train.on:
            self._lineside.tread(post, treadle, False)
        train.on = []
        for post in list(train.passing):
            self._gone(train, post)
        self.clear(train, train.next_post)

    def note(
        self,
        post: int,
        train: Train,
        what: Literal["entered", "gone", "cleared", "mended"],
        wrong_line: bool = False,
    ) -> None:
        complete, time = train.complete or what == "entered", self._traffic.time
        aside, goods = train.aside and post == train.next_post, train.plan.goods
        passage = Passage(
            0, train.number, train.direction, what, complete, aside, time, wrong_line, goods
        )
        self._lineside.note(post, passage)

    def divide(self, train: Train, at_a_signal: bool = False) -> None:
        """Leave its last wagons: now if it is wholly in a section, else beyond the next signal."""
        traffic = self._traffic
        train.move_to(traffic.time)
        train.divides = True
        within_one = len(train.sections) == 1 and not train.passing
        if train.stage != "running" or not (within_one or (at_a_signal and train.sections)):
            return
        gap, track = next(iter(train.sections.items()))
        train.divides = train.complete = False
        # They roll clear of the signal, where the next train may come to stand.
        head = train.s - train.length - 1
        if train.past is not None:
            signal = traffic.graph.stands[train.past, train.direction].signal
            head = max(head, signal + WAGONS_M + 1)
        wagons = traffic.trains[fold(wagons_of(train.number))] = Train(
            plan=replace(train.plan, number=wagons_of(train.number)),
            length=WAGONS_M,
            stage="wagons",
            path=Path(train.path.steps, WAGONS_M, head),
            next_post=self._plan.topology.end(gap, train.direction).post,
            past=train.past,
            sections={gap: track},
            t=traffic.time,
            s=head,
        )
        traffic.watch.place(wagons)
        traffic.say(train, events.DIVIDED)

    def _pass(self, train: Train, mark: Mark) -> None:
        traffic, lineside, d, post = self._traffic, self._lineside, train.direction, mark.post
        match mark.what:
            case What.IN_SIGHT:
                traffic.sight.come(train, post)
                traffic.regulation.comes_in_sight(train, post)
                traffic.signal_changed(post, d)
                if outer := self._plan.apparatus(post).design.outer_signals.get(d):
                    train.at_sight |= not lineside.is_on(post, outer, d)
                if self._plan.posts[post].in_cabin and not train.wrong_line:
                    traffic.network.nears_cabin(train, post)
            case What.CROCODILE:
                self._brush(train, mark)
            case What.DISTANT:
                for_another = traffic.driving.open_from(train, post) > traffic.time
                train.place = "near"
                train.caution = for_another or traffic.cab.is_warned(train, post)
                lineside.changed.add(post)
            case What.SIGNAL_SEEN:
                train.caution &= traffic.cab.conditions.fog
            case What.POINTS:
                self._turn(train, post)
                lineside.changed.add(post)
                traffic.signal_changed(post, d)
            case What.PRESS:
                train.on.append((post, mark.name))
                lineside.tread(post, mark.name, True)
            case What.FREE:
                if (post, mark.name) in train.on:
                    train.on.remove((post, mark.name))
                    lineside.tread(post, mark.name, False)
            case What.PAST_POINTS:
                if train.path.road_on(traffic.graph.sidings[post, d]) is not None:
                    self.clear(train, post)
            case What.SIGNAL:
                self._pass_signal(train, post)
            case What.CLEARED:
                # There is no loop to leave the line by at a station that is switched out.
                behind = self._plan.topology.gap_behind(post, d)
                if lineside.in_service(post, opposite(d) if train.is_wrong_in(behind) else d):
                    self.clear(train, post)
            case What.GONE:
                self._gone(train, post)
            case What.ARRIVED:
                self.arrive(train, post)
            case _:
                assert_never(mark.what)

    def _pass_unseen(self, train: Train, mark: Mark) -> None:
        """A works train works no treadle in its section, and ends its run in its own yard."""
        leg = train.path.leg
        if train.returning and mark.what is What.CLEARED and mark.post == train.next_post:
            self.clear(train, mark.post)
            self.arrive(train, mark.post)
        elif leg.points and leg.onward:
            kind = leg.points.kind
            if mark.what is (What.SIGNAL if kind == "crossover" else What.POINTS):
                train.path.extend(leg.onward, OUT_OF_THE_WAY * (kind == "loop"))

    def _turn(self, train: Train, post: int) -> None:
        """At facing points it goes where the blades lie, whether or not there is room."""
        traffic, leg = self._traffic, train.path.leg
        assert leg.points is not None and leg.onward is not None
        if leg.points.kind == "siding":
            train.aside = self._lineside.shows(post, "siding", train.direction)
            if not train.aside:
                train.path.extend(leg.onward)
                return
        rail = leg.points.reversed.rail
        closed = leg.points.kind == "loop" and not self._lineside.in_service(post, 1)
        road = 0 if closed else traffic.roads.emptiest(rail)
        train.path.extend(leg.points.reversed, road)
        traffic.roads.enter(train, rail, road)
        if leg.points.kind == "loop":
            traffic.regulator.take(train, post)

    def _brush(self, train: Train, mark: Mark) -> None:
        traffic = self._traffic
        if news := traffic.cab.brush(train, mark.post, mark.faces, mark.name):
            traffic.say(train, news[0], mark.post, where=news[1])
        # Given clear in the cab, a driver is as good as past the distant.
        if (mark.faces, mark.name, train.cab) == (train.direction, "distant", "clear"):
            train.place = "near"
            self._lineside.changed.add(mark.post)

    def _pass_signal(self, train: Train, post: int) -> None:
        if not self._plan.posts[post].in_cabin:
            self._judge_signal(train, post)
        elif train.sections:
            train.at_sight = False  # The station says how it runs from its home signal on.
        self._enter(train, post)

    def _judge_signal(self, train: Train, post: int) -> None:
        traffic, d = self._traffic, train.direction
        order, plain_line = traffic.driving.order(train), traffic.driving.is_plain_line(train, post)
        stranded = train.wrong_line and (plain_line or self._plan.specs[post].kind == "plain")
        closed = not plain_line if stranded else not self._lineside.is_open(post, "signal", d)
        if closed and not order and traffic.driving.waited_by(train, traffic.time) <= traffic.time:
            order = "board" if plain_line else "at-sight"
            traffic.say(train, events.ON_BOARD if plain_line else events.WAITED, post)
        if not plain_line or order in ("at-sight", "wrong-line"):
            train.at_sight = order == "at-sight"
        if points := self._crossover(train, post):
            train.wrong_line = stranded or order == "wrong-line"
            train.path.extend(points[train.wrong_line])
        if closed and not order:
            train.overruns = False
            traffic.say(train, events.OVERRAN, post)

    def _enter(self, train: Train, post: int) -> None:
        traffic, d = self._traffic, train.direction
        train.passing.append(post)
        train.held, train.waits_for = False, ""
        if self._plan.topology.gap(post, d) is not None and not self._plan.posts[post].in_cabin:
            traffic.regulation.tell_time(train, self._plan.names[post], leaves=True)
        train.place, train.caution, train.cab, train.stood = "", False, "", None
        self.note(post, train, "entered", train.wrong_line)
        if (gap := self._plan.topology.gap(post, d)) is not None:
            train.next_post = self._plan.topology.end(gap, d).post
            traffic.watch.enter(train, gap, traffic.time)
            for other in traffic.watch.company(train):
                traffic.replan(other)
        traffic.signal_changed(post, d)
        if gap is not None:
            traffic.tell_those_waiting(train)

    def _crossover(self, train: Train, post: int) -> tuple[Leg, Leg] | None:
        """The legs of its own track and of the other, if it can take either here."""
        leg = train.path.leg
        if leg.onward and leg.points and leg.points[:2] == ("crossover", post):
            return leg.onward, leg.points.reversed
        return None

    def _gone(self, train: Train, post: int) -> None:
        traffic, d = self._traffic, train.direction
        self.clear(train, post)
        train.passing.remove(post)
        train.past = post
        traffic.network.has_passed(train, post)
        traffic.turns.went_by(train, post)
        ahead = self._plan.topology.gap(post, d)
        wrong_line = train.is_wrong_in(ahead)
        self.note(post, train, "gone", wrong_line)
        if not wrong_line:
            self._lineside.spend(post, d, traffic.time + DRAWING_UP_S)
        if ahead is not None:
            started = self._plan.names[post] == train.plan.origin
            traffic.say(train, events.LEFT if started else events.PASSED, post)
        if rail := traffic.graph.sidings.get((post, d)):
            traffic.roads.leave(train, rail)
        traffic.sight.leave(train, post)
        traffic.signal_changed(post, d)
        for where in traffic.regulator.give_up(train, post):
            traffic.signal_changed(*where)
        if train.divides:
            self.divide(train, at_a_signal=True)

    def arrive(self, train: Train, post: int) -> None:
        train.stage = "arrived"
        self._traffic.remove(train)
        if train.returning or not self._plan.posts[post].in_cabin:
            self._traffic.regulation.tell_time(train, self._plan.names[post], leaves=False)
            if not train.plan.onward:
                self._traffic.say(train, events.ARRIVED, post)
        self._traffic.arrived(train)
