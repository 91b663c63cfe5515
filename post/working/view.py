"""What a post shows to a panel, and to the world outside."""

from post.views import Advice, Hint, PostView, Report
from post.working.parts import PostParts
from post.working.wording import failure

ENTRIES_SHOWN = 8


def view_of(parts: PostParts, hint: Advice, now: int) -> PostView:
    instrument, office, board = parts.instrument, parts.office, parts.apparatus.board
    timers, faults = instrument.rack.timers, instrument.faults.values()
    return PostView(
        name=parts.name,
        indications={**parts.indications(), **office.indications()},
        up=frozenset(board.spellings(board.names(instrument.rack.bits))),
        countdowns={
            indicator: timers[board.bit[relay]] - now
            for indicator, relay in parts.apparatus.design.countdowns.items()
            if board.bit[relay] in timers
        },
        quiet=parts.quiet,
        timing_ms=max(timers.values(), default=now) - now,
        robot=parts.robot.on,
        hint=Hint.of(hint),
        sightings=office.outlook.sightings,
        counters=dict(parts.counters),
        faults=tuple(fault.name for fault in faults),
        failures=tuple(map(failure, faults)),
        sent=tuple(parts.sent.latest),
        notice=str(parts.notice),
        notice_phrase=parts.notice or None,
        calls=office.calls(),
        trains=office.trains(),
        entries=tuple(office.books.after(office.books.pages.serial - ENTRIES_SHOWN)),
        gauges=parts.motors.left(),
    )


def report_of(parts: PostParts) -> Report:
    notes, shows = parts.office.notebook, parts.instrument.reading.shows
    if engaged := parts.office.engaged():
        shows = shows.union(engaged)
    return Report(shows, notes.seen, tuple(notes.orders))
