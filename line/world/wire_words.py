"""The words for faults on wires and telephone circuits."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from line.plan.model import Plan
from line.world.telephones import PhoneFault
from line.world.wires import WireFault
from post.apparatus.design import Design
from post.telegraph.signals import PLAIN, PULSES, Polarity, Pulse, Signal, Tone
from post.telephone.codes import ANSWERS, CODES
from post.words import BadInput, Cursor, ambiguous, fold, matching, quoted, suggest

_STRAY_TONE_MS = 1000
_MOST_STRAYS = 50


@dataclass(frozen=True)
class Stray:
    gap: int
    signals: tuple[Signal, ...]


def gap_name(plan: Plan, gap: int) -> str:
    return f"{plan.names[gap]}/{plan.names[gap + 1]}"


def gap_named(plan: Plan, cursor: Cursor) -> int:
    word = cursor.take("two neighbouring posts, as in A/B")
    gaps = range(len(plan.posts) - 1)
    for gap in gaps:
        near, far = plan.names[gap : gap + 2]
        if fold(word) in (fold(f"{near}/{far}"), fold(f"{far}/{near}")):
            return gap
    wires = [gap_name(plan, gap) for gap in gaps]
    found = sorted(set(_gaps_spelt(plan, word)))
    if len(found) > 1:
        raise ambiguous(word, [wires[gap] for gap in found])
    if not found:
        mend = suggest(word, wires)
        raise BadInput(f'no wire "{word}" joins two neighbouring posts. {mend}', wires, word)
    return found[0]


def _gaps_spelt(plan: Plan, word: str) -> Iterator[int]:
    """Each end is looked up by itself, so that an end which is spelt exactly is that post."""
    for cut in (place for place, char in enumerate(word) if char == "/"):
        for ends in product(*(matching(end, plan.names) for end in (word[:cut], word[cut + 1 :]))):
            near, far = sorted(map(plan.names.index, ends))
            if far == near + 1:
                yield near


def phone_fault(plan: Plan, gap: int, cursor: Cursor) -> PhoneFault:
    if not plan.apparatus(gap).design.telephone:
        raise BadInput("this system has no telephone. Fail something else.")
    if cursor.choose(("cut", "mishear"), "telephone fault") == "cut":
        return PhoneFault(gap, "cut")
    said = cursor.choose(ANSWERS, "answer")
    cursor.skip("as")
    alike = {word: None for code in CODES.values() if said in code.answers for word in code.answers}
    if len(alike) == 1:
        raise BadInput(f"{said} has no other answer to be taken for. Use one such as X as B.")
    return PhoneFault(
        gap, "mishear", said, cursor.choose((w for w in alike if w != said), "answer")
    )


def describe_phone(plan: Plan, fault: PhoneFault) -> str:
    words = f" {fault.said} as {fault.heard}" if fault.said else ""
    return f"telephone {quoted(gap_name(plan, fault.gap))} {fault.kind}{words}"


def wire_fault(plan: Plan, gap: int, cursor: Cursor) -> WireFault | Stray:
    design = plan.apparatus(gap).design
    conductors = design.conductors
    if not conductors:
        raise BadInput('this system has no block wire. Write "fault telephone" instead.')
    kinds = ("cut", "drop", "stray", "cross", "reverse", "short", "noise", "hum", "hold")
    kind = cursor.choose(kinds, "wire fault")
    match kind:
        case "cut":
            which = cursor.choose(conductors, "conductor") if cursor.more else conductors
            return WireFault(gap, kind, which)
        case "short" if not cursor.more:
            return WireFault(gap, kind, conductors)
        case "cross" | "short":
            one = cursor.choose(conductors, "conductor")
            other = cursor.choose(conductors.replace(one, ""), "second conductor")
            return WireFault(gap, kind, "".join(sorted(one + other)))
        case "drop" if cursor.peek().endswith("%"):
            return WireFault(gap, "share", amount=cursor.number("a share", 0, 100, "%"))
        case "drop":
            return WireFault(gap, kind, amount=round(cursor.number("a count", 1, 1e6)))
        case "noise":
            rate = cursor.number("bursts a minute", 1, 600) if cursor.more else 30
            return WireFault(gap, kind, amount=rate)
        case "hum":
            mains = cursor.number("a frequency", 10, 400, "Hz") if cursor.more else 50
            return WireFault(gap, kind, amount=mains)
        case "stray":
            return Stray(gap, _strays(design, cursor))
    return WireFault(gap, kind)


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
            signals.append(named[fold(cursor.take("a current"))])
            continue
        if cursor.peek().endswith("hz"):
            signals.append(Tone(cursor.number("a frequency", 1, 20_000, "Hz"), _STRAY_TONE_MS))
            continue
        word = cursor.take("pulses, as in 2 4 1, or a tone, as in 111Hz")
        if not word or not set(word) <= set(PULSES):
            raise BadInput(
                f'"{word}" is no pulse or tone. Use 1 to 4, +, -, earth+, earth- or 111Hz.'
            )
        signals += [PULSES[digit] for digit in word]
    if len(signals) > _MOST_STRAYS:
        raise BadInput(f"that is over {_MOST_STRAYS} strays. For a steady source, use noise.")
    return tuple(signals)


def describe(plan: Plan, fault: WireFault) -> str:
    """The fault as the words that would inject it."""
    whole = (
        fault.conductors == plan.apparatus(fault.gap).design.conductors and fault.kind != "cross"
    )
    detail = {
        "drop": f"drop {fault.amount:.0f}",
        "share": f"drop {fault.amount:g}%",
        "noise": f"noise {fault.amount:g}",
        "hum": f"hum {fault.amount:g}Hz",
    }.get(fault.kind, " ".join([fault.kind, *("" if whole else fault.conductors)]))
    return f"wire {quoted(gap_name(plan, fault.gap))} {detail}"
