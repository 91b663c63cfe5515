"""What a signaller sees of points from his window, whatever their bar or insulated rail says."""

from collections.abc import Iterator

from post.cabin.situation import CabinSituation
from post.views import Movement


def trains_on(at: CabinSituation, link: str) -> Iterator[Movement]:
    """Those that stand or run over these points, or this level crossing or bridge."""
    nodes = [node for node in at.station.layout.nodes if link in (*node.levers, node.gate)]
    for train in at.movements:
        covers = (
            all(any(rail.number in train.rails for rail in arms) for arms in node.arms.values())
            for node in nodes
        )
        if any(covers):
            yield train
