"""The flags that stand for signals which have been taken down.

After Notions élémentaires d'exploitation technique, chapter VIII, section 2.
"""

from post.apparatus.instrument import Instrument
from post.phrases import term
from post.signaller.station_papers import StationPapers
from post.station import contacts
from post.station.locks import lever
from post.station.masts import REPEATED_WITHIN_M, Mast
from post.station.plan import DISTANT_M
from post.station.station import Station


def flags(station: Station, instrument: Instrument, papers: StationPapers) -> dict[str, str]:
    """By signal that has been taken down: the flag that is shown in its place."""
    gone = {each.name for each in papers.permits if each.removes and each.stage == "begun"}
    board, bits = instrument.board, instrument.rack.bits

    def is_up(name: str) -> bool:
        return bool(bits & board.bit.get(name, 0))

    def lets_a_train_by(mast: Mast, within: float) -> bool:
        """A signal that is open for shunting is closed for whatever repeats it."""
        if mast.name not in station.own_masts:
            return is_up(f"Fil.{mast.name}")
        shunts = any(route.shunt and is_up(lever(route.name).name) for route in mast.routes)
        return not shunts and would_open(mast, within)

    def would_open(mast: Mast, within: float) -> bool:
        """And so would the signal that it repeats."""
        arm = board.elements[contacts.arm(mast.name).name]
        assert arm.coil is not None
        near = (
            r for r in mast.main if r.onward and r.length <= within and is_up(lever(r.name).name)
        )
        is_open = board.closed(arm.coil, bits) if mast.name in gone else is_up(arm.name)
        return is_open and all(lets_a_train_by(station.masts[route.onward], 0) for route in near)

    repeated = REPEATED_WITHIN_M if station.plan.signalling == "three-position" else 0
    return {
        name: term("yellow") if is_clear(mast, within) else term("red")
        for mast in (station.own_masts.values() if gone else ())
        for name, is_clear, within in (
            (mast.name, would_open, repeated),
            (mast.distant, lets_a_train_by, DISTANT_M - 1),
        )
        if name in gone
    }
