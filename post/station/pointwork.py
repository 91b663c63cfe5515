"""The circuits of what a lever moves in the track: points, level crossings and swing bridges."""

from post.apparatus.design import Control, Move, Site
from post.phrases import Phrase, phrase, term
from post.relay.circuit import Element, Kind
from post.relay.expr import ALWAYS, Contact, Expr, parallel
from post.station import contacts
from post.station.locking import bolt_of
from post.station.locks import lever
from post.station.names import named
from post.station.plan import GatePlan
from post.station.wiring import Wiring

BLADES_MS, GATE_MS = 1500, 4000


def wire_points(wiring: Wiring, link: str) -> None:
    design, circuit = wiring.design, wiring.circuit
    on, off = (
        phrase("a train is on points {link}", link=link),
        phrase("points {link} are free", link=link),
    )
    wiring.felt(named("on", link), contacts.bar(link), on, off)
    by_hand = _crank(
        wiring,
        link,
        (
            phrase("points {link} are being worked by hand", link=link),
            phrase("points {link} are worked from the frame", link=link),
        ),
        (
            phrase("had points {link} worked by hand", link=link),
            phrase("gave points {link} back to the frame", link=link),
        ),
    )
    rods = wiring.mechanism(
        contacts.rodding(link),
        phrase("the rodding of points {link} is whole", link=link),
        phrase("the rodding of points {link} has parted", link=link),
        ALWAYS,
        rest=True,
    )
    jam = Element(
        contacts.obstacle(link).name,
        Kind.OUTSIDE,
        phrase("something is caught in points {link}", link=link),
        phrase("nothing is caught in points {link}", link=link),
    )
    unjammed = ~circuit.add(jam)
    swept = ~_snow(wiring, link) if wiring.is_electric else ALWAYS
    clear = {False: unjammed | by_hand, True: unjammed & swept | by_hand}
    is_rigid = wiring.station.plan.frame == "saxby"
    wanted, spared = (lever(link), ALWAYS) if is_rigid else _trailable(wiring, link)
    # Mended rodding must not throw the blades under a train.
    driven, moves = (
        Contact(f"Aig.{link}"),
        (rods & wiring.fed("120") | by_hand) & ~wiring.holds(link) & spared,
    )
    wiring.mechanism(
        driven,
        phrase("points {link} are driven over", link=link),
        phrase("points {link} are driven back", link=link),
        wanted & moves | driven & ~moves,
    )
    lie = {}
    for word, over in ((term("normal"), False), (term("reversed"), True)):
        lying, where = contacts.blades(link, over), Phrase(word)
        lie[word] = wiring.mechanism(
            lying,
            phrase("points {link} lie {position}", link=link, position=where),
            phrase("points {link} do not lie {position}", link=link, position=where),
            (driven if over else ~driven) & (lying | clear[over]),
            rest=not over,
            ms=BLADES_MS,
        )
        design.output(named(word, link), 0, lying)
    design.indicate(named(term("points"), link), 0, term("moving"), lie)
    design.indicate(named(term("crank"), link), 0, term("out"), {term("in"): by_hand})
    if bolt_of(link) in wiring.station.levers:
        bolted = wiring.mechanism(
            contacts.plunger(link),
            phrase("points {link} are bolted", link=link),
            phrase("points {link} are not bolted", link=link),
            lever(bolt_of(link)) & parallel(lie.values()),
        )
        design.indicate(named(term("bolt"), link), 0, term("out"), {term("in"): bolted})


def wire_gate(wiring: Wiring, gate: GatePlan) -> None:
    """Its lever is reversed for trains: the barriers are then closed, or the bridge is."""
    design, name = wiring.design, gate.name
    on, off = phrase("a train is on {gate}", gate=name), phrase("no train is on {gate}", gate=name)
    wiring.felt(named("on", name), contacts.bar(name), on, off)
    by_hand = _crank(
        wiring,
        name,
        (
            phrase("{gate} is being worked by hand", gate=name),
            phrase("{gate} is worked from the frame", gate=name),
        ),
        (
            phrase("had {gate} worked by hand", gate=name),
            phrase("gave {gate} back to the frame", gate=name),
        ),
    )
    drive = wiring.mechanism(
        contacts.rodding(name),
        phrase("the drive of {gate} is sound", gate=name),
        phrase("the drive of {gate} has failed", gate=name),
        ALWAYS,
        rest=True,
    )
    moves, shown = (drive & wiring.fed("120") | by_hand) & ~wiring.holds(name), {}
    for word, lies, over in ((term("open"), "normal", False), (term("closed"), "reversed", True)):
        lying, state = contacts.blades(name, over), Phrase(word)
        shown[word] = wiring.mechanism(
            lying,
            phrase("{gate} is {state}", gate=name, state=state),
            phrase("{gate} is not {state}", gate=name, state=state),
            (lever(name) if over else ~lever(name)) & moves | lying & ~moves,
            rest=not over,
            ms=GATE_MS,
        )
        design.output(named(lies, name), 0, lying)
    word = term("barrier") if gate.kind == "barrier" else term("bridge")
    design.indicate(named(word, name), 0, term("moving"), shown)
    design.indicate(named(term("crank"), name), 0, term("out"), {term("in"): by_hand})


