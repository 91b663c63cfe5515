"""How a post is put together, from nothing or from what it stored, and what it stores."""

from collections.abc import Iterable, Mapping

from msgspec import Struct

from post.apparatus.design import Apparatus
from post.apparatus.instrument import Instrument
from post.apparatus.motors import Motors
from post.apparatus.sent import SentCodes
from post.apparatus.trackside import Counted, Trackside
from post.apparatus.windows import Windows
from post.commands import Fail
from post.happenings import Happening
from post.phrases import NOTHING, Argument
from post.relay.rack import NEVER_DUE
from post.signaller.books import Entry
from post.signaller.office import Office, Papers
from post.signaller.robot import Robot, Situation
from post.signaller.station_papers import StationPapers
from post.spec import Spec
from post.views import Outcome
from post.working.log import EventLog, PostClock


class Kept(Struct):
    """What outlives the process. Relays go by name, so circuits can change between releases."""

    up: list[str]
    papers: Papers
    world: int = 0
    treadles: dict[str, int] = {}
    counters: dict[str, int] = {}
    faults: list[Fail] = []
    robot: bool = False
    codes_sent: int = 0
    weights: dict[str, int] = {}
    earlier_worlds: list[Counted] = []
    lines: "list[Kept]" = []
    """At a cabin: each line's instrument. The rest is the lever frame's."""
    station: StationPapers | None = None


class PostParts:
    """Owns all that has state in a post, and wires it together.

    It takes a `Kept`, if the post has run before, and gives one back at any moment.
    """

    def __init__(
        self,
        name: str,
        spec: Spec,
        apparatus: Apparatus,
        now: int,
        seed: int,
        kept: Kept | None,
        entries: Iterable[Entry],
    ) -> None:
        """Posts of one kind share an apparatus, so only `spec` has this one's particulars."""
        self.name, self.apparatus = name, apparatus
        board, design, bits = apparatus.board, apparatus.design, None
        if kept:
            up = {board.bit.get(board.current(each), 0) for each in kept.up}
            bits = board.rest & ~board.kept | sum(up)
            if spec.kind == "cabin":
                # A treadle that came up free under a train would free that train's route.
                pressed = (
                    t for name, t in design.treadles.items() if kept.treadles.get(name, 0) & 1
                )
                bits |= sum(board.bit[each] for treadle in pressed for each in treadle.inputs)
        kept = kept or Kept([], Papers.blank(design))

        self.clock = PostClock(now)
        self.log = EventLog(name, self.clock)
        self.robot = Robot(f"{seed}/{name}")
        self.office = Office(name, spec, design, kept.papers, entries, self._tell_and_notice, now)
        self.instrument = Instrument(apparatus, now, bits)
        self.windows = Windows(self.instrument)
        self.trackside = Trackside(apparatus, kept.world, kept.treadles, kept.earlier_worlds)
        self.motors = Motors(apparatus, kept.weights)
        self.sent = SentCodes(kept.codes_sent)
        self.counters = kept.counters
        """By control, how often each that has a counter has been worked."""
        self.notice = NOTHING
        """Why the post came up blocked, if it did."""

        faults = [Fail(f.name, board.current(f.element), f.stuck) for f in kept.faults]
        self.instrument.fail({fault.element: fault for fault in faults}, now)
        self.motors.drive(self.instrument, now)
        self.robot.switch(kept.robot, now)

    def kept(self) -> Kept:
        return Kept(
            self.apparatus.board.names(self.instrument.rack.kept),
            self.office.papers,
            self.trackside.world,
            self.trackside.counts,
            self.counters,
            list(self.instrument.faults.values()),
            self.robot.on,
            self.sent.count,
            self.motors.fallen,
            self.trackside.earlier,
        )

    def indications(self) -> Mapping[str, str]:
        """Those of the apparatus."""
        shown = self.instrument.reading.indications
        return {**shown, **self.motors.indications()} if self.apparatus.design.motors else shown

    def situation(self, now: int) -> Situation:
        return self.office.situation(self.indications(), self.clock.time(now))

    @property
    def quiet(self) -> bool:
        """Nothing is being sent or received."""
        return self.instrument.quiet and self.office.bells.deadline == NEVER_DUE

    def _tell_and_notice(self, what: Happening, /, **args: Argument) -> Outcome:
        """Whatever happens in the office may call for a step from the robot."""
        self.robot.notice(self.clock.now)
        return self.log.tell(what, **args)
