"""The telephone circuits between posts. They share nothing with the block wires."""

from msgspec import Struct
from msgspec.structs import replace

from line.plan.model import Plan
from line.world.lineside import Lineside
from post.telephone.codes import CODES
from post.telephone.speech import Call, Speech


class PhoneFault(Struct, frozen=True):
    """`cut`, or `mishear`: the next answer `said` is taken for `heard`."""

    gap: int
    kind: str
    said: str = ""
    heard: str = ""


class Telephones:
    def __init__(self, plan: Plan, lineside: Lineside, faults: list[PhoneFault]) -> None:
        self._topology, self._lineside = plan.topology, lineside
        self.faults = faults
        self._awaited: dict[tuple[int, int, int], Call] = {}
        """Each instrument's open call, so that an old answer said again is not the one misheard."""

    def carry(self, post: int, side: int, speech: Speech) -> tuple[int, int, Speech] | None:
        """Who hears it, on which side, and what. It goes through a post that is switched out."""
        tracks = (speech.track,) if speech.track else (1, 2)
        if speech.call:
            self._awaited[post, side, speech.track] = speech.call
        faults: list[PhoneFault] = []
        for gap, far in self._topology.onward(post, side):
            faults += [each for each in self.faults if each.gap == gap]
            if any(fault.kind == "cut" for fault in faults):
                return None
            if any(self._lineside.in_service(far.post, track) for track in tracks):
                return *far, self._as_heard(*far, speech, faults)
        return None

    def _as_heard(self, post: int, side: int, speech: Speech, faults: list[PhoneFault]) -> Speech:
        call, answer = self._awaited.get((post, side, speech.track)), speech.answer
        if call is None or answer is None or answer.call != call.id or call.code not in CODES:
            return speech
        del self._awaited[post, side, speech.track]
        for fault in faults:
            if answer.word == fault.said and fault.heard in CODES[call.code].answers:
                self.faults.remove(fault)
                return replace(speech, answer=replace(answer, word=fault.heard))
        return speech

    def add(self, fault: PhoneFault) -> None:
        if fault not in self.faults:
            self.faults.append(fault)

    def repair(self, gap: int | None) -> bool:
        before = len(self.faults)
        self.faults = [fault for fault in self.faults if gap not in (None, fault.gap)]
        return len(self.faults) < before
