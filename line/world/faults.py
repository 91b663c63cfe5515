"""Faults in the line's own plant: wires, telephones, crocodiles and rails."""

from collections.abc import Iterator
from typing import assert_never

from line.plan.model import Plan
from line.world import wire_words
from line.world.commands import (
    BrokenRail,
    CabinCut,
    DeadCrocodile,
    Repair,
    cabin_pairs,
    mend_of_gap,
    mend_of_post,
)
from line.world.field import ActiveFault
from line.world.kept import Conditions
from line.world.telephones import PhoneFault, Telephones
from line.world.wires import WireFault, Wires
from post.words import quoted

PlantFault = WireFault | PhoneFault | DeadCrocodile | BrokenRail | CabinCut


class Faults:
    """Puts each fault where it acts, lists those that are active, and repairs them."""

    def __init__(self, plan: Plan, wires: Wires, telephones: Telephones, state: Conditions) -> None:
        self._plan, self._wires, self._telephones, self._state = plan, wires, telephones, state

    def add(self, fault: PlantFault, now: int) -> None:
        state = self._state
        match fault:
            case WireFault():
                self._wires.add(fault, now)
            case PhoneFault():
                self._telephones.add(fault)
            case DeadCrocodile(post, direction):
                state.dead = sorted({*state.dead, (post, direction)})
            case BrokenRail(gap, track):
                state.broken_rails = sorted({*state.broken_rails, (gap, track)})
            case CabinCut(part, post):
                state.cuts = sorted({*state.cuts, (part, post)})
            case _:
                assert_never(fault)

    def repair(self, repair: Repair) -> bool:
        """Says whether there was anything to repair."""
        state, part, place = self._state, repair.part, repair.gap
        before = len(state.dead) + len(state.broken_rails) + len(state.cuts)
        if part in ("all", "crocodile"):
            state.dead = [each for each in state.dead if place not in (None, each[0])]
        if part in ("all", "rail"):
            state.broken_rails = [r for r in state.broken_rails if place not in (None, r[0])]
        state.cuts = [c for c in state.cuts if part != "all" and CabinCut(*c) != repair.cut]
        found = len(state.dead) + len(state.broken_rails) + len(state.cuts) < before
        found |= part in ("all", "wire") and self._wires.repair(place)
        return (part in ("all", "telephone") and self._telephones.repair(place)) or found

    def active(self) -> Iterator[ActiveFault]:
        plan = self._plan

        for fault in self._wires.faults:
            yield ActiveFault(
                wire_words.describe(plan, fault), mend_of_gap(plan, "wire", fault.gap)
            )
        for each in self._telephones.faults:
            text = wire_words.describe_phone(plan, each)
            yield ActiveFault(text, mend_of_gap(plan, "telephone", each.gap))
        for post, d in self._state.dead:
            text = f"{quoted(plan.names[post])} crocodile {d} dead"
            yield ActiveFault(text, mend_of_post(plan, post))
        for gap, track in self._state.broken_rails:
            text = f"rail {quoted(wire_words.gap_name(plan, gap))} {track} broken"
            yield ActiveFault(text, mend_of_gap(plan, "rail", gap))
        for part, post in self._state.cuts:
            pair = quoted(cabin_pairs(plan)[post])
            yield ActiveFault(f"{part} {pair} cut", f"repair {part} {pair}")
