"""The three fields of a Belgian block instrument, and the one-pull lock.

Each field is a latch with a window. A mechanism here is up when its field is reversed.
"""

from post.apparatus.design import Control, Design, Emitter, Move, Site
from post.apparatus.roles import Act, Fact
from post.phrases import Phrase, phrase, term
from post.relay.expr import ALWAYS, Contact, Expr, parallel
from post.spec import DIRECTIONS, Spec, opposite
from post.systems.signals import Frame, aubine, frame, siding, work
from post.telegraph.signals import Pulse, Reed, Selector
from post.telephone.bell_codes import PITCH_HZ

CURRENT_MS = 400
# Each track has its conductor. The side that a current comes from gives its meaning.
_CURRENT = {1: Pulse(1, 0, -1, CURRENT_MS), 2: Pulse(0, 1, -1, CURRENT_MS)}
_COIL = {1: Selector("a", 1), 2: Selector("b", 1)}


def design(spec: Spec) -> Design:
    post = Design(spec, telephone="always", bell_codes=True)
    for d in DIRECTIONS:
        _Fields(post, d).build()
    bells = (
        post.receiver(side, Reed(hz), f"Sonn.{track}/{side}", phrase("ringing current"))
        for side in spec.sides
        for track, hz in PITCH_HZ.items()
    )
    post.indicate(
        term("bell"), 0, term("silent"), {term("ringing"): parallel(bells)}, Fact.BELL_RINGING
    )
    return post