def wire_trailing_bell(wiring: Wiring, links: list[str]) -> None:
    """A Siemens frame's. While it rings, no route lever can be moved."""
    ringing = wiring.mechanism(
        contacts.TRAILING_BELL,
        phrase("points have been trailed, which holds every route lever"),
        phrase("no points have been trailed"),
        parallel(map(contacts.trailed, links)),
    )
    wiring.design.indicate(
        named(term("bell"), "frame"), 0, term("silent"), {term("ringing"): ringing}
    )


def _crank(
    wiring: Wiring, name: str, states: tuple[Phrase, Phrase], deeds: tuple[Phrase, Phrase]
) -> Contact:
    by_hand = wiring.circuit.lever(contacts.crank(name).name, *states)
    for verb, done, move in zip(("crank", "uncrank"), deeds, (by_hand, ~by_hand), strict=True):
        wiring.design.control(
            Control(named(verb, name), 0, done, (Move(move),), needs=~wiring.holds(name))
        )
    return by_hand


def _snow(wiring: Wiring, link: str) -> Contact:
    return wiring.circuit.add(
        Element(
            contacts.snow(link).name,
            Kind.OUTSIDE,
            phrase("snow keeps points {link} from going over", link=link),
            phrase("there is no snow in points {link}", link=link),
        )
    )


def _trailable(wiring: Wiring, link: str) -> tuple[Expr, Expr]:
    """Returns the path that has the blades reversed, and the one that lets them move.

    A train that trails them leaves them thrown over behind it. A Siemens lever is put right with
    the key. An electric handle is, by being worked.
    """
    design, pulled, trailed = wiring.design, lever(link), contacts.trailed(link)
    what = phrase("the heel of points {link}", link=link)
    wheel = design.treadle(named("heel", link), 0, Site.BEYOND_SIGNAL, f"Talon.{link}", what)
    over, back = Contact(f"Tal.R.{link}"), Contact(f"Tal.N.{link}")
    if wiring.is_electric:
        stays = {over: ~pulled, back: pulled}
        spare = wiring.circuit.button(
            f"Clé.Fus.{link}", phrase("the spare fuse of points {link}", link=link)
        )
        wiring.mechanism(
            contacts.fuse(link),
            phrase("the fuse of points {link} has blown", link=link),
            phrase("the fuse of points {link} is whole", link=link),
            wheel | contacts.fuse(link) & ~spare,
        )
        done = phrase("replaced the fuse of points {link}", link=link)
        design.control(Control(named("fuse", link), 0, done, button=spare, needs=~trailed))
        design.indicate(
            named(term("fuse"), link), 0, term("whole"), {term("blown"): contacts.fuse(link)}
        )
    else:
        key = wiring.circuit.button(
            f"Clé.Tal.{link}", phrase("the trailing key of points {link}", link=link)
        )
        stays = dict.fromkeys((over, back), ~key)
        done = phrase("put the lever of points {link} right with the trailing key", link=link)
        design.control(
            Control(named("trail-key", link), 0, done, button=key, needs=~contacts.bar(link))
        )
    for thrown, word, other, against in (
        (over, "reversed", back, ~pulled),
        (back, "normal", over, pulled),
    ):
        wiring.mechanism(
            thrown,
            phrase(
                "a train has thrown points {link} to {position}", link=link, position=Phrase(word)
            ),
            phrase(
                "no train has thrown points {link} to {position}", link=link, position=Phrase(word)
            ),
            wheel & against & ~other | thrown & stays[thrown],
        )
    wiring.mechanism(
        trailed,
        phrase("points {link} have been trailed", link=link),
        phrase("points {link} have not been trailed", link=link),
        over | back,
    )
    design.indicate(named(term("trailed"), link), 0, term("no"), {term("yes"): trailed})
    # The heel is felt before the bar, and the blades must not start to move in between.
    borne = Contact(f"Tal.K.{link}")
    wiring.mechanism(
        borne,
        phrase("the train that trailed points {link} has been on their bar", link=link),
        phrase("no train that trailed points {link} has been on their bar", link=link),
        (over | back) & (contacts.bar(link) | borne),
    )
    return over | pulled & ~back, ~over & ~back | borne & ~contacts.bar(link)
