"""The far end of a section: its track battery, its disc and distant, and a station's points."""

from post.apparatus.design import Control, Current, Move, Site, key
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, Contact, Expr
from post.systems.mors.box import RelayBox

_PEDAL_MS = 500
_RELAY_MS = 50
"""Two posts feed each other, so some relay in the loop must take time."""
_KEY_MS = 10_000


def section_exit(box: RelayBox, approaching: Expr) -> Expr:
    """Returns the path by which a station lets its disc open."""
    design, d, wire = box.design, box.d, box.design.circuit.wire
    pedal = box.relay(
        "Péd",
        phrase("a train has just gone by"),
        phrase("no train has just gone by"),
        drop=_PEDAL_MS,
    )
    wire(pedal, ~box["R"])
    reverse = _far_end(box)
    line = box["R"] & ~reverse
    design.output("line", d, line & ~pedal if box.behind.startswith("closed") else line)
    _battery(box)

    clear = box.relay(
        "R1",
        phrase("the section behind is clear"),
        phrase("the section behind is not proved clear"),
    )
    wire(
        clear,
        design.current(
            "behind",
            Current(d, "rails", "behind", key("battery", d), own=True),
            f"Voie.Am.{d}",
            phrase("track current flows in the section behind"),
            phrase("no track current flows in the section behind"),
        ),
    )
    disc = box.relay(
        "D", phrase("the disc's relay is attracted"), phrase("the disc's relay has fallen")
    )
    wire(disc, (clear | disc) & ~approaching & ~reverse)
    distant = box.relay(
        "T", phrase("the distant's relay is attracted"), phrase("the distant's relay has fallen")
    )
    passing = design.treadle("distant", d, Site.DISTANT, f"Péd.T.{d}")
    prepared = approaching if box.ahead.startswith("closed") else clear
    wire(distant, (prepared | distant) & ~passing & ~reverse)
    has_points = design.spec.has_siding or (not design.spec.departs(d) and _is_steady(box))
    return _points(box) if has_points else ALWAYS


def _far_end(box: RelayBox) -> Contact:
    """A train that enters by either end must close the section's signals (parts III and VIII).

    Those held without track current would not feel one from this end. The treadle is ours.
    """
    treadle = box.design.treadle("reverse", box.d, Site.FAR_END, f"Péd.Rev.{box.d}")
    reverse = box.relay(
        "Rev",
        phrase("a train is entering the section from its far end"),
        phrase("no train is entering the section from its far end"),
        drop=_PEDAL_MS,
    )
    box.design.circuit.wire(reverse, treadle)
    return reverse


def _is_steady(box: RelayBox) -> bool:
    """Points are locked by a track circuit, so a station always keeps its battery on (ours)."""
    return box.behind == "open-steady" or box.design.spec.has_siding


def _battery(box: RelayBox) -> None:
    design, d, wire = box.design, box.d, box.design.circuit.wire
    cells = box.relay(
        "Pile", phrase("the track battery is good"), phrase("the track battery is flat"), rest=True
    )
    wire(cells, ALWAYS)
    design.batteries[d] = cells.name
    connected: Expr = ALWAYS
    if not _is_steady(box):
        call = design.current(
            "call",
            Current(d, "wire", "behind", key("call", d)),
            f"Appel.{d}",
            phrase("the post behind asks for current"),
            phrase("nobody asks for current"),
        )
        name = "V" if box.behind.startswith("closed") else "Q"
        connected = box.relay(
            name,
            phrase("the battery is asked for"),
            phrase("the battery is not asked for"),
            pickup=_RELAY_MS,
        )
        if name == "V":
            wire(connected, call & box["R"])
        else:
            # A semaphore that has stuck open behind its train keeps the one before it closed.
            wire(connected, call & (~box["Sém"] | box["S"]))
            connected |= box["Péd"] & box["R"] & ~box["Sém"]
    design.output("battery", d, cells & connected)
    design.indicate(
        term("battery"),
        d,
        term("off"),
        {term("flat"): ~cells, term("on"): connected},
        Fact.TRACK_FED,
        when="on",
    )


def _points(box: RelayBox) -> Expr:
    """The lock at Tillières (part IV): the levers need a closed disc, and no train coming."""
    design, d, circuit = box.design, box.d, box.design.circuit
    points = circuit.lever(
        f"Aig.{d}",
        phrase("the points are set for the siding"),
        phrase("the points are set for the main line"),
    )
    emergency = circuit.button(f"Clé.Q.{d}", phrase("the emergency key"))
    turned = circuit.relay(
        f"Sec.{d}",
        phrase("the emergency key is turned"),
        phrase("the key is not turned"),
        drop=_KEY_MS,
        slow=True,
    )
    circuit.wire(turned, emergency)
    switch = _disc_switch(box)
    no_train = box["R1"]
    free = no_train & ~box["Disque"] | turned
    # Each turns the switch as well, in the order that the lock demands.
    aside, back = (Move(switch), Move(points, free)), (Move(~points, free), Move(~switch))
    design.control(
        Control(
            term("siding"),
            d,
            phrase("set the points for the siding"),
            aside,
            role=Act.SET_FOR_SIDING,
        )
    )
    design.control(Control(term("main"), d, phrase("set the points for the main line"), back))
    design.control(
        Control(term("unlock"), d, phrase("turned the emergency key"), (), emergency, turned, True)
    )
    design.indicate(term("points"), d, term("main"), {term("siding"): points}, Fact.SET_FOR_SIDING)
    design.indicate(term("lock"), d, term("locked"), {term("free"): no_train | turned})
    design.output("siding", d, points)
    design.countdowns[key("lock", d)] = turned.name
    return ~points & ~switch


def _disc_switch(box: RelayBox) -> Contact:
    """The notice's C. Its bell U tells the station that the disc has really closed."""
    design, d = box.design, box.d
    switch = design.circuit.lever(
        f"Com.C.{d}",
        phrase("the switch holds the disc closed"),
        phrase("the switch lets the disc open"),
    )
    design.control(Control(term("close-disc"), d, phrase("switched the disc off"), (Move(switch),)))
    design.control(Control(term("open-disc"), d, phrase("switched the disc on"), (Move(~switch),)))
    design.indicate(term("disc-switch"), d, term("on"), {term("off"): switch})
    # At rest no track current has come yet, so the disc is closed.
    bell = box.relay(
        "Sonn.U", phrase("the disc's bell rings"), phrase("the disc's bell is silent"), rest=True
    )
    design.circuit.wire(bell, ~box["Disque"])
    return switch