class _Fields:
    def __init__(self, post: Design, d: int) -> None:
        self.post, self.circuit, self.spec, self.d = post, post.circuit, post.spec, d
        self.levers: Frame = frame(post, d, home=not post.spec.departs(d))
        self.seals: list[Contact] = []

    def build(self) -> None:
        post, spec, d = self.post, self.spec, self.d
        # An exit post has no receiver to block, so its lever must be back instead (ours).
        blocking: Expr = ~self.levers.lever
        if spec.departs(d):
            blocking = self._receiver()
        else:
            work(post, self.levers, ALWAYS, ALWAYS)
        if spec.arrives(d):
            self._transmitter(blocking)
        if spec.has_siding:
            siding(post, d)
        moves = tuple(Move(~seal) for seal in self.seals)
        post.control(
            Control(
                term("reseal"),
                d,
                phrase("replaced the seals"),
                moves,
                booked=(term("Resealed"), ""),
            )
        )
        post.indicate(term("seals"), d, term("intact"), {term("broken"): parallel(self.seals)})

    def _receiver(self) -> Contact:
        """Returns the relay that is up while the signaller blocks the post again."""
        post, circuit, d, lever = self.post, self.circuit, self.d, self.levers.lever
        free = circuit.mechanism(
            f"R.{d}",
            phrase("the receiver is white"),
            phrase("the post ahead has not unblocked this one"),
        )
        pulled = circuit.mechanism(
            f"Tiré.{d}",
            phrase("the lever has been pulled on this permission"),
            phrase("the permission is unused"),
        )
        once = circuit.mechanism(
            f"Mono.{d}",
            phrase(
                "the one-pull lock holds the lever until the post "
                "has been blocked and unblocked again"
            ),
            phrase("the one-pull lock is off"),
        )
        heard = self._coil("R", d, term("unblocking current"))
        piston = circuit.button(f"Pist.R.{d}", phrase("the receiver's piston"))
        sending = self._inductor("R", d, term("blocking current"))
        clear = ~Contact(f"Péd.{d}") if self._is_new and self.spec.kind == "plain" else ALWAYS
        circuit.wire(sending, piston & ~lever & clear)
        white = self._by_hand(
            term("hand-white"),
            Act.FORCE_UNBLOCKED,
            "R",
            term("receiver"),
            phrase("broke the seal and turned the receiver white by hand"),
            ~free,
        )
        red = self._by_hand(
            term("hand-red"),
            Act.FORCE_BLOCKED,
            "R",
            term("receiver"),
            phrase("broke the seal and turned the receiver red by hand"),
            free & ~lever,
        )
        circuit.wire(free, (heard | white | free) & ~sending & ~red)
        circuit.wire(pulled, (lever | pulled) & free)
        circuit.wire(once, pulled & ~lever)
        # Nothing obliges an entry post to put its lever back, so a treadle closes its signal. A
        # station has one too (ours): a train can leave its siding with nobody's permission.
        hooked = ALWAYS if self.spec.kind == "plain" else aubine(post, self.levers, "blocking")
        work(post, self.levers, free & ~once, hooked)
        post.control(
            Control(
                term("reblock"),
                d,
                phrase("blocked the post again"),
                button=piston,
                effect=sending,
                role=Act.REBLOCK,
            )
        )
        post.indicate(term("receiver"), d, term("red"), {term("white"): free}, Fact.UNBLOCKED)
        post.indicate(term("one-pull"), d, term("off"), {term("on"): once}, Fact.UNBLOCKING_USED)
        return sending

    def _transmitter(self, blocking: Expr) -> None:
        post, circuit, d, back = self.post, self.circuit, self.d, opposite(self.d)
        given = circuit.mechanism(
            f"T.{d}",
            phrase("the post behind has not blocked itself again"),
            phrase("the transmitter is red"),
        )
        waiting = circuit.mechanism(
            f"D.{d}",
            phrase("the treadle field has not come back since the last unblocking"),
            phrase("the treadle field is white"),
        )
        heard = self._coil("T", back, term("blocking current"))
        piston = circuit.button(f"Pist.T.{d}", phrase("the transmitter's piston"))
        sending = self._inductor("T", back, term("unblocking current"))
        circuit.wire(sending, piston & ~given & ~waiting & ~self.levers.lever)
        red = self._by_hand(
            term("hand-transmitter"),
            Act.FORCE_NOT_GIVEN,
            "T",
            term("transmitter"),
            phrase("broke the seal and turned the transmitter red by hand"),
            given,
        )
        white = self._by_hand(
            term("hand-unblock"),
            Act.FORCE_GIVEN,
            "T",
            term("transmitter"),
            phrase("broke the seal and turned the transmitter white by hand"),
            ~given,
        )
        reset = self._by_hand(
            term("hand-field"),
            Act.FORCE_TRAIN_PASSED,
            "D",
            term("treadle field"),
            phrase("broke the seal and worked the treadle field by hand"),
            waiting,
        )
        circuit.wire(given, (sending | white | given) & ~heard & ~red)
        circuit.wire(waiting, sending | waiting & ~self._train(waiting, blocking) & ~reset)
        done = phrase("unblocked the post behind")
        post.control(
            Control(term("release"), d, done, button=piston, effect=sending, role=Act.RELEASE)
        )
        post.indicate(
            term("transmitter"), d, term("red"), {term("white"): given}, Fact.UNBLOCKING_GIVEN
        )
        post.indicate(term("field"), d, term("white"), {term("red"): waiting}, Fact.TRAIN_AWAITED)
        post.blocked.append(waiting.name)

    def _train(self, waiting: Contact, blocking: Expr) -> Expr:
        """The path that puts the treadle field back."""
        post, circuit, d = self.post, self.circuit, self.d
        site = Site.BEFORE_POINTS if self.spec.has_siding else Site.BEYOND_SIGNAL
        treadle = post.treadle("passage", d, site, f"Péd.{d}")
        coil = circuit.relay(
            f"E.D.{d}", phrase("the treadle feeds its field"), phrase("the treadle is free")
        )
        axle = circuit.mechanism(
            f"Essieu.{d}",
            phrase("an axle has touched the treadle"),
            phrase("no axle has touched the treadle"),
        )
        circuit.wire(coil, treadle)
        circuit.wire(axle, (coil | axle) & waiting)
        if not self._is_new:
            return axle & ~coil
        post.indicate(term("axle"), d, term("red"), {term("white"): axle})
        return axle & ~coil & blocking

    @property
    def _is_new(self) -> bool:
        return self.spec.option("treadle_field") == "new" and self.spec.arrives(self.d)

    def _coil(self, field: str, side: int, meaning: str) -> Contact:
        what = Phrase(meaning)
        current = self.post.receiver(side, _COIL[self.d], f"Ligne.{self.d}/{side}", what)
        coil = self.circuit.relay(
            f"E.{field}.{self.d}",
            phrase("{what} is felt", what=what),
            phrase("no {what} is felt", what=what),
        )
        self.circuit.wire(coil, current)
        self.post.decoders[side, meaning] = coil
        return coil

    def _inductor(self, field: str, side: int, meaning: str) -> Contact:
        what = Phrase(meaning)
        sending = self.circuit.relay(
            f"Ind.{field}.{self.d}",
            phrase("{what} is being sent", what=what),
            phrase("no {what} is sent", what=what),
            drop=CURRENT_MS,
        )
        self.post.emitters.append(Emitter(side, _CURRENT[self.d], sending))
        return sending

    def _by_hand(
        self, verb: str, role: Act, letter: str, field: str, done: Phrase, needs: Expr
    ) -> Expr:
        """A finger on the armature, behind a sealed cover."""
        circuit, seal = self.circuit, Contact(f"Plomb.{letter}.{self.d}")
        if seal not in self.seals:
            self.seals.append(
                circuit.lever(
                    seal.name,
                    phrase("the {field}'s seal is broken", field=Phrase(field)),
                    phrase("the seal is intact"),
                )
            )
        finger = circuit.button(
            f"Main.{verb[5:]}.{self.d}", phrase("the {field}'s armature", field=Phrase(field))
        )
        self.post.control(
            Control(
                verb,
                self.d,
                done,
                (Move(seal),),
                finger,
                counted=True,
                needs=needs,
                sealed=True,
                booked=(term("Unsealed"), field),
                role=role,
            )
        )
        return finger
