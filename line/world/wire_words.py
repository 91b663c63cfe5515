"""The words for faults on wires and telephone circuits."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from line.plan.model import Plan
from line.world.telephones import PhoneFault
from line.world.wires import WireFault
from post.apparatus.design import Design
from post.grammar import Form, Table
from post.phrases import phrase
from post.telegraph.signals import PLAIN, PULSES, Polarity, Pulse, Signal, Tone
from post.telephone.codes import ANSWERS, CODES
from post.words import BadInput, Cursor, ambiguous, fold, matching, quoted, suggest

_STRAY_TONE_MS = 1000
_MOST_STRAYS = 50
_USUAL_STRAYS = ("2 4 1", "3 1 4", "1", "3", "111Hz", "166Hz", "180Hz", "+", "-")


@dataclass(frozen=True)
class Stray:
    gap: int
    signals: tuple[Signal, ...]


class _Gap(NamedTuple):
    """The wires between a post and the next."""

    place: int
    design: Design


def gap_name(plan: Plan, gap: int) -> str:
    """Where two lines run between the same cabins with no post between, each has its own name."""
    ends = _ends(plan, gap)
    twins = (each for each in plan.topology.gaps if {*_ends(plan, each)} == {*ends})
    return plan.line_of_gap(gap).name if plan.lines and len([*twins]) > 1 else "/".join(ends)


def _ends(plan: Plan, gap: int) -> tuple[str, str]:
    return plan.names[plan.topology.end(gap, 2).post], plan.names[plan.topology.end(gap, 1).post]


def gap_named(plan: Plan, cursor: Cursor) -> int:
    word = cursor.take(phrase("two neighbouring posts, as in A/B"))
    gaps = plan.topology.gaps
    wires = [gap_name(plan, gap) for gap in gaps]
    for gap, wire in zip(gaps, wires, strict=True):
        if fold(word) in (fold(wire), "/" in wire and fold("/".join(_ends(plan, gap)[::-1]))):
            return gap
    found = sorted(set(_gaps_spelt(plan, word)))
    if len(found) > 1:
        raise ambiguous(word, [wires[gap] for gap in found])
    if not found:
        mend = suggest(word, wires)
        raise BadInput(
            phrase('no wire "{word}" joins two neighbouring posts. {mend}', word=word, mend=mend),
            wires,
            word,
        )
    return found[0]


def _gaps_spelt(plan: Plan, word: str) -> Iterator[int]:
    """Each end is looked up by itself, so that an end which is spelt exactly is that post."""
    for cut in (place for place, char in enumerate(word) if char == "/"):
        for ends in product(*(matching(end, plan.names) for end in (word[:cut], word[cut + 1 :]))):
            yield from (gap for gap in plan.topology.gaps if {*_ends(plan, gap)} == {*ends})


def phone_fault(plan: Plan, cursor: Cursor) -> PhoneFault:
    gap = gap_named(plan, cursor)
    if not plan.design_of_gap(gap).telephone:
        raise BadInput(phrase("this system has no telephone. Fail something else."))
    return PHONE_FAULTS.read(gap, cursor)


def _mishear(gap: int, cursor: Cursor) -> PhoneFault:
    said = cursor.choose(ANSWERS, phrase("answer"))
    cursor.skip("as")
    alike = {word: None for code in CODES.values() if said in code.answers for word in code.answers}
    if len(alike) == 1:
        raise BadInput(
            phrase("{word} has no other answer to be taken for. Use one such as X as B.", word=said)
        )
    heard = cursor.choose((word for word in alike if word != said), phrase("answer"))
    return PhoneFault(gap, "mishear", said, heard)


def describe_phone(plan: Plan, fault: PhoneFault) -> str:
    words = f" {fault.said} as {fault.heard}" if fault.said else ""
    return f"telephone {quoted(gap_name(plan, fault.gap))} {fault.kind}{words}"


def wire_fault(plan: Plan, cursor: Cursor) -> WireFault | Stray:
    gap = gap_named(plan, cursor)
    design = plan.design_of_gap(gap)
    if not design.conductors:
        raise BadInput(phrase('this system has no block wire. Write "fault telephone" instead.'))
    return WIRE_FAULTS.read(_Gap(gap, design), cursor)


def _cut(gap: _Gap, cursor: Cursor) -> WireFault:
    every = gap.design.conductors
    which = cursor.choose(every, phrase("conductor")) if cursor.more else every
    return WireFault(gap.place, "cut", which)


def _of_a_pair(kind: str, gap: _Gap, cursor: Cursor) -> WireFault:
    every = gap.design.conductors
    if kind == "short" and not cursor.more:
        return WireFault(gap.place, kind, every)
    one = cursor.choose(every, phrase("conductor"))
    other = cursor.choose(every.replace(one, ""), phrase("second conductor"))
    return WireFault(gap.place, kind, "".join(sorted(one + other)))


def _drop(gap: _Gap, cursor: Cursor) -> WireFault:
    if cursor.peek().endswith("%"):
        return WireFault(gap.place, "share", amount=cursor.number(phrase("a share"), 0, 100, "%"))
    return WireFault(gap.place, "drop", amount=round(cursor.number(phrase("a count"), 1, 1e6)))


def _noise(gap: _Gap, cursor: Cursor) -> WireFault:
    rate = cursor.number(phrase("bursts a minute"), 1, 600) if cursor.more else 30
    return WireFault(gap.place, "noise", amount=rate)


def _hum(gap: _Gap, cursor: Cursor) -> WireFault:
    mains = cursor.number(phrase("a frequency"), 10, 400, "Hz") if cursor.more else 50
    return WireFault(gap.place, "hum", amount=mains)


def _earth_current(design: Design, sign: Polarity, other: Polarity) -> Pulse:
    """It lifts every wire alike against the ground, so only a circuit through earth feels it."""
    fed: dict[str, Polarity] = {c: other if c == design.earth else sign for c in design.conductors}
    return Pulse(fed["a"], fed["b"], fed.get("c", 0), _STRAY_TONE_MS)


def _strays(design: Design, cursor: Cursor) -> tuple[Signal, ...]:
    signals: list[Signal] = []
    named = {
        **PLAIN,
        "earth+": _earth_current(design, 1, -1),
        "earth-": _earth_current(design, -1, 1),
    }
    while cursor.more or not signals:
        if cursor.peek() in named:
            signals.append(named[fold(cursor.take(phrase("a current")))])
            continue
        if cursor.peek().endswith("hz"):
            signals.append(
                Tone(cursor.number(phrase("a frequency"), 1, 20_000, "Hz"), _STRAY_TONE_MS)
            )
            continue
        word = cursor.take(phrase("pulses, as in 2 4 1, or a tone, as in 111Hz"))
        if not word or not set(word) <= set(PULSES):
            raise BadInput(
                phrase(
                    '"{word}" is no pulse or tone. Use 1 to 4, +, -, earth+, earth- or 111Hz.',
                    word=word,
                )
            )
        signals += [PULSES[digit] for digit in word]
    if len(signals) > _MOST_STRAYS:
        raise BadInput(
            phrase("that is over {most} strays. For a steady source, use noise.", most=_MOST_STRAYS)
        )
    return tuple(signals)


def describe(plan: Plan, fault: WireFault) -> str:
    """The fault as the words that would inject it."""
    whole = fault.conductors == plan.design_of_gap(fault.gap).conductors and fault.kind != "cross"
    detail = {
        "drop": f"drop {fault.amount:.0f}",
        "share": f"drop {fault.amount:g}%",
        "noise": f"noise {fault.amount:g}",
        "hum": f"hum {fault.amount:g}Hz",
    }.get(fault.kind, " ".join([fault.kind, *("" if whole else fault.conductors)]))
    return f"wire {quoted(gap_name(plan, fault.gap))} {detail}"


def _if_coded(*arguments: str) -> Callable[[Design], Iterable[str]]:
    """For the menu: faults that only a wire with pulses or tones on it would feel."""
    return lambda design: arguments if design.emitters else ()


def _pairs(design: Design) -> Iterable[str]:
    return map(" ".join, combinations(design.conductors, 2)) if design.emitters else ()


def _likely_strays(design: Design) -> list[str]:
    labels = {each.signal.label for each in design.emitters}
    known = [stray for stray in _USUAL_STRAYS if set(stray.split()) <= labels]
    return [*known, "earth+", "earth-"] if labels else []


WIRE_FAULTS: Table[_Gap, WireFault | Stray] = Table(
    [phrase("wire fault")],
    Form(
        "cut",
        "[a|b|c]",
        phrase("Cut the wire, or one conductor."),
        _cut,
        menu=lambda design: ("", *(design.conductors if design.emitters else "")),
    ),
    Form(
        "drop",
        "COUNT|SHARE%",
        phrase("Lose the next pulses or tones, or a share of them."),
        _drop,
        menu=_if_coded("1", "20%"),
        rank=1,
    ),
    Form(
        "stray",
        "PULSES|TONE",
        phrase("A foreign current, once, felt at both ends."),
        lambda gap, cursor: Stray(gap.place, _strays(gap.design, cursor)),
        menu=_likely_strays,
        rank=3,
    ),
    Form(
        "cross",
        "a|b|c b|a|c",
        phrase("Swap two conductors."),
        partial(_of_a_pair, "cross"),
        menu=_pairs,
        rank=2,
    ),
    Form(
        "reverse",
        "",
        phrase("Reverse the polarity. Tones do not feel it."),
        lambda gap, _: WireFault(gap.place, "reverse"),
        menu=_if_coded(""),
        rank=1,
    ),
    Form(
        "short",
        "[a|b|c b|a|c]",
        phrase("Join all the conductors, or two."),
        partial(_of_a_pair, "short"),
        menu=("",),
    ),
    Form(
        "noise",
        "[COUNT]",
        phrase("Random pulses or tones, so many a minute."),
        _noise,
        menu=_if_coded("30"),
        rank=2,
    ),
    Form(
        "hum",
        "[TONE]",
        phrase("Mains hum, with its second and third harmonics."),
        _hum,
        menu=_if_coded("50Hz", "60Hz"),
        rank=2,
    ),
    Form(
        "hold",
        "",
        phrase("The wire keeps each code until it is delivered or lost."),
        lambda gap, _: WireFault(gap.place, "hold"),
    ),
)
PHONE_FAULTS: Table[int, PhoneFault] = Table(
    [phrase("telephone fault")],
    Form(
        "cut", "", phrase("Cut the telephone."), lambda gap, _: PhoneFault(gap, "cut"), menu=("",)
    ),
    Form(
        "mishear",
        "SAID as HEARD",
        phrase("One answer is taken for another."),
        _mishear,
        menu=("X as B",),
    ),
)
