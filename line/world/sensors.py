"""What real sensors do: they hold treadles and track circuits, and move real trains on."""

import math
from collections.abc import Callable
from typing import assert_never

from line.plan.model import Plan
from line.world import events
from line.world.commands import Tread
from line.world.field import Running
from line.world.journal import Journal
from line.world.kept import Conditions
from line.world.sensor_words import Blades, Detected, Occupied, Pressed, Sensed
from post.apparatus.design import Site
from post.apparatus.keys import Key
from post.phrases import phrase
from post.views import Outcome, Sighting

_GAP_S = 2.0
"""Line time for which a sensor may be free under one train."""
_ALREADY = Outcome.of("already", phrase("There was nothing to change."))


class Sensors:
    """Takes a sensor's word, which may be said again, and keeps what stands in `Conditions`."""

    def __init__(
        self,
        plan: Plan,
        state: Conditions,
        field: Running,
        journal: Journal,
        tread: Callable[[Tread, tuple[bool, ...]], None],
        real: bool,
    ) -> None:
        self._plan, self._state, self._field, self._journal = plan, state, field, journal
        self._tread, self._real = tread, real
        self._same_train_until: dict[tuple[int, int, Site], float] = {}
        for post, treadle, line in state.pressed:
            tread(Tread(post, treadle, line), (True,))

    def obey(self, command: Sensed) -> Outcome:
        state = self._state
        match command:
            case Pressed():
                return self._press(command)
            case Detected(post, direction, site, on):
                if not self._real:
                    return Outcome.of(
                        "refused", phrase("The line was not started with --trains real.")
                    )
                self._tell_if_unknown(post, on, self._sense(post, direction, site, on))
            case Occupied():
                return self._occupy(command)
            case Blades(post, link, position):
                if (post, link, position) in state.blades:
                    return _ALREADY
                state.blades = [
                    *(b for b in state.blades if b[:2] != (post, link)),
                    (post, link, position),
                ]
            case _:
                assert_never(command)
        return Outcome("done")

    def _press(self, command: Pressed) -> Outcome:
        held, on = (command.post, command.treadle, command.line), command.on
        known = self._real and self._move(command)
        # The stand-in first, so that any treadle with no sensor is worked in its order.
        self._field.advance(self._field.time)
        if (held in self._state.pressed) == on:
            return Outcome("done") if known else _ALREADY
        if self._real and on and not known:
            self._tell_if_unknown(command.post, on, known)
            if self._feels_both_ways(command.post):
                return Outcome("done")
        self._state.pressed = [each for each in self._state.pressed if each != held] + [held] * on
        self._tread(Tread(*held), (on,))
        return Outcome("done")

    def _move(self, command: Pressed) -> bool:
        post, on = command.post, command.on
        if on and (post, command.treadle, command.line) in self._state.pressed:
            return True
        if self._plan.cabin(post):
            return not command.line and self._field.sense_in_station(
                post, command.treadle.partition(" ")[2], on
            )
        treadle = self._plan.apparatus(post).design.treadles[Key(command.treadle)]
        return self._sense(post, treadle.direction, treadle.site, on)

    def _sense(self, post: int, d: int, site: Site, on: bool) -> bool:
        """One that speaks again just after it was freed has felt a gap between two vehicles."""
        where, time = (post, d, site), self._field.time
        until = self._same_train_until.get(where, 0)
        known = (on and time < until) or self._draw(post, d, site, on) or until == math.inf
        if known:
            self._same_train_until[where] = math.inf if on else time + _GAP_S
        return known

    def _draw(self, post: int, d: int, site: Site, on: bool) -> bool:
        """The sensor at a signal and a track circuit tell of the same train, in either order."""
        if site is Site.BEYOND_SIGNAL and (post, d) in self._state.drawn_out:
            if not on:
                self._state.drawn_out.remove((post, d))
            return True
        if site is Site.BEYOND_SIGNAL and not on and self._still_behind(post, d):
            return True
        return self._field.sense(post, d, site, on)

    def _still_behind(self, post: int, d: int) -> bool:
        """The track circuit behind has yet to lose the one train that is passing the signal."""
        seen = self._field.sightings(post)
        places = [each.place for each in seen if each.direction == d and each.in_section]
        behind = self._plan.topology.gap_behind(post, d)
        return places == ["passing"] and (behind, d) in self._state.occupied

    def _feels_both_ways(self, post: int) -> bool:
        """A real treadle there feels one way only, and a model's sensor cannot."""
        return self._plan.line_of(post).single or self._plan.cabin(post) is not None

    def _tell_if_unknown(self, post: int, on: bool, known: bool) -> None:
        if on and not (known or self._feels_both_ways(post)):
            self._journal.tell(self._field.time, events.NOBODY, post=self._plan.names[post])

    def _occupy(self, command: Occupied) -> Outcome:
        state, post, d, on = self._state, command.post, command.direction, command.on
        if command.route:
            if ((post, command.route) in state.routes_occupied) == on:
                return _ALREADY
            state.routes_occupied = sorted({*state.routes_occupied} ^ {(post, command.route)})
            return Outcome("done")
        found = self._plan.topology.far(post, d)
        assert found is not None
        gap, far = found
        if ((gap, d) in state.occupied) == on:
            return _ALREADY
        state.occupied = sorted({*state.occupied} ^ {(gap, d)})
        if self._real:
            self._over_the_joint(post, d, far.post, on)
        return Outcome("done")

    def _over_the_joint(self, post: int, d: int, far: int, on: bool) -> None:
        """A section that clears proves that its train has left only if that was felt beyond."""
        field, site = self._field, Site.BEYOND_SIGNAL
        there = "running", self._plan.names[post], d
        if on and any((t.stage, t.past, t.direction) == there for t in field.trains(field.time)):
            return  # a contact had dropped out under the train that is there
        self._state.drawn_out = [each for each in self._state.drawn_out if each != (post, d)]
        if on and not self._passing(post, d):
            self._tell_if_unknown(post, on, field.sense(post, d, site, True))
            field.advance(field.time)
            # No sensor tells of a train that leaves a yard, and none lies beyond the line's end.
            if any(not each.in_section for each in self._passing(post, d)):
                field.sense(post, d, site, False)
                self._state.drawn_out.append((post, d))
        elif not (on or self._plan.cabin(far)):
            if self._plan.topology.gap(far, d) is None:
                field.sense(far, d, site, True)
                field.advance(field.time)
            field.sense(far, d, site, False)

    def _passing(self, post: int, d: int) -> list[Sighting]:
        seen = self._field.sightings(post)
        return [each for each in seen if (each.direction, each.place) == (d, "passing")]
