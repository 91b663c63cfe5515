"""The world works with a field that has no simulated trains, as a model railway would be."""

import math

from line.world.field import Presence
from line.world.world import World
from post.views import Report
from tests.line.helpers import make_plan


class Sensors:
    arrived, time, deadline, moving = 0, 0.0, math.inf, False

    def __init__(self, lineside, journal, kept):
        self.lineside, self.occupied, self.signals = lineside, set(), []

    def advance(self, time):
        self.time = time

    def post_changed(self, post):
        self.signals.append(self.lineside.is_open(post, "signal", 1))

    def is_occupied(self, gap, track):
        return (gap, track) in self.occupied

    def presence(self, post, direction):
        return Presence(False, False, False)

    def sightings(self, post):
        return ()


def test_detection_comes_in_and_signals_go_out_through_the_seam():
    world = World(make_plan(0, 4, system="mors"), field=Sensors)
    world.report(1, Report(frozenset({"battery.1", "signal.1"})), 0)
    world.changed_posts()
    assert (world.field.signals, "rails.1" in world.outlook(0, 0).conditions) == ([True], True)
    world.field.occupied.add((0, 1))
    world.lineside.tread(0, "passage.1", True)
    assert 0 in world.changed_posts()
    outlook = world.outlook(0, 0)
    assert ("rails.1" in outlook.conditions, outlook.treadles) == (False, {"passage.1": 1})
