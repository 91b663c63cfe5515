"""Puts a Mors post together: the entry to one section, and the exit from the one before."""

from post.apparatus.design import Control, Design, Motor, Site, key
from post.apparatus.roles import Act, Fact
from post.phrases import Phrase, phrase, term
from post.relay.circuit import Element, Kind
from post.relay.expr import NEVER, Expr, parallel
from post.spec import DIRECTIONS, Spec
from post.systems.mors.box import RelayBox
from post.systems.mors.entry import entry
from post.systems.mors.exit import section_exit

_WAITING_S = 600
_OPENINGS = 60
"""Each lets the weight fall 5 cm. The travel of 3 m is ours."""


def design(spec: Spec) -> Design:
    post = Design(spec, conductors="ab", earth="b", telephone="", permissive_s=_WAITING_S)
    boxes = [RelayBox(post, d) for d in DIRECTIONS]
    for box in boxes:
        d = box.d
        rail = post.treadle("passage", d, Site.BEYOND_SIGNAL, f"Rail.{d}")
        post.circuit.wire(
            box.relay(
                "R",
                phrase("the insulated rail is free"),
                phrase("a train is on the insulated rail"),
                rest=True,
            ),
            ~rail,
        )
        approaching: Expr = NEVER
        if spec.arrives(d):
            approaching = post.treadle("disc", d, Site.DISC, f"Péd.D.{d}")
        entry(box, approaching)
        arm = _motor(box, term("signal"), "Sém", phrase("semaphore"), box["S"], Fact.SIGNAL_OPEN)
        post.arms[d] = box["Sém"].name
        if spec.arrives(d):
            allowed = section_exit(box, approaching)
            _motor(
                box,
                term("disc"),
                "Disque",
                phrase("disc"),
                box["D"] & allowed,
                Fact.OUTER_SIGNAL_OPEN,
            )
            post.outer_signals[d] = key("disc", d)
            _motor(box, term("distant"), "Damier", phrase("chequered distant"), box["T"] & arm)
        crank = post.circuit.button(f"Man.{d}", phrase("the winding crank"))
        post.control(
            Control(term("wind"), d, phrase("wound up the weights"), button=crank, role=Act.WIND)
        )
    if bells := [box["Sonn.U"] for box in boxes if box["Sonn.U"].name in post.circuit.elements]:
        post.indicate(
            term("bell"), 0, term("silent"), {term("ringing"): parallel(bells)}, Fact.BELL_RINGING
        )
    return post


def _motor(
    box: RelayBox, word: str, name: str, what: Phrase, fed: Expr, role: Fact | None = None
) -> Expr:
    """A weight opens the signal. It closes by itself as soon as its magnet lets go."""
    design, circuit = box.design, box.design.circuit
    spent = circuit.add(
        Element(
            f"Poids.{box[name].name}",
            Kind.OUTSIDE,
            phrase("the weight of the {signal} has run down", signal=what),
            phrase("the weight of the {signal} can still fall", signal=what),
        )
    )
    arm = circuit.add(
        Element(
            box[name].name,
            Kind.MECHANISM,
            phrase("the {signal} is open", signal=what),
            phrase("the {signal} is closed", signal=what),
        )
    )
    circuit.wire(arm, fed & (~spent | arm))
    design.indicate(word, box.d, term("closed"), {term("open"): arm}, role)
    design.output(word, box.d, arm)
    design.motors[key(word, box.d)] = Motor(box.d, spent.name, _OPENINGS)
    return arm
