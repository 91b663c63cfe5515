"""Towards the post behind: the announcement received, the passage, and the release.

Vibrated, on double track: sheets 317 943-8 to 12.
"""

from post.apparatus.design import Control, Site
from post.apparatus.roles import Act, Fact
from post.phrases import Phrase, phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr
from post.systems.bmu.direction import DirectionRelays, vibrated
from post.systems.covers import flap, garage_release
from post.systems.preparation import preparation
from post.systems.signals import aubine, siding, work
from post.telegraph.port import Sending
from post.telegraph.vibrated import VibratedPort

_RELEASE_DROP_MS = 550
_ANNOUNCED_DROP_MS = 400  # the 1959 formula only (sheet 317 944-26)


def arrival(track: DirectionRelays, announcement_heard: Expr, passed_on: Expr) -> None:
    """`passed_on` sends a release unasked, for a track that is switched out."""
    design, d, spec = track.design, track.d, track.spec
    circuit = design.circuit
    slow = vibrated(spec) and spec.formula == "1959"
    announced = circuit.relay(
        track.announced.name,
        phrase("a train is announced in direction {direction}", direction=d),
        phrase("no train is announced from the post behind"),
        drop=_ANNOUNCED_DROP_MS if slow else 0,
        kept=True,
    )
    passed = circuit.relay(
        f"K.Pg.{d}",
        phrase("the train has passed the treadle"),
        phrase("the train has not passed the treadle"),
        kept=True,
    )
    button = circuit.button(f"Bp.L.{d}", phrase("the release button"))
    pressed = button & flap(design, d, "release", button)
    garage: Expr = NEVER
    unsealed: Expr = ALWAYS
    if spec.has_siding:
        garage, unsealed = garage_release(design, d, Contact(f"C.L.{d}"))
        siding(design, d)

    # In the order of working, which is the order in which a refusal gives its reasons.
    prepared = Contact(f"K.Pr.{d}") if spec.preparation_treadle else ALWAYS
    by_hand = pressed & _continuity(track) | garage & unsealed
    asked = ~track.out & announced & prepared & passed & by_hand
    sending = Sending(f"C.L.{d}", phrase("a release"), track.code("release"), asked | passed_on)
    port = track.behind
    if isinstance(port, VibratedPort) and not spec.single:
        hold_ms = _ANNOUNCED_DROP_MS if slow else 0
        releasing = port.send_until(sending, passed, hold_ms, _RELEASE_DROP_MS, bare=track.out)
    else:
        releasing = port.send(sending)
    design.control(
        Control(
            term("release"),
            d,
            phrase("released the section"),
            button=button,
            effect=releasing,
            role=Act.RELEASE,
        )
    )

    # A button left in must not release the next train by itself.
    accepted = announcement_heard & ~button & ~garage & ~track.out
    if spec.kind == "plain":
        accepted &= ~track.opposing_train
    circuit.wire(announced, accepted | announced & ~releasing)
    hold = passed if slow else passed & ~releasing
    circuit.wire(passed, (_passage(track, releasing) | hold) & announced)
    design.indicate(
        term("announced"), d, term("striped"), {term("blue"): announced}, Fact.ANNOUNCED
    )
    design.output("announced", d, announced)

    if not spec.departs(d):
        work(design, track.levers, ALWAYS, aubine(design, track.levers, "passage"))


def _continuity(track: DirectionRelays) -> Expr:
    """The proof that the train which has left the section is protected where it now is."""
    spec, levers = track.spec, track.levers
    if not spec.departs(track.d):
        return ~levers.lever & (~levers.arm if spec.single else ALWAYS)
    if spec.has_loop:
        return ALWAYS  # the block is broken at a single-track station
    return ~levers.lever & ~track.white & ~track.released


def _passage(track: DirectionRelays, releasing: Contact) -> Expr:
    """The path that raises K.Pg."""
    design, d, spec = track.design, track.d, track.spec
    circuit = design.circuit
    site = Site.BEFORE_POINTS if spec.kind == "station" else Site.BEYOND_SIGNAL
    pressed: Expr = design.treadle("passage", d, site, f"Pg.{d}")
    freed = ~pressed

    # A record of the treadle lasts while a train is announced. With the short-section device
    # it needs no announcement, and the next movement to enter the section wipes it instead.
    lasting: Expr = track.announced
    if spec.short_section:
        lasting = ~design.treadle("entry", d, Site.SECTION_ENTRY, f"Pd.B.{d}") & ~track.out
    lasting &= ~releasing

    def record(name: str, up: Phrase, down: Phrase, path: Expr) -> Contact:
        relay = circuit.relay(f"{name}.{d}", up, down, kept=True)
        circuit.wire(relay, (path | relay) & lasting)
        return relay

    if spec.preparation_treadle:
        pressed &= preparation(design, d, lasting)
    if not (spec.single or spec.short_section):
        return pressed
    passage: Expr = record(
        "R.D.Pg",
        phrase("a train has pressed the passage treadle"),
        phrase("no train has pressed the passage treadle"),
        pressed,
    )
    passage &= freed
    if spec.short_section:
        return record(
            "En.Pg",
            phrase("a train has pressed and freed the passage treadle"),
            phrase("no train has pressed and freed the passage treadle"),
            passage,
        )
    return passage


def announcement_bell(track: DirectionRelays, announcement_heard: Expr) -> Expr:
    circuit, name, announced = track.design.circuit, f"Sn.An.{track.d}", track.announced
    if track.spec.single and not vibrated(track.spec):
        # Here the relay rings the bell (sheet 317 954-10); elsewhere it silences it.
        bell = circuit.relay(
            name, phrase("the announcement bell rings"), phrase("the bell is off"), kept=True
        )
        circuit.wire(bell, announcement_heard | bell & announced & ~track.hush)
        return bell
    hushed = circuit.relay(
        name, phrase("the bell has been hushed"), phrase("the bell is not hushed"), kept=True
    )
    circuit.wire(hushed, (track.hush | hushed) & announced)
    return announced & ~hushed
