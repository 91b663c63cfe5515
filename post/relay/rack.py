"""A circuit at work: where its armatures are, which timers run, and what has failed."""

from post.relay.board import Board

NEVER_DUE = 1 << 62
"""The deadline of something that has nothing to wait for. All times are in milliseconds."""


class Rack:
    def __init__(
        self, board: Board, bits: int | None = None, now: int = 0, dead: int = 0, stuck: int = 0
    ) -> None:
        self.board = board
        self.bits = board.rest if bits is None else bits
        self.inputs = self.bits & ~board.driven
        """Where hands, trains and wires put the inputs, whatever a fault makes of that."""
        self.dead, self.stuck = dead, stuck
        self.timers: dict[int, int] = {}
        self.pending = 0
        self.deadline = NEVER_DUE
        self.settle(now)

    def copy(self) -> "Rack":
        twin = object.__new__(Rack)
        # One by one: touching `__dict__` would slow every later use of either rack's attributes.
        twin.board, twin.bits, twin.inputs = self.board, self.bits, self.inputs
        twin.dead, twin.stuck = self.dead, self.stuck
        twin.timers, twin.pending, twin.deadline = dict(self.timers), self.pending, self.deadline
        return twin

    def up(self, name: str) -> bool:
        return bool(self.bits & self.board.bit[name])

    def set(self, mask: int, up: bool, now: int) -> None:
        self.inputs = self.inputs | mask if up else self.inputs & ~mask
        self.settle(now)

    def fail(self, dead: int, stuck: int, now: int) -> None:
        """Hold these elements down and those up, in place of any earlier faults."""
        self.dead, self.stuck = dead, stuck
        self.settle(now)

    def fire(self) -> None:
        """Move the delayed relays that are due next."""
        now = self.deadline
        for bit, due in self.timers.items():
            if due == now:
                self.bits ^= bit
                self.pending &= ~bit
        self.settle(now)

    def advance(self, now: int) -> None:
        while self.deadline <= now:
            self.fire()

    def settle(self, now: int) -> None:
        board = self.board
        self.bits, pending, unbroken = board.settle(
            self.bits & board.driven | self.inputs, self.dead, self.stuck
        )
        if not pending and not self.timers:
            return
        running = self.pending & unbroken
        if running == pending and running.bit_count() == len(self.timers):
            return  # the same timers run on
        timers = {bit: due for bit, due in self.timers.items() if bit & running}
        starting = pending & ~running
        while starting:
            bit = starting & -starting
            starting ^= bit
            element = board.by_bit[bit]
            timers[bit] = now + (element.drop if self.bits & bit else element.pickup)
        self.timers, self.pending = timers, pending
        self.deadline = min(timers.values(), default=NEVER_DUE)

    @property
    def kept(self) -> int:
        """What to store. A relay on its way down counts as down, so a crash cannot save it."""
        board = self.board
        return (self.bits & board.driven & ~self.pending | self.inputs) & board.kept
