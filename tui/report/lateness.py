"""The report's table of lateness, and the debrief of each post that was worked by hand."""

import shlex
from collections import defaultdict
from collections.abc import Iterator
from html import escape

from line.plan.booked import DAY_S
from line.record.recording import Recording
from line.world.views import WorldView
from post.phrases import Phrase, phrase, term
from post.views import Event, PostView, clock_text
from tui.language import lateness, tr
from tui.report.facts import Facts
from tui.report.losses import Loss, Working
from tui.report.markup import section, table

_OWN = ("signal", "post")
"""The causes that a signaller could have spared a train."""
_MOST_MOMENTS = 40
_LEAST_BY_HAND_S = 60.0
Spell = tuple[float, float]


def minutes(seconds: float) -> int:
    return int(seconds / 60 + 0.5)


def why(loss: Loss) -> Phrase:
    kind, other = loss.cause
    if kind == "rake":
        return phrase("waiting for its rake, from train {other}", other=other)
    if kind == "post":
        return phrase("waiting for a signal, which needs {post}", post=other)
    if kind == "train" and other:
        return phrase("waiting for train {other}", other=other)
    return {
        "late": phrase("made late"),
        "train": phrase("waiting for another train"),
        "signal": phrase("waiting for a signal"),
        "failure": phrase("held by a failure"),
        "call": phrase("a long call"),
        "sight": phrase("running at sight from there"),
        "slow": phrase("slow running on the way there"),
    }[kind]


def lateness_table(workings: list[Working]) -> str:
    headings = (
        term("Train"),
        term("Booked"),
        term("Lateness"),
        term("Where it lost time, and why"),
    )
    rows = (_row(each) for each in workings if each.late is not None)
    return section(tr(phrase("Timekeeping")), table([tr(h) for h in headings], rows, "lateness"))


def _row(working: Working) -> tuple[str, ...]:
    assert working.booked and working.late is not None
    first, last = working.booked.places[0], working.booked.places[-1]
    start, end = clock_text(first.departs)[:5], clock_text(last.arrives)[:5]
    late = lateness(minutes(working.late))
    losses = (
        phrase(
            "{minutes} min at {post}: {why}",
            minutes=minutes(loss.seconds),
            post=loss.post,
            why=why(loss),
        )
        for loss in working.losses
    )
    return (
        working.number,
        f"{first.place} {start} → {last.place} {end}",
        late if working.arrived else tr(phrase("{late}, not arrived", late=late)),
        "\n".join(map(tr, losses)),
    )


def debriefs(
    recording: Recording, facts: Facts, workings: list[Working], file: str
) -> Iterator[str]:
    plan = recording.plan
    for post, spells in _by_hand(recording, facts.end).items():
        losses = [
            (working.number, loss)
            for working in workings
            for loss in working.losses
            if _is_at(loss, post, plan.places[post])
            and any(a < loss.time + loss.seconds and loss.time < b for a, b in spells)
        ]
        refusals, breaches = (
            [e for e in facts.events[kind] if e.source == post and _is_within(e, spells)]
            for kind in ("refusal", "breach")
        )
        moments = [(e.time, tr(e, plan.names)) for e in breaches]
        moments += [(loss.time, tr(_lost(number, loss))) for number, loss in losses]
        moments += [(e.time, tr(phrase("refused: {why}", why=tr(e, plan.names)))) for e in refusals]
        if not moments and sum(b - a for a, b in spells) < _LEAST_BY_HAND_S:
            continue
        at_signal = sum(loss.seconds for _, loss in losses if loss.cause.kind in _OWN)
        counts = (
            (minutes(sum(loss.seconds for _, loss in losses)), term("Minutes lost")),
            (minutes(at_signal), term("Of those, with nothing in the way")),
            (len(refusals), term("Refusals")),
            (len(breaches), term("Breaches")),
        )
        figures = "".join(f"<li>{tr(what)} <b>{count}</b></li>" for count, what in counts)
        rows = (
            (clock_text(time), what, _command(file, post, time, facts.start))
            for time, what in sorted(moments[:_MOST_MOMENTS])
        )
        headings = [tr(each) for each in (term("Time"), term("What"), term("In the replay"))]
        cut = phrase("{shown} of {all} are listed.", shown=_MOST_MOMENTS, all=len(moments))
        yield section(
            tr(phrase("Debrief: {post}, worked by hand", post=post)),
            f'<ul class="figures">{figures}</ul>{table(headings, rows, "debrief")}'
            + f"<p>{escape(tr(cut))}</p>" * (len(moments) > _MOST_MOMENTS),
        )


def _is_at(loss: Loss, post: str, station: str) -> bool:
    if loss.cause.kind == "post":
        return loss.cause.other == post
    return loss.post in (post, station) and loss.cause.kind in ("signal", "train", "failure")


def _is_within(event: Event, spells: list[Spell]) -> bool:
    return any(start <= event.time <= end for start, end in spells)


def _lost(number: str, loss: Loss) -> Phrase:
    lost = minutes(loss.seconds)
    return phrase(
        "train {train} lost {minutes} min: {why}", train=number, minutes=lost, why=why(loss)
    )


def _command(file: str, post: str, time: float, start: float) -> str:
    """After its first 24 hours, a recording's hours count on from its first midnight."""
    hours = int(time // 3600 - start // DAY_S * 24)
    at = clock_text(time) if time < int(start) + DAY_S else f"{hours}{clock_text(time)[2:]}"
    path = f"./{file}" if file.startswith("-") else file
    return shlex.join(["blocktel", "replay", path, "--post", post, "--at", at])


def _by_hand(recording: Recording, end: float) -> dict[str, list[Spell]]:
    """When each post that has a signaller was not its robot's."""
    plan, time = recording.plan, 0.0
    manned = {
        name
        for place, name in enumerate(plan.names)
        if plan.cabin(place) or plan.apparatus(place).design.telephone
    }
    spells: defaultdict[str, list[Spell]] = defaultdict(list)
    since: dict[str, float] = {}
    for _, what in recording.moments:
        if isinstance(what, Event | WorldView):
            time = max(time, what.time)
        elif isinstance(what, PostView) and what.name in manned:
            if not what.robot:
                since.setdefault(what.name, time)
            elif what.name in since:
                spells[what.name].append((since.pop(what.name), time))
    for name, start in since.items():
        spells[name].append((start, end))
    return {name: spells[name] for name in plan.names if name in spells}
