"""The semaphore's relay S, in each of the notice's four arrangements (parts IV and V)."""

from post.apparatus.design import Control, Current, key
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import Contact, Expr
from post.systems.mors.box import RelayBox

_PUSH_MS = 1000
_AFTER_THE_DISC_MS = 200


def entry(box: RelayBox, approaching: Expr) -> None:
    design, d, wire = box.design, box.d, box.design.circuit.wire
    closed, departs = box.ahead.startswith("closed"), design.spec.departs(d)
    relay = box.relay(
        "S",
        phrase("the semaphore's relay is attracted"),
        phrase("the semaphore's relay has fallen"),
        pickup=_AFTER_THE_DISC_MS * closed,
    )
    design.indicate(
        term("window"), d, term("red"), {term("white"): relay}, Fact.AHEAD_OCCUPIED, when="red"
    )
    if closed:
        _announcement(box, approaching)
    if not departs:
        # The notice ends at the station's home signal. Here that works itself too (ours).
        wire(relay, box["A"] if closed else box["R"] & ~box["Péd"])
        return
    current = design.current(
        "rails",
        Current(d, "rails", "ahead", key("battery", d)),
        f"Voie.{d}",
        phrase("track current comes through the section"),
        phrase("no track current comes through the section"),
    )
    if box.ahead == "open-steady":
        wire(relay, current)
        return
    line = design.current(
        "line",
        Current(d, "wire", "ahead", key("line", d)),
        f"Fil.{d}",
        phrase("the line wire is fed from ahead"),
        phrase("the line wire is dead"),
    )
    held = current | relay & line if box.ahead.endswith("momentary") else current
    wire(relay, held & box["R"] & box["A"] if closed else held & box["R"])
    design.output("call", d, _call(box, current, line) if closed else _emergency(box, line))


def _push(box: RelayBox) -> tuple[Contact, Contact]:
    """The button on the box, and the guard of a train that is held, who comes to press it."""
    design, d = box.design, box.d
    button = design.circuit.button(f"P.{d}", phrase("the push-button"))
    guard = design.condition(
        "guard",
        d,
        f"Chef.{d}",
        phrase("a train's guard is at the box"),
        phrase("no train is waiting"),
    )
    design.guard_at_box[d] = key("guard", d)
    design.control(
        Control(
            term("push"),
            d,
            phrase("pressed the emergency button"),
            button=button,
            role=Act.CALL_FOR_CURRENT,
        )
    )
    return button, guard


def _announcement(box: RelayBox, approaching: Expr) -> None:
    announced = box.relay("A", phrase("a train is announced"), phrase("no train is announced"))
    button, guard = _push(box)
    box.design.circuit.wire(announced, (approaching | button | guard | announced) & box["R"])
    box.design.indicate(
        term("announced"), box.d, term("striped"), {term("blue"): announced}, Fact.ANNOUNCED
    )


def _call(box: RelayBox, current: Contact, line: Contact) -> Expr:
    """Normally closed: what asks the far end to connect its battery."""
    occupied = box.relay(
        "U", phrase("a train is in the section"), phrase("no train is known to be in the section")
    )
    box.design.circuit.wire(occupied, (~box["R"] | occupied & ~current) & line)
    box.design.indicate(
        term("occupancy"), box.d, term("white"), {term("red"): occupied}, Fact.AHEAD_OCCUPIED
    )
    call = box["A"] & ~occupied
    return call & ~box["S"] if box.ahead.endswith("momentary") else call


def _emergency(box: RelayBox, line: Contact) -> Expr:
    """Normally open: only a train that leaves the section, or this, connects the battery."""
    wire = box.design.circuit.wire
    button, guard = _push(box)
    pushed = box.relay(
        "Pous", phrase("the button is in"), phrase("the button is out"), drop=_PUSH_MS
    )
    tried = box.relay(
        "T.Chef",
        phrase("the guard has pressed"),
        phrase("the guard has not pressed"),
        pickup=_PUSH_MS,
    )
    # Nothing else would open the signal for the day's first train (ours).
    started = box.relay(
        "Dém", phrase("the box is in service"), phrase("the box is starting"), pickup=_PUSH_MS
    )
    wire(pushed, button)
    wire(tried, guard)
    wire(started, line | started)
    return (pushed | guard & ~tried | line & ~started) & ~box["S"]
