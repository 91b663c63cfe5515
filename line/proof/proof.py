"""A whole line: every stretch searched, and one verdict."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.model import Plan
from line.proof.model import Bounds, Model
from line.proof.search import Finding, Search
from line.proof.stretch import Stretch, stretches
from line.proof.witness import Witness, witness
from post.phrases import phrase, term
from post.words import BadInput

VERDICTS = (term("hazard"), term("not proved"), term("safe"))
"""The worst first."""


class Searched(NamedTuple):
    stretch: Stretch
    finding: Finding
    hazard: Witness | None

    @property
    def verdict(self) -> str:
        if self.hazard and self.hazard.confirmed:
            return "hazard"
        return "safe" if self.finding.complete else "not proved"


def has_locks(plan: Plan) -> bool:
    design = plan.apparatus(0).design
    return bool(design.emitters or design.has_track_circuits)


def prepared(plan: Plan, bounds: Bounds) -> Plan:
    if not has_locks(plan):
        raise BadInput(
            phrase(
                "nothing locks the signals of a {system} line, so any signaller can break it. "
                "Prove a line that has block instruments.",
                system=plan.system,
            )
        )
    if "switching-agreed" in bounds.without and not plan.single:
        plan = replace(plan, switching_guard=False)
    guarded = plan.single and "crossing-guard" in bounds.without
    return replace(plan, crossing_guard=False) if guarded else plan


def prove(
    plan: Plan,
    bounds: Bounds,
    *,
    whole: bool = False,
    report: Callable[[Stretch, int], None] = lambda stretch, nodes: None,
) -> Iterator[Searched]:
    """Stretch by stretch, as far as the first hazard."""
    for stretch in stretches(prepared(plan, bounds), whole):
        model = Model(stretch, bounds)
        finding = Search(model).run(partial(report, stretch))
        hazard = witness(model, None, finding.path) if finding.path else None
        yield (searched := Searched(stretch, finding, hazard))
        if searched.verdict == "hazard":
            return


def verdict(searched: list[Searched]) -> str:
    return worst([each.verdict for each in searched])


def worst(verdicts: list[str]) -> str:
    return min(verdicts, key=VERDICTS.index)
