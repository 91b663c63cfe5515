"""Circuit parts that any system can use: a signal, its distant and their levers."""

from dataclasses import dataclass
from typing import NamedTuple

from post.apparatus.design import Control, Design, Move, Site
from post.apparatus.roles import Act, Fact
from post.phrases import Phrase, phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr
from post.systems.switching import switched_out

_UNDOING = {
    "open-signal": (term("close-signal"), phrase("closed the signal")),
    "open-distant": (term("close-distant"), phrase("closed the distant")),
    "take-key": (term("return-key"), phrase("returned the key")),
}


class _Link(NamedTuple):
    lever: Contact
    lock: Expr
    verb: str
    done: Phrase


@dataclass(frozen=True)
class Frame:
    """The two levers and two arms that face one direction."""

    direction: int
    lever: Contact
    distant_lever: Contact
    arm: Contact
    distant: Contact


def frame(design: Design, d: int, *, home: bool = False, rest_open: bool = False) -> Frame:
    circuit = design.circuit
    if home:
        lever = circuit.lever(
            f"L.C.{d}",
            phrase("the home signal lever has not been put back"),
            phrase("the home signal lever is back"),
            rest=rest_open,
        )
        arm = f"Carré.{d}", phrase("the home signal is open"), phrase("the home signal is closed")
    else:
        lever = circuit.lever(
            f"L.S.{d}",
            phrase("the signal lever has not been put back"),
            phrase("the signal lever is back"),
            rest=rest_open,
        )
        arm = f"Sém.{d}", phrase("the signal is open"), phrase("the signal is closed")
    return Frame(
        d,
        lever,
        circuit.lever(
            f"L.A.{d}",
            phrase("the distant is still open"),
            phrase("the distant lever is back"),
            rest=rest_open,
        ),
        circuit.mechanism(*arm, rest=rest_open),
        circuit.mechanism(
            f"Av.{d}",
            phrase("the distant is open"),
            phrase("the distant shows a warning"),
            rest=rest_open,
        ),
    )


def work(
    design: Design,
    levers: Frame,
    lock: Expr,
    clear: Expr,
    *,
    key: Contact | None = None,
    key_first: Expr | None = None,
) -> None:
    """The lever needs `lock` to be pulled, and the arm follows it while `clear` is closed.

    A post that is switched out has both arms open and its levers locked. A `key` comes out of its
    lock between the signal and the distant; or before both, if `key_first` gives what frees it.
    """
    circuit, d = design.circuit, levers.direction
    bypass = switched_out(design, d)
    circuit.wire(levers.arm, levers.lever & clear | bypass)
    circuit.wire(levers.distant, levers.arm & (levers.distant_lever | bypass))

    chain = [
        _Link(
            levers.lever,
            lock,
            term("open-signal"),
            phrase("opened the signal, but not its distant"),
        ),
        _Link(levers.distant_lever, ALWAYS, term("open-distant"), phrase("opened the distant")),
    ]
    if key is not None:
        link = _Link(
            key,
            ALWAYS if key_first is None else key_first,
            term("take-key"),
            phrase("took the key"),
        )
        chain.insert(key_first is None, link)
    # Each is pulled after the one before it, and put back after the one behind it.
    before = [ALWAYS, *(link.lever for link in chain[:-1])]
    after = [*(~link.lever for link in chain[1:]), ALWAYS]
    pulls = [Move(link.lever, e & link.lock) for link, e in zip(chain, before, strict=True)]
    backs = [Move(~link.lever, later) for link, later in zip(chain, after, strict=True)]

    def control(verb: str, done: Phrase, *moves: Move) -> None:
        effect = levers.arm if any(move.lever == levers.lever for move in moves) else None
        closes = any(move.lever == ~levers.lever for move in moves)
        role = Act.OPEN if effect is not None else Act.CLOSE if closes else None
        design.control(
            Control(
                verb,
                d,
                done,
                moves,
                effect=effect,
                needs=~bypass,
                partial=len(moves) == 1,
                role=role,
            )
        )

    control("open", phrase("opened the signal"), *pulls)
    control(term("close"), phrase("closed the signal"), *backs[::-1])
    for link, pull, back in zip(chain, pulls, backs, strict=True):
        control(link.verb, link.done, pull)
        control(*_UNDOING[link.verb], back)
    design.arms[d] = levers.arm.name
    design.indicate(term("signal"), d, term("closed"), {term("open"): levers.arm}, Fact.SIGNAL_OPEN)
    design.indicate(term("distant"), d, term("closed"), {term("open"): levers.distant})
    design.indicate(
        term("lever"), d, term("normal"), {term("reversed"): levers.lever}, Fact.LEVER_PULLED
    )
    design.indicate(
        term("distant-lever"), d, term("normal"), {term("reversed"): levers.distant_lever}
    )
    design.output("signal", d, levers.arm)
    design.output("distant", d, levers.distant)


def aubine(design: Design, levers: Frame, word: str, cancelled: Expr = NEVER) -> Expr:
    """A treadle that unhooks the arm from its lever. Returns the path "still hooked on"."""
    d = levers.direction
    pedal = design.treadle(word, d, Site.BEYOND_SIGNAL, f"Péd.Aub.{d}")
    tripped = design.circuit.mechanism(
        f"Aub.{d}",
        phrase("a train has closed the signal, so its lever must first be put back"),
        phrase("the arm follows its lever"),
    )
    design.circuit.wire(tripped, (pedal & ~cancelled | tripped) & levers.lever)
    return ~tripped


def arm_hold(design: Design, levers: Frame, released: Contact, out: Expr) -> Expr:
    """What keeps the arm open. Once lost, it returns only with the lever back."""
    if design.spec.signals == "mechanical":
        if not design.spec.blocked_by_treadle:
            return ALWAYS
        return aubine(design, levers, "blocking", cancelled=out)
    motor = design.circuit.relay(
        f"F.S.{levers.direction}",
        phrase("the signal's motor can be fed"),
        phrase("the signal has closed by itself, so its lever must first be put back"),
        rest=True,
        kept=True,
    )
    design.circuit.wire(motor, released & (~levers.lever | motor | out))
    return motor | out


def siding(design: Design, d: int) -> None:
    points = design.circuit.lever(
        f"Aig.{d}",
        phrase("the points are set for the siding"),
        phrase("the points are set for the main line"),
    )
    move = Move(points, ~switched_out(design, d))
    design.control(
        Control(
            term("siding"),
            d,
            phrase("set the points for the siding"),
            (move,),
            role=Act.SET_FOR_SIDING,
        )
    )
    design.control(
        Control(term("main"), d, phrase("set the points for the main line"), (Move(~points),))
    )
    design.indicate(term("points"), d, term("main"), {term("siding"): points}, Fact.SET_FOR_SIDING)
    design.output("siding", d, points)
