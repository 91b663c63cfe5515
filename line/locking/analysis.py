"""What follows from a table of locks."""

from line.locking.findings import Findings
from post.station.locks import Locking, Need
from post.station.station import Station


def analyse(locking: Locking, station: Station | None) -> tuple[dict[str, list[Need]], Findings]:
    return {k: [n[0] for _, n in v if not n[1:]] for k, v in locking.own.items()}, Findings()
